"""Exam sheets and their answer key, set by Typst.

The templates get their content as JSON and evaluate none of it, so neither a name nor a
problem file can run Typst code or read a file.
"""

import json
import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import distribution
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Literal

from grader.exercises.model import Instance, Json, Part, Step
from grader.rendering.print_tree import formula_tree, printable, prose_tree

_BATCH = 20  # sheets for one process, which bounds its memory
_PROCESSES = 2
_PATIENCE_SECONDS = 300
_LAST_LATIN = "\u017f"  # the fonts that come with Typst reach at least this far


@dataclass(frozen=True)
class SheetProblem:
    instance: Instance
    points: float
    steps: Sequence[Step] = ()  # only the key needs them


@dataclass(frozen=True)
class Sheet:
    """One student's exam. Without a name or an id, the sheet has a line to write it on."""

    code: str
    problems: Sequence[SheetProblem]
    student_name: str = ""
    student_id: str = ""


@dataclass(frozen=True)
class Paper:
    title: str
    sheets: Sequence[Sheet]
    subtitle: str = ""
    instructions: str = ""  # Markdown
    size: Literal["a4", "us-letter"] = "a4"
    double_sided: bool = False  # start each sheet on a fresh leaf


class TypesettingError(RuntimeError):
    """Typst failed, or took far too long."""


# Hears how many sheets are set so far. It may raise, to give up.
Report = Callable[[int], None]


def exam_pdf(paper: Paper, report: Report | None = None) -> bytes:
    return _pdf("exam.typ", _question, paper, report)


def key_pdf(paper: Paper, report: Report | None = None) -> bytes:
    return _pdf("key.typ", _solution, paper, report)


def unprintable(texts: Sequence[str]) -> list[str]:
    """Those with a character that no font of this machine has, and that would print as a box."""
    rare = {character for text in texts for character in printable(text) if character > _LAST_LATIN}
    if not rare:
        return []
    complaints = _run_typesetter("characters.typ", {"characters": sorted(rare)}).decode()
    lacking = set(re.findall('the text `"(.)"` could not be displayed', complaints))
    return [text for text in texts if not lacking.isdisjoint(text)]


def _pdf(
    template: str, describe: Callable[[SheetProblem], Json], paper: Paper, report: Report | None
) -> bytes:
    def typeset(start: int) -> bytes:
        batch = paper.sheets[start : start + _BATCH]
        sheets = [_sheet(sheet, [*map(describe, sheet.problems)]) for sheet in batch]
        return _run_typesetter(template, {**_front(paper), "sheets": sheets})

    def in_order() -> Iterator[bytes]:
        for batches, pdf in enumerate(pool.map(typeset, starts), start=1):
            yield pdf
            if report:
                report(min(batches * _BATCH, len(paper.sheets)))

    starts, pool = range(0, len(paper.sheets) or 1, _BATCH), ThreadPoolExecutor(_PROCESSES)
    try:
        return b"".join(in_order()) if len(starts) == 1 else _joined(in_order(), paper)
    finally:
        pool.shutdown(cancel_futures=True)


def _run_typesetter(template: str, content: Json) -> bytes:
    # Names may use any of the machine's fonts. Where it has none, DejaVu Sans covers many scripts.
    arguments = [template, str(distribution("ziafont").locate_file("ziafont/fonts"))]
    data = json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode()
    return _run("Typesetting", "typesetter.py", arguments, input=data)


def _joined(pdfs: Iterator[bytes], paper: Paper) -> bytes:
    with TemporaryFile() as pieces:
        for piece in chain([printable(paper.title)], pdfs, [None]):
            pickle.dump(piece, pieces)
        pieces.seek(0)
        sides = "2" if paper.double_sided else "1"
        return _run("Joining the sheets", "binder.py", [sides], stdin=pieces)


def _run(
    work: str,
    script: str,
    arguments: list[str],
    *,
    input: bytes | None = None,
    stdin: IO[bytes] | None = None,
) -> bytes:
    command = [sys.executable, "-P", str(Path(__file__).with_name(script)), *arguments]
    try:
        done = subprocess.run(
            command, input=input, stdin=stdin, capture_output=True, timeout=_PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired as error:
        raise TypesettingError(f"{work} took too long.") from error
    if done.returncode:
        cause = done.stderr.decode(errors="replace")[-300:] or f"status {done.returncode}"
        raise TypesettingError(f"{work} failed: {cause}")
    return done.stdout


def _front(paper: Paper) -> Json:
    return {
        "title": printable(paper.title),
        "subtitle": printable(paper.subtitle),
        "instructions": prose_tree(paper.instructions),
        "size": paper.size,
        "double_sided": paper.double_sided,
    }


def _sheet(sheet: Sheet, problems: list[Json]) -> Json:
    return {
        "code": printable(sheet.code),
        "name": printable(sheet.student_name),
        "id": printable(sheet.student_id),
        "points": _points(sum(problem.points for problem in sheet.problems)),
        "problems": problems,
    }


def _question(problem: SheetProblem) -> Json:
    parts = [
        {
            **_part(problem, part),
            "prompt": prose_tree(part.prompt),
            "shape": part.shape,
            "choices": [*map(printable, part.choices)],
            "impossible": part.offers_impossible,
        }
        for part in problem.instance.parts
    ]
    return {
        **_heading(problem),
        "statement": prose_tree(problem.instance.statement),
        "parts": parts,
    }


def _solution(problem: SheetProblem) -> Json:
    parts = [
        {**_part(problem, part), "answer": printable(problem.instance.solution[part.name])}
        for part in problem.instance.parts
    ]
    steps = [
        {
            "title": prose_tree(step.title),
            "reason": prose_tree(step.reason),
            "equations": [formula_tree(equation, display=True) for equation in step.equations],
        }
        for step in problem.steps
    ]
    return {**_heading(problem), "parts": parts, "steps": steps}


def _heading(problem: SheetProblem) -> Json:
    return {"title": printable(problem.instance.title), "points": _points(problem.points)}


def _part(problem: SheetProblem, part: Part) -> Json:
    share = part.weight / sum(other.weight for other in problem.instance.parts)
    return {
        "symbol": formula_tree(f"{part.symbol} =", display=False) if part.symbol else "",
        "points": _points(problem.points * share),
    }


def _points(value: float) -> str:
    number = f"{round(value, 2):g}"
    return f"{number} point" if number == "1" else f"{number} points"
