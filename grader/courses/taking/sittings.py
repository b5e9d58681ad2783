"""Finding a member's work on a set, and starting it."""

import hmac
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

from sqlalchemy import and_, bindparam, delete, select, update
from sqlalchemy.orm import Session

from grader.courses.errors import Closed, NotFound, Refused
from grader.courses.people.throttle import Throttle
from grader.courses.taking.schedule import Phase, Schedule, schedule_for
from grader.store.database import Database, upsert
from grader.store.people import Course, Member
from grader.store.prepared import Prepared, PreparedModels
from grader.store.sets import ProblemSet
from grader.store.work import Sitting

ACCESS_CODE_GUESSES = Throttle("access-code", limit=10, window=timedelta(minutes=2))

_WORK = (
    select(Course, ProblemSet, Member, Sitting)
    .select_from(ProblemSet)
    .join(Course)
    .join(Member, Member.course_id == ProblemSet.course_id)
    .outerjoin(Sitting, and_(Sitting.set_id == ProblemSet.id, Sitting.member_id == Member.id))
)
WORK_ON_SET = _WORK.where(ProblemSet.id == bindparam("set"), Member.active)
_OWN_WORK = PreparedModels(WORK_ON_SET.where(Member.user_id == bindparam("user")))
_MEMBERS_WORK = _WORK.where(ProblemSet.id == bindparam("set"), Member.id == bindparam("member"))
_SITTING = PreparedModels(select(Sitting).where(Sitting.id == bindparam("sitting")))
_START = Prepared(
    update(Sitting).where(Sitting.id == bindparam("sitting"), Sitting.started_at.is_(None))
)


@dataclass(frozen=True, eq=False)
class Work:
    """One member and one set. Staff who open a set preview it: their work counts nowhere."""

    course: Course
    problem_set: ProblemSet
    member: Member
    sitting: Sitting | None

    @cached_property
    def schedule(self) -> Schedule:
        schedule = schedule_for(self.problem_set, self.sitting)
        if self.member.is_staff:
            return replace(schedule, opens_at=None, due_at=None, closes_at=None)
        return schedule

    @property
    def is_visible(self) -> bool:
        return self.member.is_staff or self.problem_set.published_at is not None

    @property
    def is_reported(self) -> bool:
        return self.problem_set.reports_grades and not self.member.is_staff

    def phase(self, now: datetime) -> Phase:
        return self.schedule.phase(now)

    def awaits_grading(self, now: datetime) -> bool:
        """It is over, but its grades may still lack the last answers typed."""
        if self.sitting is None or self.sitting.started_at is None:
            return False
        if self.sitting.finished_at:
            return self.sitting.drafts_pending
        return self.phase(now) == "over"

    def started_sitting(self) -> Sitting:
        if self.sitting is None or self.sitting.started_at is None:
            raise Closed("This set has not been started.")
        return self.sitting

    def running_sitting(self, now: datetime) -> Sitting:
        if self.phase(now) == "over":
            raise Closed("This set is closed, so it takes no more answers.")
        return self.started_sitting()


def own_work(session: Session, set_id: int, user_id: int) -> Work:
    """The user's work on a set that they may see, in one query."""
    row = _OWN_WORK.first(session, {"set": set_id, "user": user_id})
    if row is None or not (work := Work(*row)).is_visible:
        raise NotFound("There is no such problem set, or it is not open to you.")
    return work


def members_work(session: Session, set_id: int, member_id: int) -> Work:
    """Any member's work, for staff and jobs. The caller has checked the right to see the set."""
    row = session.execute(_MEMBERS_WORK, {"set": set_id, "member": member_id}).first()
    if row is None:
        raise NotFound("There is no such student in this course.")
    return Work(*row)


def works_of_member(session: Session, member_id: int) -> list[Work]:
    """Every set of their course that a member may see, oldest first."""
    rows = session.execute(_WORK.where(Member.id == member_id).order_by(ProblemSet.id))
    return [work for row in rows if (work := Work(*row)).is_visible]


def works_of_set(session: Session, set_id: int) -> list[Work]:
    """Every active student's work on a set, by name."""
    enrolled = _WORK.where(ProblemSet.id == set_id, Member.role == "student", Member.active)
    return [Work(*row) for row in session.execute(enrolled.order_by(Member.name, Member.id))]


def ensure_sitting(session: Session, work: Work) -> Sitting:
    """The work's sitting, attached to `session`; an unstarted one is made where there is none."""
    if work.sitting is not None:
        return session.get_one(Sitting, work.sitting.id)
    key = {"set_id": work.problem_set.id, "member_id": work.member.id}
    session.execute(upsert(session, Sitting).values(key).on_conflict_do_nothing())
    return session.scalars(select(Sitting).filter_by(**key)).one()


def start(database: Database, work: Work, now: datetime, access_code: str = "") -> Work:
    """As `start_clock`, and return the work as it then stands."""
    if work.schedule.started_at:
        return work
    sitting_id = start_clock(database, work, now, access_code)
    with database.read() as session:
        [started] = _SITTING.first(session, {"sitting": sitting_id}) or [None]
    return replace(work, sitting=started)


def start_clock(database: Database, work: Work, now: datetime, access_code: str = "") -> int:
    """Return the sitting's id. Starting again changes nothing."""
    if work.schedule.started_at:
        return work.started_sitting().id
    if (phase := work.phase(now)) != "ready":
        raise Closed("This set is not open yet." if phase == "upcoming" else "This set has closed.")
    _check_access_code(database, work, access_code, now)
    if (sitting := work.sitting) is None:
        with database.write() as session:
            sitting = ensure_sitting(session, work)
    with database.transaction() as connection:
        _START.queue(connection, {"sitting": sitting.id, "started_at": now})
    return sitting.id


def discard_preview(session: Session, work: Work) -> None:
    """Let a member of staff preview the set afresh."""
    if not work.member.is_staff:
        raise Refused("Only a preview can be started afresh.")
    if work.sitting:
        session.execute(delete(Sitting).where(Sitting.id == work.sitting.id))


def _check_access_code(database: Database, work: Work, typed: str, now: datetime) -> None:
    if not work.problem_set.access_code:
        return
    guesser = f"{work.problem_set.id}:{work.member.id}"
    ACCESS_CODE_GUESSES.check(database, guesser, now)
    if not hmac.compare_digest(_plain(typed), _plain(work.problem_set.access_code)):
        ACCESS_CODE_GUESSES.count_failure(database, guesser, now)
        raise Refused("That is not the access code. Ask your instructor for it.")


def _plain(code: str) -> bytes:
    return "".join(code.split()).casefold().encode(errors="replace")
