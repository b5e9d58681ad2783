"""Real nginx, running the block that the manual gives."""

import re
import shutil
import subprocess
from pathlib import Path

from tests.support.needs import require
from tests.support.servers import is_listening, wait_until

MANUAL = Path(__file__).parents[2] / "docs" / "deployment.md"
SUB_PATH = "/control"

SURROUNDINGS = """
daemon off;
master_process off;
pid nginx.pid;
error_log stderr;
events {{}}
http {{
    {scratch_folders}
    {block}
}}
"""


def manuals_block():
    return re.search(r"```nginx\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]


def start_nginx(processes, folder, port, upstreams):
    """Each of `upstreams` is a port, with any parameters of nginx's `server` after it."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    require(nginx and shutil.which("openssl"), "nginx and openssl")
    block = manuals_block()
    for theirs, ours in {
        "server 127.0.0.1:8000;": " ".join(f"server 127.0.0.1:{n};" for n in upstreams),
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/ssl/grader": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        assert theirs in block
        block = block.replace(theirs, ours)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(SURROUNDINGS.format(block=block, scratch_folders=scratch))
    _make_certificate(folder)
    process = processes.run([nginx, "-p", folder, "-c", folder / "nginx.conf"])
    wait_until(lambda: is_listening(port) or process.popen.poll() is not None)
    assert process.popen.poll() is None, process.log()


def _make_certificate(folder):
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1"
    files = "-keyout key.pem -out certificate.pem"
    subprocess.run(f"{command} {files}".split(), cwd=folder, check=True, capture_output=True)
