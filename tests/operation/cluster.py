"""A PostgreSQL server of a test's own, which the test may crash."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.support.needs import require
from tests.support.servers import free_port, wait_until


def _find_programs():
    on_path = [Path(found).resolve()] if (found := shutil.which("initdb")) else []
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    return next((initdb.parent for initdb in on_path + debian), None)


def _ordinary_user():
    """PostgreSQL will not run as root."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


class Cluster:
    def __init__(self, programs, folder):
        self._programs = programs
        self._options = {"cwd": folder, "stdout": subprocess.DEVNULL, **_ordinary_user()}
        self._port = free_port()
        self.url = f"postgresql://postgres@127.0.0.1:{self._port}/postgres"
        if "user" in self._options:
            os.chown(folder, self._options["user"], self._options["group"])
        flags = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run(
            [programs / "initdb", "--no-sync", *flags, "data"], check=True, **self._options
        )

    def start(self):
        flags = ["-D", "data", "-h", "127.0.0.1", "-p", str(self._port), "-k", "", "-F"]
        self._server = subprocess.Popen([self._programs / "postgres", *flags], **self._options)
        wait_until(self._answers)

    def crash(self):
        self._server.send_signal(signal.SIGQUIT)
        self._server.wait()

    def fill_disk(self):
        """No process of the server can write to a file, until it is started again."""
        parent = self._server.pid
        children = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
        for pid in (parent, *children):  # a child may have ended meanwhile
            subprocess.run(["prlimit", "--fsize=0", f"--pid={pid}"], **self._options)

    def _answers(self):
        assert self._server.poll() is None, "PostgreSQL did not start"
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True


@contextmanager
def own_cluster():
    programs = _find_programs()
    require(programs, "PostgreSQL's initdb")
    # Other users cannot enter pytest's own folders.
    with tempfile.TemporaryDirectory() as folder:
        cluster = Cluster(programs, folder)
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.crash()
