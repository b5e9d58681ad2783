"""What a student has typed and not submitted, and the last readable answer to each part."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection, bindparam, insert, select, update

from grader.courses.errors import Closed
from grader.courses.taking.sittings import Work
from grader.courses.taking.tasks import Task
from grader.exercises.model import Answer, Answers, Json, Reading
from grader.store.database import Database
from grader.store.prepared import Prepared
from grader.store.work import Draft, IssuedInstance, Sitting

_TICK = timedelta(milliseconds=1)  # of the page's clock
DRAFT_COLUMNS = (Draft.answers, Draft.typed_at, Draft.readable)
_DRAFT = Prepared(select(*DRAFT_COLUMNS).where(Draft.instance_id == bindparam("instance")))
_INSERT = Prepared(insert(Draft))
_UPDATE = Prepared(update(Draft).where(Draft.instance_id == bindparam("instance")))
_TOUCH_SITTING = Prepared(
    update(Sitting)
    .where(Sitting.id == bindparam("sitting"), Sitting.finished_at.is_(None))
    .values(saves=Sitting.saves + 1)
)
_LOCK_INSTANCE = Prepared(
    select(IssuedInstance.id).where(IssuedInstance.id == bindparam("instance")).with_for_update()
)


@dataclass(frozen=True)
class SavedDraft:
    answers: dict[str, Answer]
    typed_at: datetime
    readable: Json

    @property
    def last_readable(self) -> dict[str, Answer]:
        return {name: kept["answer"] for name, kept in self.readable.items()}

    @property
    def set_aside(self) -> dict[str, Answer]:
        return {name: kept["aside"] for name, kept in self.readable.items() if "aside" in kept}

    @property
    def unreadable(self) -> dict[str, Answer]:
        readable = self.last_readable
        return {name: text for name, text in self.answers.items() if text != readable.get(name)}

    @property
    def last_readable_at(self) -> datetime:
        return max(datetime.fromisoformat(kept["at"]) for kept in self.readable.values())

    def is_untouched_since(self, name: str, moment: datetime) -> bool:
        """Unreadable text has no time of its own, so it counts as new."""
        kept = self.readable.get(name)
        if kept is None:
            return name not in self.answers
        is_shown = self.answers.get(name, kept["answer"]) == kept["answer"]
        return is_shown and datetime.fromisoformat(kept["typed_at"]) <= moment


def load_draft(connection: Connection, task: Task) -> SavedDraft | None:
    return queue_draft(connection, task)()


def queue_draft(connection: Connection, task: Task) -> Callable[[], SavedDraft | None]:
    """As `load_draft`, to be fetched with the next statement that is sent."""
    pending = _DRAFT.queue(connection, {"instance": task.id})
    return lambda: next((SavedDraft(*row) for row in pending.outcome.rows), None)


def save_draft(
    database: Database,
    work: Work | None,
    task: Task,
    answers: Answers,
    now: datetime,
    typed_at: datetime | None = None,
    changed: Collection[str] | None = None,
    set_aside: Answers | None = None,
) -> dict[str, Reading]:
    """Save the text, and say how each part was read. `work` is none outside a set.

    `typed_at`, by the server's clock as the browser knows it, orders drafts that arrive late or
    from two devices: an older one replaces nothing newer. Where the page says which parts it has
    `changed`, the others stay as they are stored, since its copy of them may be out of date.
    What was `set_aside` for "impossible" is never graded, only shown again if the tick is removed.
    """
    if work:
        work.running_sitting(now)
    given = task.given(answers)
    readings: dict[str, Reading] = {}
    try:
        for name, answer in given.items():
            readings[name] = task.read(name, answer)
    finally:
        # A fault in the reader must not cost the student their text.
        readable = {name: given[name] for name, reading in readings.items() if reading.readable}
        with database.transaction() as connection:
            lock_for_answer(connection, work, task, now)
            stored, typed_at = load_draft(connection, task), min(typed_at or now, now)
            store_draft(
                connection, task, stored, given, readable, now, typed_at, changed, set_aside
            )
    return readings


def lock_for_answer(connection: Connection, work: Work | None, task: Task, now: datetime) -> None:
    """Take turns with other tabs and with the closing of the sitting."""
    if work is None:
        if connection.dialect.name != "sqlite":
            _LOCK_INSTANCE.queue(connection, {"instance": task.id})
        return
    values = {"sitting": work.started_sitting().id, "last_saved_at": now}
    handed_in = Closed("This set has been handed in, so it takes no more answers.")
    _TOUCH_SITTING.queue(connection, values, if_nothing_changes=handed_in)


def store_draft(
    connection: Connection,
    task: Task,
    stored: SavedDraft | None,
    answers: Answers,
    readable: Answers,
    now: datetime,
    typed_at: datetime,
    changed: Collection[str] | None = None,
    set_aside: Answers | None = None,
) -> None:
    """Merge a draft into the one `stored`, which the caller has read under `lock_for_answer`."""
    before = stored or SavedDraft({}, typed_at, {})
    names = _parts_to_take(before, {*answers, *before.answers}, typed_at, changed)
    if not names:
        return
    merged = {name: text for name, text in before.answers.items() if name not in names}
    merged |= {name: text for name, text in answers.items() if name in names}
    kept = dict(before.readable)
    for name in names & readable.keys():
        answer, earlier = readable[name], kept.get(name)
        # Lateness goes by `at`, the arrival, since the browser can claim any `typed_at`.
        arrived = earlier["at"] if earlier and earlier["answer"] == answer else now.isoformat()
        kept[name] = {"answer": answer, "at": arrived, "typed_at": typed_at.isoformat()}
        if set_aside and name in set_aside:
            kept[name]["aside"] = set_aside[name]
    newest = max(before.typed_at, typed_at)
    if merged != (answers if newest == typed_at else before.answers):
        newest += _TICK  # no page shows this text yet, and each reloads on hearing of a later time
    values = {"answers": merged, "typed_at": newest, "readable": kept}
    if stored is None:
        _INSERT.queue(connection, {"instance_id": task.id, **values})
    else:
        _UPDATE.queue(connection, {"instance": task.id, **values})


def _parts_to_take(
    stored: SavedDraft, names: set[str], typed_at: datetime, changed: Collection[str] | None
) -> set[str]:
    if changed is not None:
        names = names.intersection(changed)
    if stored.typed_at <= typed_at + _TICK:
        return names
    return {name for name in names if stored.is_untouched_since(name, typed_at)}
