"""Delivers due grades. Any number of workers may run this, and any of them may die.

A worker leases a delivery, reads the total and stamps it in one transaction, posts it, and records
the outcome. If it dies, the lease runs out and another posts the total as it then stands. If it
only stalled, its timestamp is the older one, and the platform refuses it.
"""

import logging
from datetime import datetime, timedelta

from sqlalchemy import update
from sqlalchemy.orm import Session

from grader.courses.grades.scores import score_of
from grader.courses.taking.disclosure import feedback_is_due
from grader.courses.taking.sittings import members_work
from grader.lti import outbox
from grader.lti.errors import OutageError, PassingError, ServiceError
from grader.lti.people import subject_of
from grader.lti.scores import Score, next_timestamp, post_score
from grader.store.base import utc_now
from grader.store.database import UNAVAILABLE, Database
from grader.store.lti import Delivery, DeliveryState, Platform
from grader.store.people import new_key
from grader.store.work import Sitting

LEASE = timedelta(seconds=45)  # longer than a post, a new token and a second post
FIRST_DELAY = timedelta(seconds=5)
LONGEST_DELAY = timedelta(minutes=30)
LONGEST_PAUSE = timedelta(minutes=1)
HELD_RECHECK = timedelta(minutes=1)

log = logging.getLogger(__name__)


def deliver_due_grades(database: Database) -> None:
    outbox.collect(database)
    for delivery_id in outbox.next_batch(database):
        try:
            _deliver(database, delivery_id)
        except UNAVAILABLE:
            raise
        except Exception:
            # One grade that we cannot handle must not stop the rest.
            log.exception("Delivery %s failed", delivery_id)
            _put_off(database, delivery_id)


def _put_off(database: Database, delivery_id: int) -> None:
    reason = "Something went wrong on our side. The service's log has the details."
    with database.write() as session:
        if delivery := session.get(Delivery, delivery_id):
            _settle(delivery, "waiting", reason, utc_now() + LONGEST_DELAY)


def _deliver(database: Database, delivery_id: int) -> None:
    lease = new_key()
    with database.write() as session:
        score = _take(session, delivery_id, lease)
    if score is None:
        return
    failure = None
    try:
        post_score(database, score)
    except ServiceError as error:
        failure = error
    with database.write() as session:
        delivery = session.get(Delivery, delivery_id, with_for_update=True)
        if delivery and delivery.lease == lease:
            _record(session, delivery, score, failure)


def _take(session: Session, delivery_id: int, lease: str) -> Score | None:
    delivery = session.get(Delivery, delivery_id, with_for_update=True)
    now = utc_now()
    if not delivery or not session.scalar(outbox.ready(now).where(Delivery.id == delivery_id)):
        return None
    delivery.changed = False
    delivery.lease = None
    score = _score(session, delivery, now)
    if score:
        _settle(delivery, "waiting", delivery.reason if delivery.tries else "", now)
        delivery.lease, delivery.leased_until = lease, now + LEASE
        delivery.stamped_at = score.timestamp
        delivery.points = delivery.out_of = None
    return score


def _score(session: Session, delivery: Delivery, now: datetime) -> Score | None:
    """The score to post. Where there is none, the delivery is settled with the reason."""
    sitting = session.get_one(Sitting, delivery.sitting_id)
    work = members_work(session, sitting.set_id, sitting.member_id)
    platform, column = delivery.link.lms_course.platform, delivery.link.line_item_url or ""
    subject = subject_of(session, platform.realm, work.member.user_id)
    total, out_of = score_of(session, work), work.problem_set.total_points
    finished, is_incomplete = work.phase(now) == "over", work.awaits_grading(now)
    if work.member.is_staff or not out_of:
        _settle(delivery, "held", "This work earns no points.")
    elif not feedback_is_due(work, now):
        _settle(delivery, "held", outbox.UNRELEASED, now + HELD_RECHECK)
    elif is_incomplete:
        _settle(delivery, "waiting", "The last answers are still to be graded.", now + FIRST_DELAY)
    elif not (total.problems or finished or delivery.stamped_at):
        zero_soon = now + HELD_RECHECK if work.problem_set.released_at else None
        _settle(delivery, "held", "Nothing has been answered yet.", zero_soon)
    elif subject is None:
        _settle(delivery, "refused", "This student was added here, and is not known to the LMS.")
    elif (delivery.points, delivery.out_of) == (total.points, out_of):
        _settle(delivery, "delivered")
    else:
        timestamp = next_timestamp(delivery.stamped_at, now)
        return Score(platform, column, subject, total.points, out_of, finished, timestamp)
    return None


def _record(
    session: Session, delivery: Delivery, score: Score, failure: ServiceError | None
) -> None:
    now = utc_now()
    delivery.lease = delivery.leased_until = None
    if isinstance(failure, PassingError):
        _back_off(session, delivery, score.platform, failure, now)
        return
    if failure is None:
        delivery.points, delivery.out_of = score.points, score.out_of
    if delivery.changed:
        _settle(delivery, "waiting", "", now)
    else:
        _settle(delivery, "refused" if failure else "delivered", str(failure or ""))


def _back_off(
    session: Session, delivery: Delivery, platform: Platform, failure: PassingError, now: datetime
) -> None:
    delay = min(FIRST_DELAY * 2 ** min(delivery.tries, 16), LONGEST_DELAY)
    delivery.tries += 1
    _settle(delivery, "waiting", str(failure), now + delay)
    if isinstance(failure, OutageError):
        pause = max(min(delay, LONGEST_PAUSE), timedelta(seconds=failure.retry_after))
        paused = update(Platform).where(Platform.id == platform.id)
        session.execute(paused.values(paused_until=now + pause))


def _settle(
    delivery: Delivery, state: DeliveryState, reason: str = "", next_try_at: datetime | None = None
) -> None:
    delivery.state, delivery.reason, delivery.next_try_at = state, reason, next_try_at
    if state != "waiting":
        delivery.tries = 0
