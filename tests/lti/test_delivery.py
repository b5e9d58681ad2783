"""Which grades are sent, and when."""

from grader.courses.grades.overrides import override
from grader.courses.grades.reporting import mark_set_due
from grader.courses.setting import pools
from grader.courses.taking import closing
from grader.courses.taking.drafts import save_draft
from grader.exercises.model import Policy
from grader.jobs.regrading import start_regrade
from grader.lti import outbox
from grader.store.base import utc_now
from grader.store.sets import ProblemSet
from grader.store.work import Grade
from tests.lti.campus import Campus, change
from tests.lti.strict.common import GRADES
from tests.support.jobs import run_waiting


def touch_all(campus):
    with campus.database.write() as session:
        mark_set_due(session, session.get(ProblemSet, campus.problem_set.id), utc_now())


def test_a_zero_and_then_a_better_grade_arrive_within_one_second(campus):
    for right, expected in [(False, 0), (True, 1)]:
        campus.earn(right=right)
        assert campus.states() == ["waiting"]
        campus.deliver()
        assert (campus.lms.score(), campus.states()) == (expected, ["delivered"])
    assert campus.lms.calls["scores"] == 2


def test_an_unchanged_total_is_not_sent_again_and_a_changed_one_spends_no_canvas_attempt(campus):
    campus.lms.flavour = "canvas"
    campus.earn()
    campus.deliver()
    touch_all(campus)
    campus.deliver()
    assert (campus.lms.calls["scores"], campus.states()) == (1, ["delivered"])
    with campus.database.write() as session:
        problem_set = session.get(ProblemSet, campus.problem_set.id)
        pools.change_points(session, problem_set, problem_set.pools[0], 4, None, utc_now())
    campus.deliver()
    assert [score["scoreGiven"] for score in campus.lms.accepted] == [10, 4]
    assert not campus.lms.attempts_spent


def test_regrades_and_overrides_are_sent(campus):
    campus.earn()
    change(campus.database, Grade, score=0.5, parts={})
    campus.deliver()
    with campus.database.write() as session:
        problem_set = session.get(ProblemSet, campus.problem_set.id)
        policies = {problem_set.pools[0].problems[0].id: Policy(digits=2)}
        start_regrade(session, problem_set, policies, None)
    run_waiting(campus.database)
    campus.deliver()
    work = campus.work(campus.problem_set, campus.members()["student-1"])
    for points in (0, None):
        override(campus.database, work, 1, points, "Sample reason", None, utc_now())
        campus.deliver()
    assert [score["scoreGiven"] for score in campus.lms.accepted] == [5, 10, 0, 10]


def test_an_exams_grades_wait_for_release_and_absentees_then_get_zero(database, lms):
    campus = Campus(database, lms, "exam")
    campus.act("publish")
    campus.launch("absent")
    campus.earn()
    work = campus.work(campus.problem_set, campus.members()["student-1"])
    closing.finish(database, work, "student", utc_now())
    campus.deliver()
    assert (lms.accepted, campus.states()) == ([], ["held"])
    campus.act("release")
    campus.deliver()
    assert (lms.score(), lms.score("absent")) == (1, 0)


def test_a_released_grade_waits_until_the_last_draft_is_graded(database, lms):
    campus = Campus(database, lms, "exam")
    campus.act("publish")
    campus.earn(right=False)
    work, (task, *_) = campus.start(campus.problem_set, campus.members()["student-1"])
    save_draft(database, work, task, task.instance.solution, utc_now())
    closing.hand_in_ungraded(database, work, utc_now())
    campus.act("release")
    campus.deliver()
    assert (lms.accepted, campus.states()) == ([], ["waiting"])
    closing.close_expired(database, utc_now())
    campus.deliver()
    assert [score["scoreGiven"] for score in lms.accepted] == [10]


def test_a_grade_in_the_queue_stays_back_when_the_release_is_withdrawn(database, lms):
    campus = Campus(database, lms, "exam")
    campus.act("publish")
    campus.release_zeros(1)
    outbox.collect(database)
    campus.act("withdraw_release")
    campus.deliver()
    assert (lms.accepted, campus.states()) == ([], ["held"])


def test_opening_a_set_or_previewing_it_sends_no_zero(campus):
    campus.launch()
    campus.earn("teacher")
    touch_all(campus)
    campus.deliver()
    assert (campus.lms.accepted, campus.states()) == ([], ["held"])


def test_grades_earned_before_a_column_existed_reach_it_and_every_other_column(campus):
    campus.launch(claims={GRADES + "claim/endpoint": None})
    campus.earn()
    campus.deliver()
    assert campus.lms.accepted == []
    campus.launch()
    campus.launch(link="link-2")
    campus.deliver()
    assert (campus.lms.score(), campus.lms.score(link="link-2")) == (1, 1)
