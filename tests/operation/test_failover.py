"""Behind the manual's nginx, students don't notice a server that dies under their request."""

import re
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from grader.server.listening import SECONDS_IDLE
from tests.operation.nginx import SUB_PATH, manuals_block, start_nginx
from tests.operation.relay import relay_that_loses_replies
from tests.operation.students import gain, hidden_fields, stored_answers
from tests.support.clients import session_cookie
from tests.support.servers import free_port, wait_until

on_postgres = pytest.mark.parametrize("backend", ["postgresql"])


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def url(port):
    return f"https://127.0.0.1:{port}{SUB_PATH}"


@pytest.fixture
def start_server(database, processes, url):
    settings = database.settings.model_copy(update={"public_url": url, "proxies": 1})
    return lambda: processes.server(settings, jobs=False)


@on_postgres
def test_the_other_server_takes_the_answers_that_a_killed_one_had_in_hand(
    start_server, processes, tmp_path, port, url, classroom, seat
):
    doomed, other = start_server(), start_server()
    start_nginx(processes, tmp_path, port, [doomed.port, other.port])
    homework = classroom.publish()
    students = [seat(url, homework) for _ in range(4)]
    doomed.freeze()
    with ThreadPoolExecutor(len(students)) as pool:
        replies = [pool.submit(each.submit, gain(each.task, 7)) for each in students]
        try:
            wait_until(lambda: sum(reply.done() for reply in replies) >= 2)  # nginx takes turns
        finally:
            doomed.kill()
    assert [reply.result().status_code for reply in replies] == [303] * 4
    typed = [(each.task.id, gain(each.task, 7)) for each in students]
    assert sorted(stored_answers(classroom.database)) == typed


@on_postgres
def test_a_post_whose_reply_was_lost_takes_effect_once(
    start_server, processes, tmp_path, port, url, app, classroom, seat
):
    server = start_server()
    with relay_that_loses_replies(server.port) as relay:
        upstreams = [f"{relay.server_port} max_fails=0", f"{server.port} backup"]
        start_nginx(processes, tmp_path, port, upstreams)
        check_an_exam_is_sat_once(url, classroom, seat, relay)
        check_practice_moves_on_once(url, classroom, seat, relay)
        check_staff_are_told_and_not_repeated(url, app, classroom, relay)


def answered_twice(relay, reply):
    """Both servers did the work, and the student got the same answer as from the first."""
    return not reply.is_error and relay.lost_statuses.pop() == reply.status_code


def check_an_exam_is_sat_once(url, classroom, seat, relay):
    exam = classroom.publish("exam", attempt_limit=2)
    student = seat(url, exam)
    first, second = gain(student.task, 1), gain(student.task, 2)
    overview = f"{url}/sets/{exam.id}"
    assert answered_twice(relay, student.client.post(f"{overview}/start", data=student.fields))
    assert answered_twice(relay, student.submit(first))
    assert answered_twice(relay, student.autosave(second))
    assert answered_twice(relay, student.client.post(f"{overview}/hand-in", data=student.fields))
    assert student.client.get(student.page).is_success  # grades a hand-in that was put off
    assert [text for _, text in stored_answers(classroom.database)] == [first, second]


def check_practice_moves_on_once(url, classroom, seat, relay):
    student = seat(url, classroom.publish("practice"))
    assert answered_twice(relay, student.submit(gain(student.task, 1)))
    another = student.client.post(f"{student.page}/another", data=student.fields)
    assert answered_twice(relay, another)
    assert student.client.get(student.page, params={"round": 3}).status_code == 404
    assert hidden_fields(student.client.get(student.page))["_task"] != student.fields["_task"]


def check_staff_are_told_and_not_repeated(url, app, classroom, relay):
    """A second copy of a set, or time added twice, would do harm."""
    with httpx.Client(trust_env=False, verify=False) as instructor:
        instructor.cookies.set(*session_cookie(app, classroom.instructor.user), domain="127.0.0.1")
        new_set = f"{url}/teach/{classroom.course.id}/sets/new"
        form = hidden_fields(instructor.get(new_set)) | {"title": "Once", "preset": "homework"}
        assert instructor.post(new_set, data=form).status_code == 502
        assert relay.lost_statuses == [302]


def test_nginx_drops_an_idle_connection_before_the_server_does():
    """Otherwise a post can set out on a connection that the server is just closing."""
    seconds = re.search(r"upstream grader {[^}]*keepalive_timeout (\d+)s;", manuals_block())[1]
    assert int(seconds) < SECONDS_IDLE
