"""The tests' own libraries must not hide one that the product forgot to declare."""

import ast
import subprocess
import sys
from importlib.metadata import packages_distributions, requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import grader
from tests.support.servers import environment_for


def installed_with(name):
    needs = map(Requirement, requires(name) or [])
    always = [need for need in needs if not need.marker or need.marker.evaluate({"extra": ""})]
    return {canonicalize_name(name)}.union(*(installed_with(need.name) for need in always))


def imported_packages():
    for file in Path(grader.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_a_plain_install_brings_every_library_that_the_product_imports():
    declared, homes = installed_with("grader"), packages_distributions()
    outside = set(imported_packages()) - sys.stdlib_module_names - {"grader", "psycopg"}
    assert "flask" in outside
    assert {each for each in outside if canonicalize_name(homes[each][0]) not in declared} == set()


def test_the_optional_postgres_driver_is_not_needed_on_sqlite(settings):
    script = (
        "import sys; sys.modules['psycopg'] = None\n"
        "from grader.cli.serve import connected\n"
        "from grader.server.app import load_app\n"
        "with connected() as database:\n"
        "    print(load_app(database.settings).test_client().get('/healthz').status_code)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment_for(settings))
    assert printed.split() == [b"200"]
