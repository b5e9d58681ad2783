"""SQLite's transactions that queue up in one process share a commit, as PostgreSQL's do.

Most of a writer's turn is the wait for the disk. The first thread begins a transaction, those
behind it each add their work under a savepoint, and none returns before the first has committed.
"""

import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager

from sqlalchemy import Engine, text
from sqlalchemy.exc import TimeoutError as PoolTimeout

from grader.store.batches import Batching
from grader.store.engines import BUSY_SECONDS
from grader.store.prepared import Prepared
from grader.store.turns import Turns

_BEGIN, _COMMIT = Prepared(text("BEGIN IMMEDIATE")), Prepared(text("COMMIT"))
_SAVEPOINT, _UNDO = Prepared(text("SAVEPOINT own")), Prepared(text("ROLLBACK TO own"))


class GroupCommit:
    def __init__(self, engine: Engine, turns: Turns) -> None:
        self._engine, self._turns = engine, turns
        self._line = _Line()
        self._latest: _Group | None = None

    @contextmanager
    def transaction(self) -> Iterator[Batching]:
        """A block that raises waits for the commit too: its reason may be another's new row."""
        group, leads = None, False
        try:
            with self._line.turn(BUSY_SECONDS):
                if self._latest is None or self._latest.outcome.done():
                    self._latest, leads = _Group(self._engine, self._turns), True
                group = self._latest
                with group.first_share() if leads else group.later_share():
                    yield group.connection
        finally:
            if group and leads:
                with self._line.turn():  # behind all who have arrived by now
                    group.commit()
            if group:
                group.outcome.result()


class _Group:
    """One open transaction. Only the thread at the head of the line may touch it."""

    def __init__(self, engine: Engine, turns: Turns) -> None:
        self.outcome: Future[None] = Future()
        with ExitStack() as taken:
            taken.enter_context(turns.take())
            self.connection = Batching(engine)
            taken.callback(self.connection.close)
            self._held = taken.pop_all()

    @contextmanager
    def first_share(self) -> Iterator[None]:
        with self._or_fail_all():
            _BEGIN.queue(self.connection, {})
            yield
            self.connection.send_waiting()

    @contextmanager
    def later_share(self) -> Iterator[None]:
        with self._or_fail_all():
            _SAVEPOINT.change(self.connection, {})
        try:
            yield
            self.connection.send_waiting()
        except BaseException:
            self.connection.waiting.clear()
            # On a full disk SQLite has undone everybody's work, and the savepoint is gone.
            with self._or_fail_all():
                _UNDO.change(self.connection, {})
            raise

    def commit(self) -> None:
        if not self.outcome.done():
            with self._or_fail_all():
                _COMMIT.change(self.connection, {})
            self._end(None)

    @contextmanager
    def _or_fail_all(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self._end(error)
            raise

    def _end(self, error: BaseException | None) -> None:
        with self._held:
            if error:
                self.outcome.set_exception(error)
                self.connection.abandon_transaction()
            else:
                self.outcome.set_result(None)


class _Line:
    """A lock that is given in order of arrival. Python's lets whoever just had it go first."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._calls: deque[threading.Event] = deque()

    @contextmanager
    def turn(self, seconds: float | None = None) -> Iterator[None]:
        call = threading.Event()
        try:
            with self._guard:
                self._calls.append(call)
                is_first = len(self._calls) == 1
            if not is_first and not call.wait(seconds):
                raise PoolTimeout("the database is busy")
            yield
        finally:
            with self._guard:
                self._calls.remove(call)
                if self._calls:
                    self._calls[0].set()
