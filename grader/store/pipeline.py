"""Several statements in one round trip to PostgreSQL, through psycopg's wrapper of libpq.

Psycopg's own pipeline writes to the socket for each statement, and its cursors cost more than the
server spends on these statements.
"""

import selectors
from collections.abc import Iterator, Sequence
from typing import Any

from psycopg import Connection, errors
from psycopg.adapt import PyFormat, Transformer
from psycopg.pq import ExecStatus
from psycopg.pq.abc import PGresult

from grader.store.compiled import Call, Compiled, Outcome

_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)
_DONE = (ExecStatus.COMMAND_OK, ExecStatus.TUPLES_OK)


class Pipeline:
    """One for each connection, which must leave the preparing of statements to it."""

    def __init__(self, connection: Connection[Any]) -> None:
        self._connection, self._libpq = connection, connection.pgconn
        self._adapter = Transformer(connection)
        self._names: dict[str, bytes] = {}
        self._socket = _Selector()
        self._socket.register(self._libpq.socket, selectors.EVENT_READ)

    def run(self, calls: Sequence[Call]) -> Iterator[Outcome]:
        """The server skips whatever follows a statement that fails."""
        ready = [(self._name(compiled), self._dumped(values)) for compiled, values in calls]
        if len(ready) == 1:
            results = [self._libpq.exec_prepared(*ready[0])]
        else:
            results = self._exchange(ready)
        for (compiled, _), result in zip(calls, results, strict=True):
            self._check(result)
            rows = compiled.read(self._rows(result), result.ftype) if result.ntuples else []
            yield Outcome(rows, result.command_tuples or 0)

    def _name(self, compiled: Compiled) -> bytes:
        if compiled.sql not in self._names:
            name = b"grader_%d" % len(self._names)
            self._check(self._libpq.prepare(name, compiled.sql.encode()))
            self._names[compiled.sql] = name
        return self._names[compiled.sql]

    def _dumped(self, values: list[Any]) -> Any:
        return self._adapter.dump_sequence(values, [PyFormat.TEXT] * len(values))

    def _rows(self, result: PGresult) -> list[tuple[Any, ...]]:
        self._adapter.set_pgresult(result)
        return self._adapter.load_rows(0, result.ntuples, tuple)

    def _check(self, result: PGresult) -> None:
        if result.status not in _DONE:
            encoding = self._adapter.encoding
            if self._connection.closed:  # libpq gives no SQLSTATE for that
                raise errors.OperationalError(result.get_error_message(encoding))
            raise errors.error_from_result(result, encoding)

    def _exchange(self, ready: list[tuple[bytes, Any]]) -> list[PGresult]:
        libpq = self._libpq
        try:
            libpq.enter_pipeline_mode()
            for name, parameters in ready:
                libpq.send_query_prepared(name, parameters)
            libpq.pipeline_sync()
            self._flush()
            results = [self._next_result() for _ in ready]
            self._next_result()  # of the sync
            libpq.exit_pipeline_mode()
        except BaseException:
            # Half way through, a later reply could be taken for another statement's.
            self._connection.close()
            raise
        return results

    def _flush(self) -> None:
        """Read while writing, or a long batch would fill the buffers in both directions."""
        while self._libpq.flush():
            self._socket.modify(self._libpq.socket, selectors.EVENT_READ | selectors.EVENT_WRITE)
            self._receive()
            self._socket.modify(self._libpq.socket, selectors.EVENT_READ)

    def _next_result(self) -> PGresult:
        for _ in range(2):  # a None ends each statement's results
            while self._libpq.is_busy():
                self._receive()
            if result := self._libpq.get_result():
                return result
        raise errors.OperationalError("the connection was lost")

    def _receive(self) -> None:
        self._socket.select()
        self._libpq.consume_input()
