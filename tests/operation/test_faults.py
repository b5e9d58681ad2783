import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import timedelta

import httpx
import pytest

from grader.courses.taking.drafts import save_draft
from grader.jobs.issuing import issue_set
from grader.server.listening import THREADS_PER_WORKER
from grader.settings import Settings
from grader.store.base import utc_now
from grader.store.database import Database
from grader.store.engines import PING_AFTER_IDLE_SECONDS
from tests.operation.cluster import own_cluster
from tests.operation.contents import run
from tests.operation.sample_jobs import load
from tests.operation.students import gain, stored_answers
from tests.support.databases import both_databases
from tests.support.needs import require
from tests.support.servers import wait_until


def submit_until_cut_off(student, acknowledged):
    """The attempt whose fate the student does not know."""
    attempt = 0
    while True:
        attempt += 1
        try:
            reply = student.submit(gain(student.task, attempt), attempt)
        except httpx.TransportError:
            return attempt
        assert reply.status_code == 303
        acknowledged.append((student.task.id, gain(student.task, attempt)))


@both_databases
def test_a_server_killed_under_load_has_stored_each_acknowledged_answer_once(
    database, classroom, processes, seat
):
    server = processes.server(database.settings, workers=2, jobs=False)
    practice = classroom.publish(attempt_limit=None)
    students = [seat(server.url, practice) for _ in range(8)]
    acknowledged = []
    with ThreadPoolExecutor(len(students)) as pool:
        loops = [pool.submit(submit_until_cut_off, each, acknowledged) for each in students]
        try:
            wait_until(lambda: len(acknowledged) > 80 or any(loop.done() for loop in loops))
        finally:
            server.kill()
    in_doubt = [loop.result() for loop in loops]
    assert len(acknowledged) > 80
    assert set(acknowledged) <= set(stored_answers(database))

    processes.server(database.settings, port=server.port, jobs=False)
    for student, attempt in zip(students, in_doubt, strict=True):
        assert student.submit(gain(student.task, attempt), attempt).status_code == 303
        acknowledged.append((student.task.id, gain(student.task, attempt)))
    assert sorted(stored_answers(database)) == sorted(acknowledged)


@both_databases
def test_a_backup_taken_under_load_has_all_that_was_acknowledged_before_it(
    live_server, classroom, seat, settings, tmp_path
):
    student, acknowledged = seat(live_server.url, classroom.publish("practice")), []
    with ThreadPoolExecutor(1) as pool:
        loop = pool.submit(submit_until_cut_off, student, acknowledged)
        try:
            wait_until(lambda: len(acknowledged) > 5 or loop.done())
            before = list(acknowledged)
            assert run(settings, "backup", tmp_path / "backup").exit_code == 0
        finally:
            live_server.kill()
    assert loop.result() > len(before) > 5
    elsewhere = Settings(data_dir=tmp_path / "elsewhere")
    assert run(elsewhere, "restore", tmp_path / "backup").exit_code == 0
    with closing(Database(elsewhere)) as restored:
        assert stored_answers(restored)[: len(before)] == before


def check_that_nothing_is_lost_during(fault, server, classroom, seat):
    student = seat(server.url, classroom.publish())
    answer = gain(student.task, 4242)
    with fault:
        refused = student.submit(answer)
        assert refused.status_code == 503
        assert answer in refused.text and "not saved" in refused.text.lower()
        assert student.autosave(answer).status_code == 503
    assert stored_answers(classroom.database) == []
    assert student.submit(answer).status_code == 303
    assert stored_answers(classroom.database) == [(student.task.id, answer)]


def check_that_jobs_still_run(server, classroom):
    exam = classroom.publish("exam")
    with classroom.database.write() as session:
        job = issue_set.enqueue(session, {"set_id": exam.id})
    wait_until(lambda: load(classroom.database, job.id).state == "done")
    assert server.log().count("the job worker is ready") == 1


