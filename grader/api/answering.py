"""Taking and listing submissions, inside a set and outside."""

import re
from datetime import datetime

from flask import request
from pydantic import Field

from grader.api.errors import Invalid, blaming
from grader.api.fields import Answers, Body
from grader.api.paging import Page, Paging
from grader.api.replies import Submission, shown_submission
from grader.courses.errors import Refused
from grader.courses.taking.attempts import attempts_of
from grader.courses.taking.disclosure import feedback_is_due
from grader.courses.taking.sittings import Work
from grader.courses.taking.submitting import Entry, submit
from grader.courses.taking.tasks import Task
from grader.notation import is_blank
from grader.store.reading import lookups
from grader.web.context import database, reading

IDEMPOTENCY_KEY = re.compile(r"[ -~]{1,255}")


class NewSubmission(Body):
    answers: Answers = Field(
        description="Part name to answer: text, or rows of numbers or strings. "
        "Parts left out score 0.",
        examples=[{"L": "[1; 2; 3]"}],
    )


def submitted(work: Work | None, task: Task, body: NewSubmission, now: datetime) -> Submission:
    entry = Entry(body.answers, "api", key=_idempotency_key())
    with blaming("answers"):
        if work and all(map(is_blank, body.answers.values())):
            raise Refused("Give an answer to at least one part. No attempt was spent.")
        attempt = submit(database(), work, task, entry, now)
    return shown_submission(attempt, feedback_is_due(work, now))


def submissions(work: Work | None, task: Task, query: Paging, now: datetime) -> Page[Submission]:
    attempts = attempts_of(lookups(reading()), task, after=query.after, count=query.limit + 1)
    is_due = feedback_is_due(work, now)
    return query.page_of(
        attempts, lambda attempt: attempt.number, lambda attempt: shown_submission(attempt, is_due)
    )


def _idempotency_key() -> str | None:
    key: str | None = request.environ.get("HTTP_IDEMPOTENCY_KEY")
    if key is not None and not IDEMPOTENCY_KEY.fullmatch(key):
        raise Invalid({"Idempotency-Key": "needs 1 to 255 printable ASCII characters"})
    return key
