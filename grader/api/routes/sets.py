"""Problem sets: their rules, their problems, and when students see them and their marks."""

from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from grader.api.authentication import grant
from grader.api.errors import Invalid, blaming
from grader.api.paging import Page, Paging
from grader.api.routing import route
from grader.api.set_models import NewPool, NewSet, PoolChanges, ProblemSet, SetChanges, shown_set
from grader.courses.errors import NotFound
from grader.courses.setting import pools, sets
from grader.courses.setting.library import latest_version
from grader.courses.setting.rules import PRESETS, Rules
from grader.store import sets as stored
from grader.store.base import utc_now
from grader.web.context import database, reading
from grader.web.teaching.changes import changing_rules, changing_set

SETS = "/courses/<int:course_id>/sets"
SET = f"{SETS}/<int:set_id>"


@route("GET", SETS, "courses:read")
def list_sets(course_id: int, query: Paging) -> Page[ProblemSet]:
    """List a course's sets, oldest first."""
    choices = selectinload(stored.ProblemSet.pools).selectinload(stored.Pool.problems)
    of_course = select(stored.ProblemSet).filter_by(course_id=course_id)
    loaded = of_course.options(choices.joinedload(stored.SetProblem.version))
    found, next_url = query.fetch(loaded, stored.ProblemSet.id)
    return Page(items=[shown_set(each) for each in found], next=next_url)


@route("POST", SETS, "courses:write", 201)
def create_set(course_id: int, body: NewSet) -> ProblemSet:
    """Create a set.

    Students see it once it is published.
    """
    with blaming("rules"):
        rules = replace(PRESETS[body.preset], **body.rules.given())
    with database().write() as session:
        created = sets.create_set(session, course_id, body.title, body.preset, rules)
        created.instructions = body.instructions
        for index, pool in enumerate(body.pools):
            _add_pool(session, created, pool, f"pools.{index}.problems")
        return shown_set(created)


@route("GET", SET, "courses:read")
def get_set(course_id: int, set_id: int) -> ProblemSet:
    """Read a set."""
    return shown_set(sets.find_set(reading(), course_id, set_id))


@route("PATCH", SET, "courses:write")
def change_set(course_id: int, set_id: int, body: SetChanges) -> ProblemSet:
    """Change a set's title, instructions or rules."""
    with blaming("rules"), changing_rules(set_id) as (session, changed):
        for name in body.model_fields_set - {"rules"}:
            setattr(changed, name, getattr(body, name))
        rules = replace(Rules.of(changed), **body.rules.given())
        sets.change_rules(session, changed, rules, grant().creator_id, utc_now())
        return shown_set(changed)


@route("DELETE", SET, "courses:write", 204, refusals=(409,))
def delete_set(course_id: int, set_id: int) -> None:
    """Delete a set that no student has been given."""
    with changing_set(set_id) as (session, deleted):
        sets.delete_set(session, deleted, grant().creator_id)


@route("POST", f"{SET}/pools", "courses:write", 201)
def add_pool(course_id: int, set_id: int, body: NewPool) -> ProblemSet:
    """Add a problem, or a pool of problems."""
    with changing_set(set_id) as (session, changed):
        _add_pool(session, changed, body, "problems")
        return shown_set(changed)


@route("PATCH", f"{SET}/pools/<int:pool_id>", "courses:write")
def change_pool(course_id: int, set_id: int, pool_id: int, body: PoolChanges) -> ProblemSet:
    """Change a pool's points."""
    with changing_set(set_id) as (session, changed):
        pool = pools.find_pool(changed, pool_id)
        pools.change_points(session, changed, pool, body.points, grant().creator_id, utc_now())
        return shown_set(changed)


@route("DELETE", f"{SET}/pools/<int:pool_id>", "courses:write", 204, refusals=(409,))
def remove_pool(course_id: int, set_id: int, pool_id: int) -> None:
    """Remove a pool from a set that no student has been given."""
    with changing_set(set_id) as (session, changed):
        pools.remove_pool(session, changed, pools.find_pool(changed, pool_id))


@route("POST", f"{SET}/publish", "courses:write", refusals=(422,))
def publish_set(course_id: int, set_id: int) -> ProblemSet:
    """Show a set to its students."""
    with blaming("pools"), changing_set(set_id) as (session, changed):
        sets.publish(session, changed, grant().creator_id, utc_now())
        return shown_set(changed)


@route("POST", f"{SET}/unpublish", "courses:write")
def unpublish_set(course_id: int, set_id: int) -> ProblemSet:
    """Hide a set from its students.

    Their work stays.
    """
    with changing_set(set_id) as (session, changed):
        sets.unpublish(session, changed, grant().creator_id)
        return shown_set(changed)


@route("POST", f"{SET}/release", "courses:write")
def release_results(course_id: int, set_id: int) -> ProblemSet:
    """Release the results.

    Each student sees their marks once they have finished. This ends a set that has no end of
    its own, though it cuts no running timer short.
    """
    with changing_set(set_id) as (session, changed):
        sets.release(session, changed, grant().creator_id, utc_now())
        return shown_set(changed)


@route("POST", f"{SET}/withdraw", "courses:write")
def withdraw_results(course_id: int, set_id: int) -> ProblemSet:
    """Hide the results again."""
    with changing_set(set_id) as (session, changed):
        sets.withdraw_release(session, changed, grant().creator_id, utc_now())
        return shown_set(changed)


def _add_pool(session: Session, problem_set: stored.ProblemSet, pool: NewPool, field: str) -> None:
    try:
        slugs = dict.fromkeys(pool.problems)
        versions = [latest_version(session, slug, problem_set.course_id) for slug in slugs]
    except NotFound as refusal:
        raise Invalid({field: str(refusal)}) from None
    with blaming(field):
        pools.add_pool(session, problem_set, versions, points=pool.points, draw=pool.draw)
