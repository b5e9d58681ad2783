import re
from datetime import timedelta

import pytest

from grader.courses.taking.drafts import save_draft
from grader.store.base import utc_now


@pytest.fixture
def exam(classroom):
    return classroom.publish("exam")


def writing(classroom, exam):
    """A student who started half an hour ago, and has the right answer in their draft."""
    student = classroom.enrol()
    work, (task,) = classroom.start(exam, student, utc_now() - timedelta(minutes=29.5))
    save_draft(classroom.database, work, task, task.instance.solution, utc_now())
    return student


def test_time_is_added_for_one_and_for_all(staff, classroom, exam):
    one, _, absent = writing(classroom, exam), writing(classroom, exam), classroom.enrol()
    path = f"/sets/{exam.id}/monitor"
    page = staff.get(f"{path}?state=working").text
    assert (page.count("60 min"), absent.name in page) == (2, False)
    staff.post(path, action="add", minutes=15, member=one.id)
    page = staff.post(path, action="add-all", minutes=10).text
    assert (page.count("85 min"), page.count("70 min")) == (1, 1)
    assert staff.post(path, action="add-all", minutes=-5).status_code == 422


def test_time_added_for_all_can_be_taken_back_and_staff_hear_whom_that_stops(
    staff, classroom, exam
):
    early, one = classroom.enrol(), writing(classroom, exam)
    classroom.start(exam, early, utc_now() - timedelta(minutes=100))
    path = f"/sets/{exam.id}/monitor"
    staff.post(path, action="add", minutes=15, member=one.id)
    assert "Take back 600 minutes" in staff.post(path, action="add-all", minutes=600).text
    page = staff.post(path, action="take-back").text
    assert f"This has ended the work of {early.name}." in page
    assert "75 min" in page and "Take back" not in page
    assert "2 working" in re.sub("<.*?>", "", staff.post(path, action="add-all", minutes=60).text)
    assert "Took back everyone&#39;s 600 extra minutes" in staff.get("/audit").text


def test_collecting_grades_the_drafts_and_can_be_undone(staff, classroom, exam):
    one, other, absent = writing(classroom, exam), writing(classroom, exam), classroom.enrol()
    path = f"/sets/{exam.id}/monitor"
    staff.post(path, action="collect", member=[one.id, absent.id])
    assert (classroom.points(exam, one), classroom.points(exam, other)) == (10, 0)
    assert "the work of 1 student" in staff.run(path, action="collect-all")[1]
    assert classroom.points(exam, other) == 10
    staff.post(path, action="reopen", member=one.id)
    phases = [classroom.work(exam, each).phase(utc_now()) for each in (one, other, absent)]
    assert phases == ["running", "over", "ready"]
