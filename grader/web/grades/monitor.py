"""The exam as it runs: who is working, more time, reopening and collecting."""

from collections import Counter

from flask import flash, g, redirect, request
from flask.typing import ResponseReturnValue

from grader.courses.errors import Refused
from grader.courses.grades.results import works_of
from grader.courses.taking import extensions
from grader.courses.taking.invigilation import STATES, collect, state_of
from grader.courses.taking.sittings import Work
from grader.jobs.set_jobs import collect_everyone, enqueue_for
from grader.store.base import utc_now
from grader.store.sets import ProblemSet
from grader.web.access import course_staff
from grader.web.accounts.forms import form_page, posted_choice, posted_whole, refusal_shown
from grader.web.context import database, reading
from grader.web.grades.routes import SET, blueprint, searched_students
from grader.web.teaching.changes import changing_set, go_to, shown_set
from grader.web.teaching.effects import effects_shown
from grader.web.teaching.paging import page_of
from grader.web.templating import plural

ROWS = 100
ACTIONS = ("add-all", "take-back", "collect-all", "add", "reopen", "collect")


@blueprint.route(f"{SET}/monitor", methods=["GET", "POST"])
@course_staff
def monitor(course_id: int, set_id: int) -> ResponseReturnValue:
    problem_set, now = shown_set(set_id), utc_now()
    if request.method == "POST":
        with refusal_shown(), effects_shown(set_id):
            return _act(problem_set)
    works = works_of(reading(), problem_set, searched_students())
    counts = Counter(state_of(work, now) for work in works)
    if (wanted := request.args.get("state")) in STATES:
        works = [work for work in works if state_of(work, now) == wanted]
    return form_page(
        "grades/monitor.html",
        problem_set=problem_set,
        counts={state: counts[state] for state in STATES},
        page=page_of(works, ROWS),
        # Each refresh reads the whole class, so a large one is refreshed less often.
        seconds=5 + counts.total() // 250,
        now=now,
    )


def _act(problem_set: ProblemSet) -> ResponseReturnValue:
    action = posted_choice("action", ACTIONS)
    author_id, now = g.member.user_id, utc_now()
    if action == "collect-all":
        with changing_set(problem_set.id) as (session, stored):
            job = enqueue_for(collect_everyone, session, stored, author_id)
        return go_to(".job", job_id=job.id)
    if action == "add-all":
        minutes = _minutes()
        with changing_set(problem_set.id) as (session, stored):
            extensions.add_time_for_all(session, stored, minutes, author_id, now)
        done = f"Everyone has {plural(minutes, 'minute')} more."
    elif action == "take-back":
        with changing_set(problem_set.id) as (session, stored):
            extensions.take_back_time_for_all(session, stored, author_id, now)
        done = "The time that was added for everyone is taken back."
    elif action == "add":
        done = _add_time(_ticked(problem_set), _minutes())
    elif action == "reopen":
        done = _reopen(_ticked(problem_set))
    else:
        count = collect(database(), _ticked(problem_set), author_id, now)
        done = f"Collected the work of {plural(count, 'student')}."
    flash(done, "success")
    return redirect(request.script_root + request.full_path.removesuffix("?"))


def _ticked(problem_set: ProblemSet) -> list[Work]:
    students = {member.id: member for member in searched_students()}
    ids = set(request.form.getlist("member", type=int))
    if not 1 <= len(ids) <= ROWS or ids - students.keys():
        raise Refused("Tick the students in the list first.")
    return works_of(reading(), problem_set, [students[id] for id in sorted(ids)])


def _minutes() -> int:
    minutes = posted_whole("minutes", "Minutes")
    if minutes is None or minutes < 1:
        raise Refused("Say how many minutes to add.")
    return minutes


def _add_time(works: list[Work], minutes: int) -> str:
    with database().write() as session:
        for work in works:
            extensions.add_time(session, work, minutes, g.member.user_id, utc_now())
    handed_in = sum(
        bool(w.sitting and w.sitting.finished_by in ("student", "staff")) for w in works
    )
    reminder = " Work that was handed in stays closed until you reopen it." if handed_in else ""
    return f"Added {plural(minutes, 'minute')} for {plural(len(works), 'student')}.{reminder}"


def _reopen(works: list[Work]) -> str:
    finished = [work for work in works if state_of(work, utc_now()) == "finished"]
    if not finished:
        raise Refused("None of the ticked students has finished, so there is nothing to reopen.")
    with database().write() as session:
        for work in finished:
            try:
                extensions.reopen(session, work, g.member.user_id, utc_now())
            except Refused as refusal:
                raise Refused(f"{work.member.name}: {refusal} Nothing was reopened.") from refusal
    return f"Reopened the work of {plural(len(finished), 'student')}."
