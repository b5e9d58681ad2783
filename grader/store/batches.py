"""Runs compiled statements on the driver, as many to a round trip as the caller can wait for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import DBAPIError

from grader.store.compiled import Call, Outcome

# Under this key, each connection's `info` has a function from calls to their outcomes.
RUNNER = "runner"


@dataclass(slots=True)
class Pending:
    """A statement that may not have been sent yet. Asking for its outcome sends it."""

    connection: Connection
    call: Call
    if_nothing_changes: Exception | None = None
    _outcome: Outcome | None = None

    @property
    def outcome(self) -> Outcome:
        if self._outcome is None and isinstance(self.connection, Batching):
            self.connection.send_waiting()
        if self._outcome is None:
            raise RuntimeError("an earlier statement failed, so this one was not run")
        return self._outcome

    def settle(self, outcome: Outcome) -> None:
        self._outcome = outcome
        if self.if_nothing_changes and not outcome.changed:
            raise self.if_nothing_changes


class Batching(Connection):
    """A connection on which statements wait, in order, until the outcome of one is needed."""

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)
        self.waiting: list[Pending] = []
        self.users = 0

    def give_back(self) -> None:
        self.users -= 1
        if not self.users:
            self.close()

    def abandon_transaction(self) -> None:
        self.waiting.clear()
        try:
            if not self.invalidated:
                self.connection.rollback()
        except self.dialect.loaded_dbapi.Error as error:
            self.invalidate(error)

    def send_waiting(self) -> None:
        batch, self.waiting = self.waiting, []
        if batch:
            _run(self, batch)

    def check_conditions(self) -> None:
        """The database runs a whole batch, whatever we make of one outcome afterwards."""
        if any(each.if_nothing_changes for each in self.waiting):
            self.send_waiting()

    def _execute_context(self, *arguments: Any, **options: Any) -> Any:
        """Every statement of SQLAlchemy's own passes here, and must not overtake those waiting."""
        self.send_waiting()
        return super()._execute_context(*arguments, **options)


def dispatch(pending: Pending) -> None:
    if isinstance(pending.connection, Batching):
        pending.connection.waiting.append(pending)
    else:
        _run(pending.connection, [pending])


def _run(connection: Connection, batch: Sequence[Pending]) -> None:
    dialect, pooled = connection.dialect, connection.connection
    calls = [each.call for each in batch]
    for listener in connection.dispatch.before_cursor_execute:
        for compiled, parameters in calls:
            listener(connection, None, compiled.sql, parameters, None, False)
    outcomes = pooled.info[RUNNER](calls)
    for pending in batch:
        try:
            outcome = next(outcomes)
        except dialect.loaded_dbapi.Error as error:
            if dialect.is_disconnect(error, pooled, None):
                connection.invalidate(error)
            sql, base = pending.call[0].sql, dialect.loaded_dbapi.Error
            raise DBAPIError.instance(sql, None, error, base, dialect=dialect) from error
        pending.settle(outcome)


def one_by_one(new_cursor: Callable[[], Any], calls: Sequence[Call]) -> Iterator[Outcome]:
    cursor = new_cursor()
    for compiled, parameters in calls:
        cursor.execute(compiled.sql, parameters)
        rows = cursor.fetchall() if cursor.description else []
        rows = compiled.read(rows, lambda column: cursor.description[column][1])
        yield Outcome(rows, cursor.rowcount)