class TestWithOwnPostgres:
    @pytest.fixture
    def cluster(self):
        with own_cluster() as cluster:
            yield cluster

    @pytest.fixture
    def settings(self, cluster, tmp_path):
        return Settings(data_dir=tmp_path, database_url=cluster.url)

    def test_the_database_goes_away_and_comes_back(self, cluster, live_server, classroom, seat):
        def health():
            return httpx.get(f"{live_server.url}/healthz", trust_env=False).status_code

        @contextmanager
        def outage():
            live_server.wait_for("the job worker is ready")
            cluster.crash()
            yield
            assert health() == 503
            live_server.wait_for('"warning".*the database is unavailable')
            cluster.start()
            classroom.database.engine.dispose()

        check_that_nothing_is_lost_during(outage(), live_server, classroom, seat)
        assert health() == 200
        check_that_jobs_still_run(live_server, classroom)

    def test_its_files_cannot_be_written(self, cluster, live_server, classroom, seat):
        require(sys.platform == "linux", "Linux, to limit what a running process may write")

        @contextmanager
        def full_disk():
            live_server.wait_for("the job worker is ready")
            cluster.fill_disk()
            yield
            cluster.crash()  # PostgreSQL itself gives up when it cannot write its log
            time.sleep(PING_AFTER_IDLE_SECONDS)  # a quicker restart would cost one more retry
            cluster.start()
            classroom.database.close()

        check_that_nothing_is_lost_during(full_disk(), live_server, classroom, seat)
        check_that_jobs_still_run(live_server, classroom)


@pytest.mark.parametrize("backend", ["postgresql"])
@pytest.mark.parametrize("error", ["disk_full", "internal_error"])
def test_postgres_has_no_room_for_another_row(live_server, classroom, seat, error):
    """The errors that a full disk and a full quota give while there is still room in the log."""

    def run_sql(statement):
        with classroom.database.write() as session:
            session.connection().exec_driver_sql(statement)

    @contextmanager
    def no_room():
        run_sql(
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql"
            f" AS 'BEGIN RAISE {error}; END';"
            "CREATE TRIGGER no_room BEFORE INSERT ON drafts EXECUTE FUNCTION no_room()"
        )
        yield
        run_sql("DROP FUNCTION no_room CASCADE")

    check_that_nothing_is_lost_during(no_room(), live_server, classroom, seat)


def test_the_disk_fills_and_is_cleared(live_server, classroom, seat):
    require(sys.platform == "linux", "Linux, to limit what a running process may write")
    from resource import RLIM_INFINITY, RLIMIT_FSIZE, prlimit

    def limit_files_to(size):
        for pid in live_server.children():
            prlimit(pid, RLIMIT_FSIZE, (size, RLIM_INFINITY))

    @contextmanager
    def full_disk():
        live_server.wait_for("the job worker is ready")
        limit_files_to(0)  # the log cannot be written either
        yield
        limit_files_to(RLIM_INFINITY)

    check_that_nothing_is_lost_during(full_disk(), live_server, classroom, seat)
    check_that_jobs_still_run(live_server, classroom)


def test_what_was_handed_in_during_a_rush_is_graded_once_after_the_server_is_killed(
    database, classroom, processes, seat
):
    server, exam = processes.server(database.settings, jobs=False), classroom.publish("exam")
    students = [seat(server.url, exam) for _ in range(3 * THREADS_PER_WORKER)]
    typed = [(each.task.id, gain(each.task, number)) for number, each in enumerate(students)]
    for student, (_, text) in zip(students, typed, strict=True):
        assert student.autosave(text).status_code == 200
    hand_in = f"{server.url}/sets/{exam.id}/hand-in"
    with ThreadPoolExecutor(len(students)) as pool, database.write():  # so that they queue up
        replies = [pool.submit(each.client.post, hand_in, data=each.fields) for each in students]
        time.sleep(1)
    assert {reply.result().status_code for reply in replies} == {303}
    server.kill()
    assert len(stored_answers(database)) < len(typed)

    workers = [processes.start(database.settings, "worker") for _ in range(2)]
    wait_until(lambda: len(stored_answers(database)) >= len(typed))
    for worker in workers:
        worker.wait_for("the job worker is ready")
        assert worker.stop() == 0
    assert sorted(stored_answers(database)) == typed


def test_the_worker_hands_in_an_exam_whose_browser_has_gone(database, classroom, processes):
    exam, member = classroom.publish("exam", time_limit_minutes=1), classroom.enrol()
    began = utc_now() - timedelta(minutes=10)
    work, [task] = classroom.start(exam, member, began)
    save_draft(database, work, task, task.instance.solution, began)
    worker = processes.worker(database.settings)
    wait_until(lambda: classroom.work(exam, member).sitting.finished_at)
    assert classroom.points(exam, member) == 10
    assert worker.stop() == 0
