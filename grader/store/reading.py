"""A session for reading, with a second connection for its prepared statements."""

from sqlalchemy import Connection
from sqlalchemy.orm import Session

from grader.store.batches import Batching
from grader.store.engines import Engines


class Reading(Session):
    def __init__(self, engines: Engines) -> None:
        super().__init__(engines.general, autoflush=False, expire_on_commit=False)
        self._engine_for_lookups = engines.lookups
        self._held: Batching | None = None

    def lookups(self) -> Connection:
        self._held = self._held or Batching(self._engine_for_lookups)
        return self._held

    def close(self) -> None:
        held, self._held = self._held, None
        try:
            if self.in_transaction():
                super().close()
        finally:
            if held:
                held.close()


def lookups(session: Session) -> Connection:
    """Where a session's prepared statements run best. In a transaction, that is inside it."""
    return session.lookups() if isinstance(session, Reading) else session.connection()
