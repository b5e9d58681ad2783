"""Instances outside any set: a user's own practice, and those drawn over the API."""

import secrets
from datetime import datetime

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from grader import exercises
from grader.courses.errors import Closed, NotFound
from grader.courses.setting.library import latest_version, problem_of
from grader.courses.taking.schedule import schedule_for
from grader.courses.taking.tasks import Task
from grader.store.database import Database
from grader.store.people import Member, User
from grader.store.prepared import Prepared
from grader.store.reading import lookups
from grader.store.sets import ProblemSet, ProblemVersion
from grader.store.work import IssuedInstance, Sitting

_FREE_TASK = Prepared(
    select(
        IssuedInstance.id, IssuedInstance.data, IssuedInstance.owner_id, IssuedInstance.course_id
    ).where(IssuedInstance.public_id == bindparam("public_id"), IssuedInstance.sitting_id.is_(None))
)


def create_guest(database: Database) -> User:
    with database.write() as session:
        session.add(guest := User(name="Guest", is_guest=True))
    return guest


def draw_task(
    database: Database,
    slug: str,
    *,
    seed: int | None = None,
    owner_id: int | None = None,
    course_id: int | None = None,
) -> Task:
    with database.read() as session:
        version = latest_version(session, slug, course_id)
    seed = secrets.randbits(63) if seed is None else seed
    data = exercises.dump_instance(exercises.draw(problem_of(version), seed))
    issued = IssuedInstance(
        version_id=version.id, seed=seed, data=data, owner_id=owner_id, course_id=course_id
    )
    with database.write() as session:
        session.add(issued)
    return Task(issued.id, issued.public_id, data)


def find_task(
    session: Session, public_id: str, *, owner_id: int | None = None, course_id: int | None = None
) -> Task:
    """A user's own instance; with no owner, an API instance, within the course if one is given."""
    found = _FREE_TASK.rows(lookups(session), {"public_id": public_id})
    for task_id, data, its_owner, its_course in found:
        if its_owner == owner_id and course_id in (None, its_course):
            return Task(task_id, public_id, data)
    raise NotFound("There is no such instance.")


def recent_practice(
    session: Session, owner_id: int, count: int = 10
) -> list[tuple[str, str, datetime]]:
    """The public id, title and time of the user's newest practice instances."""
    rows = session.execute(
        select(IssuedInstance.public_id, ProblemVersion.title, IssuedInstance.created_at)
        .join(ProblemVersion)
        .where(IssuedInstance.owner_id == owner_id)
        .order_by(IssuedInstance.id.desc())
        .limit(count)
    )
    return [(public_id, title, created_at) for public_id, title, created_at in rows]


def refuse_during_exam(
    session: Session, user_id: int, now: datetime, other_than: int | None = None
) -> None:
    """Worked solutions have no place beside a running exam, but for those of the exam itself."""
    exams = session.execute(
        select(ProblemSet, Sitting)
        .join(Sitting)
        .join(Member)
        .where(Member.user_id == user_id, Member.role == "student")
        .where(ProblemSet.preset == "exam", Sitting.finished_at.is_(None))
        .where(ProblemSet.id != other_than)
    )
    if any(schedule_for(exam, sitting).phase(now) == "running" for exam, sitting in exams):
        raise Closed("Practice and solutions are paused until you have handed in your exam.")
