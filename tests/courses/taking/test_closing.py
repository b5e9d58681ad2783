import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from grader.courses.errors import Closed, NoAttemptsLeft
from grader.courses.paper.paper_answers import MarkedProblem, store_sheets
from grader.courses.taking import extensions, practice
from grader.courses.taking.attempts import attempts_of
from grader.courses.taking.closing import close_expired, finish, hand_in_ungraded, settle
from grader.courses.taking.drafts import load_draft, save_draft
from grader.courses.taking.tasks import Task
from tests.courses.moments import NINE, after
from tests.support.classroom import wrong_answers
from tests.support.databases import both_databases

TIME_UP = after(minutes=91)


@pytest.fixture
def exam(classroom):
    work, (task,) = classroom.start(classroom.publish("exam"), classroom.enrol(), NINE)
    return work, task


def points(classroom, work):
    return classroom.points(work.problem_set, work.member)


@both_databases
def test_the_last_readable_draft_is_graded_when_time_runs_out(database, classroom, exam):
    work, task = exam
    for minute, answers in enumerate(
        [wrong_answers(task), task.instance.solution, {"L": "[1; "}, {}]
    ):
        save_draft(database, work, task, answers, after(minutes=minute))
    assert close_expired(database, after(minutes=90, seconds=10)) == 0
    assert [close_expired(database, TIME_UP) for _ in range(2)] == [1, 0]
    assert points(classroom, work) == 10


def test_each_part_keeps_its_own_last_readable_answer(database, classroom):
    exam = classroom.publish("exam", ["reduced-order"])
    work, (task,) = classroom.start(exam, classroom.enrol(), NINE)
    for minute, (name, answer) in enumerate(task.instance.solution.items()):
        garbled = dict.fromkeys(task.instance.solution, "[[")
        save_draft(database, work, task, garbled | {name: answer}, after(minutes=minute))
    close_expired(database, TIME_UP)
    assert points(classroom, work) == 10


def test_a_draft_that_arrives_late_replaces_nothing_newer(database, exam):
    work, task = exam
    save_draft(database, work, task, task.instance.solution, after(minutes=2))
    save_draft(database, work, task, wrong_answers(task), after(minutes=3), after(minutes=1))
    with database.read() as session:
        draft = load_draft(session.connection(), task)
    assert draft.answers == draft.last_readable == task.instance.solution


@both_databases
def test_handing_in_counts_a_draft_saved_since_the_page_was_loaded(database, classroom, exam):
    work, task = exam
    save_draft(database, work, task, task.instance.solution, NINE)
    for _ in range(2):
        finish(database, work, "student", after(minutes=1))
    with pytest.raises(Closed):
        save_draft(database, work, task, wrong_answers(task), after(minutes=2))
    with database.read() as session:
        assert [attempt.score for attempt in attempts_of(session.connection(), task)] == [1]


def test_a_submitted_answer_is_not_submitted_again_at_the_close(database, classroom, exam):
    work, task = exam
    classroom.answer(work.problem_set, work.member, now=NINE)
    close_expired(database, TIME_UP)
    with database.read() as session:
        assert len(attempts_of(session.connection(), task)) == 1


@pytest.mark.parametrize(
    ("rules", "right_first", "expected"),
    [({"attempt_limit": 1}, False, 0), ({"keep": "last"}, True, 10), ({}, False, 10)],
    ids=["no attempt left", "a verdict already seen", "an attempt to spare"],
)
def test_a_homework_draft_at_the_deadline(database, classroom, rules, right_first, expected):
    homework, student = classroom.publish(due_at=after(hours=1), **rules), classroom.enrol()
    classroom.answer(homework, student, right=right_first, now=NINE)
    work, (task,) = classroom.start(homework, student)
    typed = wrong_answers(task) if right_first else task.instance.solution
    save_draft(database, work, task, typed, after(minutes=5))
    assert close_expired(database, TIME_UP) == 1
    assert points(classroom, work) == expected


def test_our_fault_leaves_the_sitting_open_to_be_graded_later(
    database, classroom, exam, monkeypatch
):
    work, task = exam
    save_draft(database, work, task, task.instance.solution, NINE)
    with monkeypatch.context() as broken:
        broken.setattr(Task, "grade", lambda *_: 1 / 0)
        assert close_expired(database, TIME_UP) == 0
    assert close_expired(database, TIME_UP) == 1
    assert points(classroom, work) == 10


@both_databases
def test_added_time_reopens_what_the_clock_closed_but_not_what_was_handed_in(
    database, classroom, exam
):
    stopped, _ = exam
    handed_in, _ = classroom.start(stopped.problem_set, classroom.enrol(), NINE)
    finish(database, handed_in, "student", after(minutes=5))
    close_expired(database, TIME_UP)
    with database.write() as session:
        problem_set = session.merge(stopped.problem_set)
        extensions.add_time_for_all(session, problem_set, 10, None, TIME_UP)
    phases = [classroom.work(problem_set, w.member).phase(TIME_UP) for w in (stopped, handed_in)]
    assert phases == ["running", "over"]


