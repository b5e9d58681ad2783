"""Students' work. Submissions and grades are only ever added to."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import BigInteger, CheckConstraint, ForeignKey, Index, UniqueConstraint, false, text
from sqlalchemy.orm import Mapped, mapped_column

from grader.store.base import NEVER_REUSE_IDS, Base, PlainText, belongs_to, mentions, utc_now
from grader.store.people import new_key
from grader.store.sets import version_in_use

FinishedBy = Literal["student", "clock", "staff"]
Source = Literal["page", "api", "draft", "paper"]
GradeKind = Literal["marked", "regrade", "override"]

BY_HAND = text("author_id IS NOT NULL")


class Sitting(Base):
    """One member's go at one set, with any times that apply to them alone."""

    __tablename__ = "sittings"
    __table_args__ = (UniqueConstraint("set_id", "member_id"), NEVER_REUSE_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    set_id: Mapped[int] = belongs_to("problem_sets")
    member_id: Mapped[int] = belongs_to("members", index=True)
    sheet_code: Mapped[str | None] = mapped_column(unique=True)

    extra_minutes: Mapped[int] = mapped_column(default=0)
    opens_at: Mapped[datetime | None]
    due_at: Mapped[datetime | None]
    closes_at: Mapped[datetime | None]

    started_at: Mapped[datetime | None]
    last_saved_at: Mapped[datetime | None]
    saves: Mapped[int] = mapped_column(default=0)  # tells closing that an answer has just come in
    finished_at: Mapped[datetime | None]
    finished_by: Mapped[FinishedBy | None] = mapped_column(PlainText)
    # It was finished before its drafts were graded. This means nothing once it is reopened.
    drafts_pending: Mapped[bool] = mapped_column(default=False, server_default=false())


class IssuedInstance(Base):
    """An instance as it was given: in a sitting, for a user's own practice, or over the API."""

    __tablename__ = "instances"
    __table_args__ = (UniqueConstraint("sitting_id", "position", "round"), NEVER_REUSE_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    public_id: Mapped[str] = mapped_column(unique=True, default=new_key)
    version_id: Mapped[int] = mapped_column(version_in_use(), index=True)
    seed: Mapped[int] = mapped_column(BigInteger)

    sitting_id: Mapped[int | None] = belongs_to("sittings")
    set_problem_id: Mapped[int | None] = mapped_column(
        ForeignKey("set_problems.id", deferrable=True, initially="DEFERRED"), index=True
    )
    position: Mapped[int | None]  # the problem's number in the set, from 1
    round: Mapped[int] = mapped_column(default=1)  # rises with each "another one"

    owner_id: Mapped[int | None] = belongs_to("users", index=True)
    course_id: Mapped[int | None] = belongs_to("courses", index=True)  # API instances only
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    solution_seen_at: Mapped[datetime | None]  # when its student first opened the solution
    data: Mapped[str]  # last, so that SQLite reads the other columns without it


class Draft(Base):
    __tablename__ = "drafts"

    instance_id: Mapped[int] = belongs_to("instances", primary_key=True)
    answers: Mapped[dict[str, Any]]
    typed_at: Mapped[datetime]
    # Part name -> its last readable answer, when that was typed, and any text set aside for it.
    readable: Mapped[dict[str, Any]]


class Submission(Base):
    __tablename__ = "submissions"
    __table_args__ = (
        UniqueConstraint("instance_id", "attempt"),
        UniqueConstraint("instance_id", "idempotency_key"),
        CheckConstraint("attempt >= 1 AND attempt <= attempt_limit", name="attempt_within_limit"),
        NEVER_REUSE_IDS,
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = belongs_to("instances")
    attempt: Mapped[int]
    attempt_limit: Mapped[int | None]  # as it stood then, plus the attempts that were free
    idempotency_key: Mapped[str | None]
    source: Mapped[Source] = mapped_column(PlainText)
    answered_at: Mapped[datetime]
    answers: Mapped[dict[str, Any]]


class Grade(Base):
    """A submission's newest grade counts, unless the newest override has a score."""

    __tablename__ = "grades"
    __table_args__ = (
        CheckConstraint("score >= 0 AND score <= 1", name="score_is_a_share"),
        CheckConstraint("(kind = 'override') = (submission_id IS NULL)", name="override_alone"),
        # Without it, erasing each user would read every grade.
        Index("ix_grades_author_id", "author_id", sqlite_where=BY_HAND, postgresql_where=BY_HAND),
        NEVER_REUSE_IDS,
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = belongs_to("instances", index=True)
    submission_id: Mapped[int | None] = belongs_to("submissions", index=True)
    kind: Mapped[GradeKind] = mapped_column(PlainText)
    score: Mapped[float | None]  # none withdraws an override
    author_id: Mapped[int | None] = mentions("users")
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    reason: Mapped[str] = mapped_column(default="")
    parts: Mapped[dict[str, Any]] = mapped_column(default=dict)


class DueGrade(Base):
    """A sitting whose total the LMS must hear of. `version` rises with every change."""

    __tablename__ = "due_grades"

    sitting_id: Mapped[int] = belongs_to("sittings", primary_key=True)
    version: Mapped[int]
    changed_at: Mapped[datetime]
