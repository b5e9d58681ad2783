"""`grader serve` and `grader worker`."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import click

from grader.cli.connecting import connected, plain_errors, read_settings
from grader.courses.people.accounts import first_start_token
from grader.courses.people.one_time_links import path_of
from grader.server.allocation import keep_memory_tight
from grader.server.background import SupervisedWorker, work
from grader.server.listening import check_address, default_workers, listen, local_url
from grader.server.logs import configure_logging
from grader.settings import DEFAULT_PORT, Settings
from grader.store.base import utc_now
from grader.store.database import Database

Banner = Callable[[Database, str], str]

port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=DEFAULT_PORT,
    show_default=True,
    help="The port to listen on; 0 picks a free one.",
)
host_option = click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on; 0.0.0.0 lets other machines in.",
)


@click.command()
@port_option
@host_option
@click.option(
    "--workers",
    type=click.IntRange(1, 256),
    help="Web processes.  [default: one more than the cores, up to 4]",
)
@click.option("--no-worker", is_flag=True, help="Leave background jobs to `grader worker`.")
def serve(port: int, host: str, workers: int | None, no_worker: bool) -> None:
    """Migrate the database, then serve the site and run its background jobs.

    The data is kept in GRADER_DATA_DIR, or in the PostgreSQL that GRADER_DATABASE_URL names.
    Behind a proxy, set GRADER_PUBLIC_URL and GRADER_PROXIES.
    """
    serve_until_stopped(
        read_settings(), host=host, port=port, workers=workers, with_worker=not no_worker
    )


@click.command()
def worker() -> None:
    """Run background jobs without serving pages.

    Jobs are regrades, PDFs, closing exams on time and sending grades to an LMS. `grader serve`
    has a worker of its own unless it is given --no-worker. Any number may run.
    """
    keep_memory_tight()
    with connected() as database:
        settings = database.settings
    with plain_errors():
        work(settings)


def serve_until_stopped(
    settings: Settings,
    *,
    host: str = "127.0.0.1",
    port: int = DEFAULT_PORT,
    workers: int | None = None,
    with_worker: bool = True,
    banner: Banner | None = None,
) -> None:
    """Migrate and serve. The banner is given the site's address, and printed once that answers."""
    keep_memory_tight()
    configure_logging(settings)
    with plain_errors():
        host, port = check_address(host, port)
    with connected(settings) as database:
        greeting = (banner or _usual_banner)(database, settings.public_url or local_url(host, port))
    if settings.public_url:
        greeting += f"\nListening on {local_url(host, port)}"
    with ExitStack() as children:
        if with_worker:
            children.enter_context(SupervisedWorker(settings))
        # Only now, to keep the pages out of the job worker's memory.
        from grader.server.app import load_app

        greet = partial(click.echo, greeting)
        listen(partial(load_app, settings), host, port, workers or default_workers(), greet)


def _usual_banner(database: Database, url: str) -> str:
    lines = [f"Serving on {url}", f"Data: {database.location}"]
    if token := first_start_token(database, utc_now()):
        lines += ["Open this link to create the administrator's account:", url + path_of(token)]
    return "\n".join(lines)
