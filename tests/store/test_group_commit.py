"""Transactions that share a commit on SQLite. Each is stored if and only if it returns."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event, insert, select
from sqlalchemy.exc import IntegrityError

from grader.store import group_commit
from grader.store.database import UNAVAILABLE
from grader.store.operation import Secret
from grader.store.prepared import Prepared
from tests.support.servers import wait_until

ADD = Prepared(insert(Secret))


def names(database):
    with database.read() as session:
        return set(session.scalars(select(Secret.name)))


def adding(name, value="", then=lambda connection: None):
    def work(connection):
        ADD.change(connection, {"name": name, "value": value})
        then(connection)

    return work


def refuse(connection):
    raise LookupError


def in_one_line(database, *works):
    """What each raised, or else the names that its thread could see on returning."""
    line, may_go = database._group_commit._line._calls, threading.Event()

    def transact(work):
        with database.transaction() as connection:
            may_go.wait()
            work(connection)
        return names(database)

    with ThreadPoolExecutor(len(works)) as pool:
        try:
            calls = []
            for work in works:
                calls.append(pool.submit(transact, work))
                wait_until(lambda: len(line) == len(calls), seconds=10)
        finally:
            may_go.set()
    return [call.exception() or call.result() for call in calls]


def test_those_in_line_share_one_commit_and_a_failure_undoes_only_its_own_work(database):
    sent = []
    event.listen(database.engine, "before_cursor_execute", lambda *call: sent.append(call[2]))
    works = [adding("a"), adding("b", then=refuse), adding("c"), adding("d", then=adding("a"))]
    first, refused, third, doubled, last = in_one_line(database, *works, adding("e"))
    assert first == third == last == {"a", "c", "e"}
    assert isinstance(refused, LookupError) and isinstance(doubled, IntegrityError)
    assert sent.count("COMMIT") == 1


def test_the_first_ones_failure_is_nobody_elses(database):
    refused, second = in_one_line(database, adding("a", then=refuse), adding("b"))
    assert isinstance(refused, LookupError) and second == {"b"}


def test_a_full_disk_fails_all_whose_work_sqlite_has_undone(database):
    def overfill(connection):
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
        try:
            adding("large", "x" * 1_000_000)(connection)
        finally:
            connection.exec_driver_sql("PRAGMA max_page_count = 1000000")

    *undone, later = in_one_line(database, adding("a"), adding("b"), overfill, adding("d"))
    assert all(isinstance(each, UNAVAILABLE) for each in undone)
    assert later == names(database) == {"d"}


def test_a_commit_that_fails_fails_all(database):
    def leave_an_orphan(connection):
        connection.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
        connection.exec_driver_sql("INSERT INTO due_grades VALUES (7, 1, '2030-01-01')")

    outcomes = in_one_line(database, adding("a"), leave_an_orphan, adding("c"))
    assert all(isinstance(each, IntegrityError) for each in outcomes)
    assert in_one_line(database, adding("d")) == [{"d"}]


def test_one_who_waits_too_long_is_told_so_and_holds_nobody_up(database, monkeypatch):
    monkeypatch.setattr(group_commit, "BUSY_SECONDS", 0.05)
    with database.transaction() as connection:
        adding("a")(connection)
        with pytest.raises(UNAVAILABLE), database.transaction():
            pass
    assert in_one_line(database, adding("b")) == [{"a", "b"}]


def test_many_threads_store_exactly_what_they_were_told_is_stored(database):
    def transact(number):
        dice = random.Random(number)
        then = refuse if dice.random() < 0.3 else adding(f"contested {dice.randrange(150)}")
        if dice.random() < 0.1:
            with database.write() as session:
                adding(str(number))(session.connection())
        else:
            with database.transaction() as connection:
                adding(str(number), then=then)(connection)

    with ThreadPoolExecutor(6) as pool:
        errors = [call.exception() for call in [pool.submit(transact, n) for n in range(300)]]
    assert {type(each) for each in errors} == {type(None), LookupError, IntegrityError}
    acknowledged = {str(number) for number, error in enumerate(errors) if not error}
    assert set(filter(str.isdigit, names(database))) == acknowledged
