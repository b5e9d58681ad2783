"""Connections to SQLite and PostgreSQL.

Both drivers run in autocommit, so a read costs one round trip. `Database.write` begins its own
transaction.
"""

import math
import sqlite3
import time
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DisconnectionError
from sqlalchemy.pool import ConnectionPoolEntry

from grader.settings import Settings
from grader.store.batches import RUNNER, one_by_one

BUSY_SECONDS = 15
PING_AFTER_IDLE_SECONDS = 0.5
# In each pool: two for each of a web process's threads. Any more are opened afresh for each use.
KEPT_CONNECTIONS = 8
POSTGRES_TIMEOUTS = {"connect_timeout": 5, "tcp_user_timeout": 15_000}
# An exam fills its tables faster than PostgreSQL renews its statistics. Left to them, it keeps
# plans that read a whole table, which was empty a minute ago, for each request.
_FOLLOW_INDEXES = """
SET enable_seqscan = off; SET enable_bitmapscan = off;
SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_material = off;
SET plan_cache_mode = force_generic_plan; SET jit = off
"""


class Engines(NamedTuple):
    general: Engine
    lookups: Engine  # for prepared statements, each of which touches a few rows


class StoreError(Exception):
    """The database cannot be used, for a reason that its administrator can mend."""


def create_engines(settings: Settings) -> Engines:
    if settings.database_url is None:
        engine = _sqlite_engine(settings.sqlite_file)
        return Engines(engine, engine)
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError) as error:
        raise StoreError(
            "GRADER_DATABASE_URL is not a URL like postgresql://USER:PASSWORD@HOST/DATABASE."
        ) from error
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise StoreError(
            "GRADER_DATABASE_URL must start with postgresql://. For SQLite, leave it unset and "
            "choose the folder with GRADER_DATA_DIR."
        )
    return _postgres_engines(url)


def _sqlite_engine(file: Path) -> Engine:
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not file.exists():
            # The file holds the secrets. SQLite gives its journal files the same permissions.
            file.touch(mode=0o600)
    except OSError as error:
        raise StoreError(f"Cannot create {file}: {error.strerror}. Set GRADER_DATA_DIR.") from error
    engine = create_engine(
        URL.create("sqlite", database=str(file)),
        connect_args={"isolation_level": None, "timeout": BUSY_SECONDS},
        pool_size=2 * KEPT_CONNECTIONS,
        max_overflow=-1,
        pool_use_lifo=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, entry: ConnectionPoolEntry) -> None:
        _use_write_ahead_log(connection)
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        entry.info[RUNNER] = partial(one_by_one, connection.cursor)

    return engine


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # When two processes switch a new file together, SQLite refuses one without waiting.
    give_up = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.01)


def _postgres_engines(url: URL) -> Engines:
    try:
        from psycopg import RawCursor

        from grader.store.pipeline import Pipeline
    except ImportError as error:
        raise StoreError(
            "PostgreSQL needs its driver: install grader's `postgres` extra."
        ) from error

    general = _postgres_engine(url)
    # If psycopg prepared statements, it would drop the pipeline's too at each rollback.
    lookups = _postgres_engine(url, prepare_threshold=None)

    @event.listens_for(general, "connect")
    def configure_general(connection: Any, entry: ConnectionPoolEntry) -> None:
        entry.info[RUNNER] = partial(one_by_one, partial(RawCursor, connection))

    @event.listens_for(lookups, "connect")
    def configure_lookups(connection: Any, entry: ConnectionPoolEntry) -> None:
        connection.execute(_FOLLOW_INDEXES)
        entry.info[RUNNER] = Pipeline(connection).run

    _replace_dead_connections(general, lookups)
    return Engines(general, lookups)


def _postgres_engine(url: URL, **options: Any) -> Engine:
    return create_engine(
        url.set(drivername="postgresql+psycopg"),
        connect_args={"autocommit": True, **POSTGRES_TIMEOUTS, **options},
        pool_size=KEPT_CONNECTIONS,
        max_overflow=8,
        pool_timeout=BUSY_SECONDS,
        pool_use_lifo=True,
        hide_parameters=True,
    )


def _replace_dead_connections(*engines: Engine) -> None:
    """Ping a connection that has been idle, or unused since another one was found dead.

    Unlike pool_pre_ping, this costs a busy server nothing.
    """
    last_death = -math.inf

    def note_death(connection: Any, entry: ConnectionPoolEntry, error: Any) -> None:
        nonlocal last_death
        last_death = time.monotonic()

    def replace_if_dead(connection: Any, entry: ConnectionPoolEntry, proxy: Any) -> None:
        now = time.monotonic()
        if entry.info.get("taken_at", now) < max(now - PING_AFTER_IDLE_SECONDS, last_death):
            try:
                connection.execute("SELECT 1")
            except engines[0].dialect.loaded_dbapi.OperationalError as error:
                raise DisconnectionError from error
        entry.info["taken_at"] = now

    for engine in engines:
        event.listen(engine, "invalidate", note_death)
        event.listen(engine, "checkout", replace_if_dead)
