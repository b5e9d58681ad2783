"""A session for reading, and the connection on which a thread runs its prepared statements."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, Engine
from sqlalchemy.orm import Session

from grader.store.batches import Batching


class Lookups(threading.local):
    """A thread's sessions and transactions take turns on one connection."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._shared: Batching | None = None

    def take(self) -> Batching:
        if self._shared is None or not self._shared.users:
            self._shared = Batching(self._engine)
        self._shared.users += 1
        return self._shared

    @contextmanager
    def for_transaction(self) -> Iterator[Batching]:
        """Rolled back if the block raises. Sessions opened meanwhile read on another connection."""
        connection, self._shared = self.take(), None
        try:
            yield connection
        except BaseException:
            connection.abandon_transaction()
            raise
        finally:
            self._shared = connection
            connection.give_back()


class Reading(Session):
    def __init__(self, engine: Engine, lookups: Lookups) -> None:
        super().__init__(engine, autoflush=False, expire_on_commit=False)
        self._lookups = lookups
        self._held: Batching | None = None

    def lookups(self) -> Connection:
        self._held = self._held or self._lookups.take()
        return self._held

    def close(self) -> None:
        held, self._held = self._held, None
        try:
            if self.in_transaction():
                super().close()
        finally:
            if held:
                held.give_back()


def lookups(session: Session) -> Connection:
    """Where a session's prepared statements run best. In a transaction, that is inside it."""
    return session.lookups() if isinstance(session, Reading) else session.connection()
