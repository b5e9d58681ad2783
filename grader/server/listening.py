"""Runs a WSGI application on granian."""

import errno
import gc
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from wsgiref.types import WSGIApplication

from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.http import HTTP1Settings
from granian.log import LogLevels

from grader.courses.errors import Refused
from grader.server.gateway import Gateway
from grader.server.orphans import end_with_parent

THREADS_PER_WORKER = 4
CONNECTIONS_PER_WORKER = 4096
SECONDS_TO_STOP = 20
SECONDS_IDLE = 30  # then a connection is closed; the manual's proxy gives it up sooner
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def default_workers() -> int:
    """One more than there are cores, to use the time in which another waits for the disk."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min((cores or 1) + 1, 4)


def check_address(host: str, port: int) -> tuple[str, int]:
    """The numeric address, with a free port in place of 0.

    Granian opens its port for sharing, so a second server would silently take half the requests.
    """
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0])  # IPv4 first
        with socket.create_server(address, family=family) as probe:
            return probe.getsockname()[0], probe.getsockname()[1]
    except (socket.gaierror, UnicodeError) as error:
        raise Refused(f"--host {host} is not a name or an address that we can find.") from error
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Refused(
                f"Port {port} is in use. Stop what is using it, or choose another with --port."
            ) from error
        reason = os.strerror(error.errno or 0)
        raise Refused(f"Cannot listen on {host}, port {port}: {reason}.") from error


def local_url(host: str, port: int) -> str:
    host = _EVERY_ADDRESS.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def listen(
    load: Callable[[], WSGIApplication],
    host: str,
    port: int,
    workers: int,
    when_ready: Callable[[], None],
) -> None:
    """Serve until SIGTERM or Ctrl-C, then finish the requests in hand. Each worker calls `load`."""
    allow_many_connections()
    server = Granian(
        "grader",
        address=host,
        port=port,
        interface=Interfaces.ASGINL,
        http=HTTPModes.http1,
        http1_settings=HTTP1Settings(header_read_timeout=1000 * SECONDS_IDLE),
        websockets=False,
        workers=workers,
        backlog=CONNECTIONS_PER_WORKER,
        backpressure=CONNECTIONS_PER_WORKER,
        respawn_failed_workers=True,
        workers_kill_timeout=SECONDS_TO_STOP,
        log_level=LogLevels.error,
        log_dictconfig={"handlers": {}, "loggers": {"_granian": {"propagate": True}}},
    )
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        # Granian would take a closed terminal as an order to reload, and keep the port.
        server.on_startup(lambda: signal.signal(signal.SIGHUP, server.signal_handler_interrupt))
    threading.Thread(target=_await_port, args=[host, port, when_ready], daemon=True).start()
    server.serve(target_loader=partial(_load_in_worker, load), wrap_loader=False)


def _load_in_worker(load: Callable[[], WSGIApplication]) -> Gateway:
    end_with_parent()
    application = load()
    # Otherwise each full collection walks every library, and all requests wait for it.
    gc.freeze()
    gc.set_threshold(20_000)  # a page makes thousands of objects, and frees them itself
    return Gateway(application, THREADS_PER_WORKER)


def _await_port(host: str, port: int, when_ready: Callable[[], None]) -> None:
    while True:
        time.sleep(0.02)
        # No name is looked up here: a fork in the middle of that could hang the child.
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            if probe.connect_ex((_EVERY_ADDRESS.get(host, host), port)) == 0:
                return when_ready()


def allow_many_connections() -> None:
    """The usual limit of 1,024 open files is less than one large class."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 2 * CONNECTIONS_PER_WORKER
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
