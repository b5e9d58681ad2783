"""Two servers and two job workers that share one PostgreSQL and nothing else, behind nginx."""

import io
import re
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from grader.store.database import Database
from tests.lti.campus import Campus
from tests.lti.strict.connection import connect
from tests.lti.strict.platform import StrictPlatform
from tests.lti.strict.visitor import Visitor
from tests.operation.nginx import SUB_PATH, start_nginx
from tests.operation.students import hidden_fields
from tests.support.servers import free_port, wait_until

pytestmark = pytest.mark.parametrize("backend", ["postgresql"])


@pytest.fixture
def site(settings, processes, tmp_path):
    """All four start together on an empty database."""
    port = free_port()
    url = f"https://127.0.0.1:{port}{SUB_PATH}"
    shared = {"public_url": url, "proxies": 1, "lti_allow_loopback": True}

    def on_own_machine(name, *command):
        machine = settings.model_copy(update=shared | {"data_dir": tmp_path / "disks" / name})
        return processes.start(machine, *command)

    serve = ("serve", "--port=0", "--workers=1", "--no-worker")
    servers = [on_own_machine(name, *serve) for name in "ab"]
    workers = [on_own_machine(name, "worker") for name in "cd"]
    start_nginx(processes, tmp_path, port, [each.wait_until_serving().port for each in servers])
    for worker in workers:
        worker.wait_for("the job worker is ready")
    database = Database(settings.model_copy(update=shared))
    yield SimpleNamespace(url=url, servers=servers, workers=workers, database=database)
    database.close()


def server_of(site, reply):
    [server] = [each for each in site.servers if reply.headers["X-Request-ID"] in each.log()]
    return server


def launch_across_servers(site, campus, student):
    """nginx takes the servers in turn, but the platform's request for our keys may take a turn."""
    for _ in range(5):
        login = student.get(campus.login_url("student-1"))
        began_on = server_of(site, [*login.history, login][-2])
        while server_of(site, student.get(f"{site.url}/healthz")) is not began_on:
            pass
        page = student.submit(login, "state").raise_for_status()
        if server_of(site, page.history[0]) is not began_on:
            return page
    pytest.fail("no launch ended on the other server")


def check_links_keep_to_the_sub_path(site, client, page):
    links = re.findall(r'(?:href|src|action|data-url)="(/[^"]*)"', page.text)
    assert links and all(link.startswith(f"{SUB_PATH}/") for link in links)
    assets = [link for link in links if "/static/" in link]
    assert assets and all(client.get(page.url.join(link)).is_success for link in assets)


def download_sheets(site, campus, teacher):
    teacher.launch(campus.teacher_url())
    paper = teacher.get(f"{site.url}/teach/{campus.course.id}/sets/{campus.problem_set.id}/paper")
    check_links_keep_to_the_sub_path(site, teacher, paper)
    progress = teacher.post(paper.url, data=hidden_fields(paper) | {"document": "sheets"})
    wait_until(lambda: teacher.get(f"{progress.url}/file").is_success)
    downloads = [teacher.get(f"{progress.url}/file") for _ in range(4)]
    return {server_of(site, each): each.content for each in downloads}


def test_any_request_may_reach_either_server(site, tmp_path):
    with StrictPlatform(site.url) as lms, Visitor() as student, Visitor() as teacher:
        connect(site.database, lms.registration())
        campus = Campus(site.database, lms)
        page = launch_across_servers(site, campus, student)
        check_links_keep_to_the_sub_path(site, student, page)
        assert all(cookie.secure for cookie in student.jar)

        downloads = download_sheets(site, campus, teacher)
        first, second = (downloads[server] for server in site.servers)
        assert first == second
        assert "student-1" in PdfReader(io.BytesIO(first)).pages[0].extract_text()
        assert sum(worker.log().count("(print) done") for worker in site.workers) == 1

        assert {each["level"] for p in site.servers + site.workers for each in p.events()} == {
            "info"
        }
        site.servers[0].kill()
        site.workers[0].kill()
        _, [task] = campus.start(campus.problem_set, campus.members()["student-1"])
        typed = {"answer.L": task.instance.solution["L"]}
        assert student.post(page.url, data=hidden_fields(page) | typed).is_success
        wait_until(lambda: lms.score("student-1") == 1)
    assert not (tmp_path / "disks").exists()