def test_practice_is_paused_while_an_exam_runs(database, exam):
    user_id = exam[0].member.user_id
    with database.read() as session:
        with pytest.raises(Closed):
            practice.refuse_during_exam(session, user_id, after(minutes=1))
        practice.refuse_during_exam(session, user_id, TIME_UP)


@both_databases
@pytest.mark.parametrize("submits", [True, False])
def test_what_the_clock_submitted_leaves_the_only_attempt_for_added_time(
    database, classroom, submits
):
    exam, student = classroom.publish("exam", attempt_limit=1), classroom.enrol()
    work, (task,) = classroom.start(exam, student, NINE)
    save_draft(database, work, task, wrong_answers(task), NINE)
    close_expired(database, TIME_UP)
    with database.write() as session:
        extensions.add_time(session, classroom.work(exam, student), 10, None, TIME_UP)
    if submits:
        classroom.answer(exam, student, now=TIME_UP)
        with pytest.raises(NoAttemptsLeft):
            classroom.answer(exam, student, right=False, now=TIME_UP)
    else:
        save_draft(database, classroom.work(exam, student), task, task.instance.solution, TIME_UP)
    close_expired(database, after(hours=2))
    assert points(classroom, work) == 10


def hand_in_at_once(database, work):
    finish(database, work, "student", NINE)


def hand_in_and_grade_later(database, work):
    hand_in_ungraded(database, work, NINE)
    close_expired(database, NINE)


@both_databases
@pytest.mark.parametrize("hand_in", [hand_in_at_once, hand_in_and_grade_later])
def test_handing_in_during_autosaves_grades_the_last_one_acknowledged(database, classroom, hand_in):
    problem_set = classroom.publish("exam")

    def type_until_closed(work, task, acknowledged):
        with suppress(Closed):
            for number in range(1, 30):
                answers = {"L": [[str(number)]] * task.instance.parts[0].shape[0]}
                save_draft(database, work, task, answers, NINE)
                acknowledged.append(answers)

    for _ in range(8):
        work, (task,) = classroom.start(problem_set, classroom.enrol(), NINE)
        acknowledged = []
        with ThreadPoolExecutor(3) as pool:
            typing = pool.submit(type_until_closed, work, task, acknowledged)
            while not acknowledged and not typing.done():
                time.sleep(0.001)
            closings = [pool.submit(hand_in, database, work) for _ in range(2)]
        assert [each.result() for each in (typing, *closings)] == [None] * 3
        with database.read() as session:
            graded = [attempt.answers for attempt in attempts_of(session.connection(), task)]
        assert graded == acknowledged[-1:]


@both_databases
@pytest.mark.parametrize("hands_in_again", [False, True])
def test_work_that_is_reopened_before_it_was_graded_is_graded_as_it_then_stands(
    database, classroom, exam, hands_in_again
):
    work, task = exam
    save_draft(database, work, task, wrong_answers(task), NINE)
    hand_in_ungraded(database, work, NINE)
    as_the_worker_saw_it = classroom.work(work.problem_set, work.member)
    with database.write() as session:
        extensions.reopen(session, as_the_worker_saw_it, None, after(minutes=1))
    save_draft(database, work, task, task.instance.solution, after(minutes=2))
    if hands_in_again:
        hand_in_ungraded(database, work, after(minutes=3))
    settled = settle(database, as_the_worker_saw_it, after(minutes=4))
    assert settled.phase(after(minutes=4)) == ("over" if hands_in_again else "running")
    assert close_expired(database, after(minutes=4)) == 0
    close_expired(database, TIME_UP)
    with database.read() as session:
        assert [attempt.score for attempt in attempts_of(session.connection(), task)] == [1]


def test_grading_later_keeps_when_and_by_whom_it_was_handed_in(database, classroom, exam):
    work, _ = exam
    for minutes in (5, 6):
        hand_in_ungraded(database, work, after(minutes=minutes))
    assert close_expired(database, TIME_UP) == 1
    sitting = classroom.work(work.problem_set, work.member).sitting
    assert (sitting.finished_at, sitting.finished_by) == (after(minutes=5), "student")


def test_a_sheet_of_paper_counts_after_a_draft_that_was_still_to_be_graded(
    database, classroom, exam
):
    work, task = exam
    save_draft(database, work, task, wrong_answers(task), NINE)
    hand_in_ungraded(database, work, NINE)
    right = task.instance.solution
    sheet = [MarkedProblem(task, right, task.grade(right), corrects=False)]
    store_sheets(database, [(classroom.work(work.problem_set, work.member), sheet)], None, NINE)
    close_expired(database, TIME_UP)
    assert points(classroom, work) == 10
