"""`grader print` and `grader mark`: exams on paper."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import click
from click.core import ParameterSource

from grader import exercises, tables
from grader.cli.connecting import connected, plain_errors
from grader.cli.following import follow
from grader.courses.paper.answer_table import read_answer_table, template
from grader.courses.paper.loose_sheets import MOST_SHEETS, LooseExam
from grader.courses.progress import Report
from grader.exercises.library import bundled_problem
from grader.exercises.toml import LONGEST_FILE
from grader.jobs.printing import SHEETS_PER_FILE, Printing, font_warning, start_printing, typeset
from grader.jobs.set_jobs import set_of
from grader.rendering.pdf import Paper, TypesettingError
from grader.store.base import LARGEST_ID

MOST_PROBLEMS = 20
LOOSE_ONLY = ("count", "seed", "title", "points", "table")
NEW_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)

seed_option = click.option(
    "--seed",
    help="Any text that students cannot guess; another gives other sheets.  "
    "[default: a secret of this installation]",
)
points_option = click.option(
    "--points",
    type=click.IntRange(1, 1000),
    default=10,
    show_default=True,
    help="For each problem.",
)


@click.command("print")
@click.argument("problem_ids", metavar="[ID]...", nargs=-1)
@click.option("--out", required=True, type=NEW_FILE, help="The PDF to write.")
@click.option("--count", type=click.IntRange(1, MOST_SHEETS), default=1, help="How many sheets.")
@click.option("--key", is_flag=True, help="Write the answer key instead of the sheets.")
@click.option("--title", default="Exam", show_default=True, help="The heading of each sheet.")
@points_option
@seed_option
@click.option("--table", type=NEW_FILE, help="Also write an empty .xlsx or .csv for `grader mark`.")
@click.option("--set", "set_id", type=click.IntRange(1, LARGEST_ID), help="Print a course's set.")
@click.option("--part", default=1, help=f"With --set: which {SHEETS_PER_FILE} students.")
@click.option("--size", type=click.Choice(["a4", "us-letter"]), default="a4", show_default=True)
@click.option("--double-sided", is_flag=True, help="Start each sheet on a fresh leaf.")
@click.pass_context
def print_exam(context: click.Context, /, out: Path, set_id: int | None, **options: Any) -> None:
    """Write exam sheets as a PDF, each with its own numbers and a sheet code.

    An ID is a problem of the library or a TOML file. The same command always gives the same
    sheets, so a second run with --key gives their key. With --set instead, each student on the
    roster gets a sheet, and the answers are entered in the browser.

    \b
    Example:
      grader print dual-ackermann reduced-order --count 30 --out exam.pdf
      grader print dual-ackermann reduced-order --count 30 --out key.pdf --key
    """
    printing = Printing(*(options.pop(name) for name in ("key", "size", "double_sided", "part")))
    if bool(options["problem_ids"]) == bool(set_id):
        raise click.UsageError("Name some problems (see `grader problems`), or else give --set.")
    for name in LOOSE_ONLY if set_id else ("part",):
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
            raise click.UsageError(
                f"--{name} cannot be used {'with' if set_id else 'without'} --set."
            )
    for path in filter(None, (out, options["table"])):
        if not path.parent.is_dir():
            raise click.UsageError(f"There is no folder {path.parent}.")
    _write(out, _of_set(set_id, printing) if set_id else _loose(printing, **options))


@click.command("mark")
@click.argument("problem_ids", metavar="ID...", nargs=-1, required=True)
@click.option("--answers", required=True, type=click.File("rb"), help="The filled-in table.")
@points_option
@seed_option
def mark(problem_ids: Sequence[str], answers: BinaryIO, points: int, seed: str | None) -> None:
    """Grade the answers to sheets from `grader print ID...`, and print the points as CSV.

    Give the same problems and seed as for printing. `grader print --table` writes the table.
    """
    exam = _exam(problem_ids, seed, points)
    with plain_errors():
        rows = exam.mark(read_answer_table(answers.read(tables.MAX_BYTES + 1)))
    click.echo(tables.write_csv(rows), nl=False)


def _of_set(set_id: int, printing: Printing) -> bytes:
    with connected() as database:
        with database.write() as session:
            job = start_printing(session, set_of(session, {"set_id": set_id}), printing, None)
        job = follow(database, job.id, "Printing")
    if (parts := job.result["parts"]) > 1:
        click.echo(f"This is part {printing.part} of {parts}: see --part.", err=True)
    if warning := job.result["warning"]:
        click.echo(warning, err=True)
    return job.file or b""


def _loose(
    printing: Printing,
    problem_ids: Sequence[str],
    count: int,
    title: str,
    points: int,
    seed: str | None,
    table: Path | None,
) -> bytes:
    exam, sheets = _exam(problem_ids, seed, points), []
    with _progress(2 * count) as report:
        for sheet in islice(exam.sheets(), count):
            sheets.append(sheet)
            report(len(sheets), 2 * count)
        file = typeset(Paper(title, []), sheets, printing, report)
    if warning := font_warning([title]):
        click.echo(warning, err=True)
    if exam.repeats:
        click.echo(f"These problems vary too little: {exam.repeats} sheets repeat.", err=True)
    if table and table.suffix.lower() == ".xlsx":
        _write(table, tables.write_xlsx({"Answers": template(sheets)}, for_text=True))
    elif table:
        _write(table, tables.write_csv(template(sheets)))
    return file


@contextmanager
def _progress(steps: int) -> Iterator[Report]:
    with click.progressbar(length=steps, label="Printing", file=sys.stderr) as bar:
        try:
            yield lambda done, total: bar.update(done - bar.pos)
        except (TypesettingError, OSError, exercises.ProblemFileError) as error:
            raise click.ClickException(str(error)) from error


def _exam(problem_ids: Sequence[str], seed: str | None, points: int) -> LooseExam:
    if len(problem_ids) > MOST_PROBLEMS:
        raise click.UsageError(f"A sheet has at most {MOST_PROBLEMS} problems.")
    problems = [_problem(name) for name in problem_ids]
    if seed is None:
        with connected() as database:
            seed = database.secret("paper")
    return LooseExam(problems, seed, points)


def _problem(name: str) -> exercises.Problem:
    try:
        if not name.lower().endswith(".toml"):
            return bundled_problem(name)
        with Path(name).open("rb") as file:
            return exercises.parse_problem(file.read(LONGEST_FILE + 1))
    except OSError as error:
        raise click.ClickException(f"Cannot read {name}: {error.strerror}.") from None
    except exercises.ProblemFileError as error:
        raise click.ClickException(f"{name}: {error}") from None
    except LookupError as error:
        raise click.ClickException(str(error)) from None


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from None
    click.echo(f"Wrote {path}", err=True)
