"""API tokens. Only a hash of each is stored.

A token made in the browser works only while its creator could still make it: as an administrator,
or as an instructor of its course.
"""

import hashlib
import secrets
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, bindparam, or_, select
from sqlalchemy.orm import Session

from grader.courses import audit
from grader.courses.errors import NotFound, Refused
from grader.courses.people.accounts import checked_name
from grader.courses.people.staff import lock_course
from grader.courses.people.throttle import Throttle
from grader.store.people import ApiToken, Course, Member, User
from grader.store.prepared import Prepared
from grader.store.reading import lookups

FULL_ACCESS = "all"
SCOPES = {
    "check": "Mark answers to gain problems that the caller supplies",
    "solve": "Solve gain problems that the caller supplies",
    "instances": "Draw instances outside any set, and submit answers to them",
    "solutions": "Read the solutions of instances",
    "problems:read": "Read problem files",
    "problems:write": "Upload a course's problem files",
    "courses:read": "Read courses, rosters and sets, with their access codes",
    "courses:write": "Create and change courses, rosters and sets",
    "students:work": "Start, answer and hand in a set for a student, under its rules",
    "students:sign-in": "Make links that sign a student in",
    "grades": "Read grades, released or not",
}
WRONG_TOKENS = Throttle("api-token", limit=20, window=timedelta(minutes=1))

_PREFIX = "grader_"  # lets secret scanners, and people, tell what it is


class Grant(NamedTuple):
    """What a valid token allows."""

    scopes: list[str]
    course_id: int | None
    creator_id: int | None

    def allows(self, scope: str) -> bool:
        return scope in self.scopes or FULL_ACCESS in self.scopes


class ListedToken(NamedTuple):
    token: ApiToken
    course_title: str | None
    creator_name: str | None
    works: bool

    @property
    def state(self) -> str:
        return "revoked" if self.token.revoked_at else "active" if self.works else "lapsed"


def _teaches(user_id: object) -> Select[int]:
    return select(Member.course_id).where(
        Member.user_id == user_id, Member.role == "instructor", Member.active
    )


_WORKS: ColumnElement[bool] = ApiToken.revoked_at.is_(None) & or_(
    ApiToken.creator_id.is_(None),
    User.is_admin,
    _teaches(ApiToken.creator_id).where(Member.course_id == ApiToken.course_id).exists(),
)
_GRANT = Prepared(
    select(ApiToken.scopes, ApiToken.course_id, ApiToken.creator_id)
    .outerjoin(User, User.id == ApiToken.creator_id)
    .where(ApiToken.token_hash == bindparam("hash"), _WORKS)
)


def grant_of(session: Session, secret: str) -> Grant | None:
    row = _GRANT.first(lookups(session), {"hash": _hash(secret)})
    return Grant(*row) if row else None


def create_token(
    session: Session,
    name: str,
    scopes: Collection[str] = (FULL_ACCESS,),
    course_id: int | None = None,
    creator: User | None = None,
) -> str:
    """Return the token, which cannot be had again. On the command line there is no `creator`."""
    if course_id is not None:
        lock_course(session, course_id)
    if creator and not creator.is_admin and course_id not in dict(courses_for(session, creator)):
        raise Refused("Choose a course that you teach.")
    secret = _PREFIX + secrets.token_hex(24)
    token = ApiToken(
        name=checked_name(name),
        token_hash=_hash(secret),
        scopes=_checked_scopes(scopes),
        course_id=course_id,
        creator_id=creator.id if creator else None,
    )
    session.add(token)
    _note(session, token, creator, "Created")
    return secret


def revoke_token(
    session: Session, token_id: int, now: datetime, user: User | None = None
) -> ApiToken:
    token = session.scalar(select(ApiToken).where(ApiToken.id == token_id, *_managed_by(user)))
    if token is None:
        raise NotFound(f"There is no token {token_id}.")
    if token.revoked_at is None:
        token.revoked_at = now
        _note(session, token, user, "Revoked")
    return token


def tokens_for(session: Session, user: User | None = None) -> list[ListedToken]:
    """The tokens that `user` may see and revoke, oldest first."""
    rows = session.execute(
        select(ApiToken, Course.title, User.name, _WORKS)
        .outerjoin(Course, Course.id == ApiToken.course_id)
        .outerjoin(User, User.id == ApiToken.creator_id)
        .where(*_managed_by(user))
        .order_by(ApiToken.id)
    )
    return [ListedToken(*row) for row in rows]


def courses_for(session: Session, user: User) -> Sequence[tuple[int, str]]:
    """The id and title of each course that `user` may make a token for, newest first."""
    query = select(Course.id, Course.title).order_by(Course.id.desc())
    if not user.is_admin:
        query = query.where(Course.id.in_(_teaches(user.id)))
    return session.execute(query).all()


def _managed_by(user: User | None) -> list[ColumnElement[bool]]:
    return [ApiToken.course_id.in_(_teaches(user.id))] if user and not user.is_admin else []


def _checked_scopes(scopes: Collection[str]) -> list[str]:
    if FULL_ACCESS in scopes:
        return [FULL_ACCESS]
    if not scopes or not set(scopes) <= SCOPES.keys():
        raise Refused(f"Choose full access, or at least one of the scopes {', '.join(SCOPES)}.")
    return [scope for scope in SCOPES if scope in scopes]


def _note(session: Session, token: ApiToken, user: User | None, did: str) -> None:
    if token.course_id is not None:
        change = f"{did} the API token “{token.name}”"
        audit.record(session, token.course_id, user.id if user else None, change)


def _hash(secret: str) -> str:
    # The token has 192 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
