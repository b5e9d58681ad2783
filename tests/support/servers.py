"""Real `grader` processes, which end with the test that started them."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from datetime import timedelta

import pytest
from sqlalchemy import update

from grader.store.base import utc_now
from grader.store.operation import Job


def wait_until(condition, seconds=120):
    """The first true value of `condition()`."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, f"still waiting after {seconds} s"
        time.sleep(0.03)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def expire_leases(database):
    """Spare a test the wait for a killed worker's leases to lapse."""
    with database.write() as session:
        lapsed = utc_now() - timedelta(seconds=1)
        session.execute(update(Job).where(Job.state == "running").values(leased_until=lapsed))


def environment_for(settings):
    ours = {
        f"GRADER_{name.upper()}": "" if value is None else str(value) for name, value in settings
    }
    return {**os.environ, **ours}


class Process:
    """A program and its children, with all their output in one file."""

    def __init__(self, command, log_file, **options):
        self._log_file = log_file
        with log_file.open("wb") as output:
            self.popen = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                **options,
            )
        self.pid = self.popen.pid
        self._killed = False

    def log(self):
        return self._log_file.read_text()

    def events(self):
        return [json.loads(line) for line in re.findall(r"(?m)^{.*}$", self.log())]

    def wait_for(self, pattern):
        def printed():
            has_ended = self.popen.poll() is not None
            match = re.search(pattern, self.log())
            assert match or not has_ended, f"it ended early:\n{self.log()}"
            return match

        return wait_until(printed)

    def wait_until_serving(self):
        address = self.wait_for(r"(?s)Serving on.*?(http://127\.0\.0\.1:(\d+))\n(?!.*Listening)")
        self.url, self.port = address[1], int(address[2])
        return self

    def _group(self):
        """The id, resident kB and state of it and of each child, even after it has died."""
        listing = subprocess.check_output(["ps", "-A", "-o", "pgid=,pid=,rss=,stat="], text=True)
        rows = (line.split() for line in listing.splitlines())
        return [
            (int(pid), int(kb), state) for pgid, pid, kb, state in rows if int(pgid) == self.pid
        ]

    def children(self):
        """Their resident memory in kB, by process id."""
        return {pid: kb for pid, kb, _ in self._group() if pid != self.pid and kb}

    def all_have_ended(self):
        # A zombie ("Z") keeps its ports and locks for as long as it has other threads ("l").
        return all(state[0] == "Z" and "l" not in state for *_, state in self._group())

    def freeze(self):
        """From now on it takes connections, and answers none."""
        os.killpg(self.pid, signal.SIGSTOP)

    def stop(self):
        """Ask it to stop, and return its exit status."""
        self.popen.terminate()
        return self.popen.wait(60)

    def kill(self):
        """kill -9, children included."""
        if not self._killed:
            self._killed = True
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
            wait_until(self.all_have_ended)
        self.popen.wait()


class Processes:
    def __init__(self, folder):
        self._folder = folder
        self._started = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self._started:
            process.kill()

    def run(self, command, **options):
        log_file = self._folder / f"process-{len(self._started)}.log"
        self._started.append(Process(command, log_file, **options))
        return self._started[-1]

    def start(self, settings, *arguments):
        command = [sys.executable, "-m", "grader", *arguments]
        return self.run(command, env=environment_for(settings))

    def server(self, settings, *flags, port=0, jobs=True, workers=1):
        flags = (*flags, f"--port={port}", f"--workers={workers}", *["--no-worker"] * (not jobs))
        return self.start(settings, "serve", *flags).wait_until_serving()

    def worker(self, settings):
        worker = self.start(settings, "worker")
        worker.wait_for("the job worker is ready")
        return worker


@pytest.fixture
def processes(settings, tmp_path_factory):
    # It asks for `settings` so that the processes end before their database is dropped.
    with Processes(tmp_path_factory.mktemp("processes")) as started:
        yield started


@pytest.fixture
def live_server(database, processes):
    """`grader serve`, with its job worker, on the `database` fixture's database."""
    return processes.server(database.settings)
