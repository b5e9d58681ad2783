import os
import re
import signal
from urllib.parse import urlencode

import httpx
import pytest

from grader.settings import Settings
from tests.operation.contents import run
from tests.operation.nginx import MANUAL
from tests.operation.students import gain, stored_answers
from tests.support.servers import is_listening, wait_until


def pids_of(process, event):
    return [each["pid"] for each in process.events() if each["event"] == event]


def test_a_first_start_migrates_prints_a_working_link_and_holds_its_port(settings, processes):
    server = processes.server(settings)
    link = server.wait_for(r"http://\S+token=(\S+)\n")
    with httpx.Client(trust_env=False) as client:
        assert client.get(link[0].strip()).status_code == 200
        assert client.get(f"{server.url}/healthz").json() == {"status": "ok"}

    second = processes.start(settings, "serve", f"--port={server.port}")
    assert second.popen.wait(60) == 1
    assert second.log().startswith(f"Error: Port {server.port} is in use.")

    server.wait_for("the job worker is ready")
    assert not any(file.stat().st_mode & 0o077 for file in settings.data_dir.iterdir())
    os.killpg(server.pid, signal.SIGINT)  # as Ctrl-C does
    assert server.popen.wait(60) == 0
    assert server.log().count(link[1]) == 1
    assert {each["level"] for each in server.events()} == {"info"}


def test_a_request_in_hand_is_finished_before_the_server_stops(live_server, classroom, seat):
    student = seat(live_server.url, classroom.publish())
    text = gain(student.task, 5)
    body = urlencode(student.fields | {"answer.L": text}).encode()

    def slowly():
        yield body[:10]
        live_server.wait_for("the job worker is ready")
        httpx.get(f"{live_server.url}/healthz", trust_env=False)
        live_server.popen.terminate()
        wait_until(lambda: not is_listening(live_server.port))
        yield body[10:]

    headers = {
        "Content-Type": "application/x-www-form-urlencoded",
        "Content-Length": str(len(body)),
    }
    assert student.client.post(student.page, content=slowly(), headers=headers).status_code == 303
    assert live_server.popen.wait(60) == 0
    assert stored_answers(classroom.database) == [(student.task.id, text)]


def test_killed_children_are_replaced_and_none_outlives_a_killed_parent(live_server):
    def health():
        try:
            return httpx.get(f"{live_server.url}/healthz", trust_env=False).is_success
        except httpx.TransportError:
            return False

    assert health()
    live_server.wait_for("the job worker is ready")
    [worker], [web] = (pids_of(live_server, e) for e in ("the job worker is ready", "request"))
    assert os.getpriority(os.PRIO_PROCESS, worker) > os.getpriority(os.PRIO_PROCESS, web)
    for child in (worker, web):
        os.kill(child, signal.SIGKILL)
    wait_until(lambda: len(pids_of(live_server, "the job worker is ready")) == 2)
    wait_until(health)

    live_server.popen.kill()
    live_server.popen.wait()
    wait_until(live_server.all_have_ended)
    assert not is_listening(live_server.port)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("GRADER_PUBLIC_URL", "exams.example.edu", "GRADER_PUBLIC_URL"),
        ("GRADER_PUBLIC_URL", "https://exams.example.edu/?a=b", "an address like"),
        ("GRADER_PUBLIC_URL", "ftp://exams.example.edu", "an address like"),
        ("GRADER_PROXIES", "yes", "GRADER_PROXIES"),
        ("GRADER_DATABASE_URL", "mysql://user:hunter2@127.0.0.1/db", "postgresql://"),
    ],
)
def test_a_bad_setting_is_named(settings, name, value, message):
    result = run(settings, "worker", **{name: value})
    assert result.exit_code == 1 and message in result.output
    assert "hunter2" not in result.output and result.output.count("\n") == 1


def test_the_manual_lists_every_setting():
    listed = re.findall(r"^\| `GRADER_(\w+)`", MANUAL.read_text(), re.MULTILINE)
    assert {name.lower() for name in listed} == set(Settings.model_fields)
