"""What an earlier release stored still opens, and what it offered is still there."""

import gzip
import json
from contextlib import closing
from importlib.metadata import version

import pytest
from sqlalchemy import select

from grader import exercises
from grader.courses.opening import open_database
from grader.courses.sample_course import INSTRUCTOR_EMAIL
from grader.store.archives import unpack
from grader.store.backups import scratch_database
from grader.store.copying import copy_rows, tables_of
from grader.store.database import Database
from grader.store.migrate import migrate, revision_of
from grader.store.restoring import restore
from grader.store.sets import ProblemVersion
from grader.store.work import IssuedInstance
from tests.releases import record
from tests.support.databases import both_databases

VERSIONS = sorted(file.parent.name for file in record.RELEASES.glob("*/promised.json"))


@pytest.fixture(params=VERSIONS)
def release(request):
    return record.RELEASES / request.param


@pytest.fixture
def promised(release):
    return json.loads((release / "promised.json").read_text())


@pytest.fixture
def opened(release, settings):
    """On SQLite the release's own file, opened in place; on PostgreSQL its backup, restored."""
    archive = release / "grader.sqlite3.gz"
    if settings.database_url:
        restore(archive, settings)
    else:
        settings.data_dir.mkdir()
        settings.sqlite_file.write_bytes(gzip.decompress(archive.read_bytes()))
    with closing(open_database(settings)) as database:
        yield database


def test_this_release_is_recorded():
    assert version("grader") in VERSIONS


def test_no_migration_route_or_flag_has_changed_or_gone(promised, app):
    assert promised["migrations"].items() <= record.migration_digests().items()
    assert set(promised["routes"]) <= set(record.routes(app))
    assert set(promised["flags"]) <= set(record.flags())


@both_databases
def test_the_database_opens_whole_and_its_people_get_in(opened, promised, new_app):
    counts = record.row_counts(opened)
    assert [table for table, rows in promised["rows"].items() if counts[table] < rows] == []
    assert record.students_work(opened) == promised["work"]

    app = new_app(opened)
    app.config["WTF_CSRF_ENABLED"] = False
    client = app.test_client()
    client.post(
        "/sign-in", data={"email": INSTRUCTOR_EMAIL, "password": promised["sample_password"]}
    )
    assert "Sample Student 20" in client.get("/teach/1/gradebook").text
    bearer = {"Authorization": f"Bearer {promised['sample_token']}"}
    assert len(client.get("/api/v1/courses", headers=bearer).json["items"]) == 1


@pytest.mark.parametrize("backend", ["postgresql"])
def test_a_postgres_database_of_the_first_release_is_migrated_in_place(settings, tmp_path):
    first = record.RELEASES / VERSIONS[0]
    with scratch_database(tmp_path / "first") as stored, closing(Database(settings)) as database:
        unpack(first / "grader.sqlite3.gz", stored.settings.sqlite_file)
        with stored.engine.connect() as source:
            migrate(database, revision_of(source))
            with database.write() as session:
                copy_rows(source, session.connection(), [each.name for each in tables_of(source)])
    with closing(open_database(settings)) as upgraded:
        promised = json.loads((first / "promised.json").read_text())
        assert record.students_work(upgraded) == promised["work"]


def test_each_stored_problem_draws_as_it_did_and_its_instance_is_graded_and_explained(opened):
    with opened.read() as session:
        one_of_each = select(ProblemVersion.source, IssuedInstance).join(IssuedInstance)
        stored = session.execute(one_of_each.where(IssuedInstance.sitting_id.is_(None))).all()
    assert len(stored) >= 24
    for source, issued in stored:
        instance = exercises.load_instance(issued.data)
        again = exercises.draw(exercises.parse_problem(source), issued.seed)
        assert (again.fields, again.solution) == (instance.fields, instance.solution)
        assert exercises.grade(instance, instance.solution).score == 1, instance.problem
        assert exercises.worked_solution(instance)
