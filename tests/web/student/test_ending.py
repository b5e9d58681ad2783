"""Drafts may be graded some time after their sitting has ended. Nobody may see the difference."""

import csv
import io
import re
from datetime import timedelta

import pytest
from sqlalchemy import select

from grader.courses.grades.overrides import override
from grader.courses.taking.closing import close_expired
from grader.courses.taking.drafts import save_draft
from grader.courses.taking.tasks import Task
from grader.store.base import utc_now
from grader.store.sets import ProblemSet
from grader.store.work import Submission
from grader.web.messages import SECONDS_QUEUED
from tests.api.callers import caller, new_token, ok
from tests.lti.campus import change
from tests.support.databases import both_databases


class Ended:
    """An exam with a right draft, which has ended on a busy server with no job worker."""

    def __init__(self, app, classroom, client_for, seat_in, how):
        began = utc_now() - timedelta(minutes=91 if how == "timed out" else 1)
        self.seat = seat = seat_in("exam", started_at=began)
        self.database, self.classroom = classroom.database, classroom
        work = classroom.work(seat.problem_set, seat.student)
        save_draft(self.database, work, seat.task, seat.task.instance.solution, began)
        seat.client.environ_base[SECONDS_QUEUED] = 1.0
        self.receipt = seat.client.post(f"{seat.overview}/hand-in", follow_redirects=True).text
        self.staff = client_for(classroom.instructor.user)
        self.api = caller(app, new_token(self.database))
        self.course = f"/teach/{classroom.course.id}"
        self.in_api = f"/courses/{classroom.course.id}{seat.overview}"

    def submissions(self):
        with self.database.read() as session:
            return session.scalars(select(Submission.answers)).all()


@pytest.fixture(params=["handed in", "timed out"])
def ended(request, app, classroom, client_for, seat_in):
    exam = Ended(app, classroom, client_for, seat_in, request.param)
    assert exam.submissions() == []
    return exam


@both_databases
def test_the_student_has_a_receipt_and_can_change_nothing_and_the_worker_grades_once(ended):
    assert "Your answers are stored" in ended.receipt
    assert "Submitted" in ended.receipt and "Not answered" not in ended.receipt
    assert ended.seat.client.get(f"{ended.seat.url}/draft").json["over"]
    assert ended.seat.post("[1; 2; 3]", "/draft").status_code == 409
    assert ended.submissions() == []
    assert [close_expired(ended.database, utc_now()) for _ in range(2)] == [1, 0]
    assert ended.submissions() == [ended.seat.task.instance.solution]
    assert ended.classroom.points(ended.seat.problem_set, ended.seat.student) == 10


def test_a_draft_that_cannot_be_read_is_not_listed_as_submitted(seat_in):
    seat = seat_in("exam")
    seat.post("[1; ", "/draft")
    seat.client.environ_base[SECONDS_QUEUED] = 1.0
    assert (
        "Not answered" in seat.client.post(f"{seat.overview}/hand-in", follow_redirects=True).text
    )


@pytest.mark.parametrize("path", ["/gradebook.csv", "/sets/1/results.csv"])
def test_an_export_counts_the_draft(ended, path):
    text = ended.staff.get(ended.course + path).data.decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(text))
    assert [float(cell) for name, cell in row.items() if name.startswith("Total")] == [10]


@pytest.mark.parametrize("path", ["/gradebook.csv", "/sets/1/results.csv"])
def test_an_export_never_gives_our_fault_as_a_low_mark(ended, path, monkeypatch):
    ended.classroom.answer(ended.seat.problem_set, ended.classroom.enrol())
    monkeypatch.setattr(Task, "grade", lambda *_: 1 / 0)
    text = ended.staff.get(ended.course + path).data.decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(text))
    ungraded, other = ([cell for name, cell in row.items() if "(of" in name] for row in rows)
    assert ungraded == ["not graded yet"] * 2
    assert [float(cell) for cell in other] == [10, 10]


def test_every_staff_page_of_grades_has_the_draft_graded_but_the_monitor_does_not_wait(ended):
    assert ended.staff.get(f"{ended.course}/sets/1/monitor").status_code == 200
    assert ended.submissions() == []
    exported = ended.staff.get(f"{ended.course}/data.json").json
    assert [grade["score"] for grade in exported["grades"]] == [1]


def test_the_apis_grades_count_the_draft(ended):
    [grade] = ok(ended.api.get(f"{ended.in_api}/grades?unreleased=true"))["items"]
    assert grade["points"] == 10


def test_the_apis_submissions_hold_the_draft(ended):
    task = f"{ended.in_api}/students/{ended.seat.student.id}/instances/{ended.seat.task.public_id}"
    assert len(ok(ended.api.get(f"{task}/submissions"))["items"]) == 1


def test_the_problems_page_shows_the_draft_as_submitted(ended):
    assert "submitted for you when the set ended" in ended.seat.page()


@pytest.mark.parametrize("page", ["/sets/1", "/my/courses/1"])
def test_released_marks_count_the_draft_however_busy_the_server_is(ended, page):
    change(ended.database, ProblemSet, released_at=utc_now())
    assert "10 of 10" in " ".join(ended.seat.page(page).split())


@pytest.mark.parametrize("page", ["/sets/1", "/sets/1/problems/1", "/sets/1/problems/1/solution"])
def test_the_page_that_has_the_draft_graded_is_the_same_as_after_a_reload(ended, page):
    work = ended.classroom.work(ended.seat.problem_set, ended.seat.student)
    override(ended.database, work, 1, 7, "Sample reason", None, utc_now())
    change(ended.database, ProblemSet, released_at=utc_now())
    first, second = (re.sub('data-now="[0-9]+"', "", ended.seat.page(page)) for _ in range(2))
    assert first == second and "Observer gain by" in first


def test_a_later_change_of_the_rules_does_not_cost_the_draft(classroom, client_for, seat_in, app):
    seat = seat_in("exam")
    classroom.answer(seat.problem_set, seat.student, right=False)
    seat.post(seat.right, "/draft")
    seat.client.environ_base[SECONDS_QUEUED] = 1.0
    seat.client.post(f"{seat.overview}/hand-in")
    api = caller(app, new_token(classroom.database))
    ok(api.patch(f"/courses/1{seat.overview}", json={"rules": {"attempt_limit": 1}}))
    close_expired(classroom.database, utc_now())
    assert classroom.points(seat.problem_set, seat.student) == 10


def test_our_fault_is_told_to_staff_and_gives_the_api_no_points(ended, monkeypatch):
    grades = f"{ended.in_api}/grades?unreleased=true"
    with monkeypatch.context() as broken:
        broken.setattr(Task, "grade", lambda *_: 1 / 0)
        for path in ("gradebook", "sets/1/results", "sets/1/results/2", "sets/1/statistics"):
            page = ended.staff.get(f"{ended.course}/{path}").text
            assert f"from being graded: {ended.seat.student.name}" in " ".join(page.split())
        assert ok(ended.api.get(grades))["items"][0]["points"] is None
    assert "A fault of ours" not in ended.staff.get(f"{ended.course}/gradebook").text
    assert ok(ended.api.get(grades))["items"][0]["points"] == 10
