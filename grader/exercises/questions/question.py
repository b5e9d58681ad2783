"""A question, the marking of one answer to it, and a student's work so far."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from grader.exercises.model import Answer, Json, Reading
from grader.exercises.setting import Digits
from grader.marking.properties import Finding
from grader.notation import Unreadable

Credits = Mapping[str, float]


@dataclass(frozen=True)
class Marked:
    result: Json
    value: Any = None  # as read, for later parts to build on


def part_result(verdict: str, message: str, digits: Digits, **more: Any) -> Json:
    """Return the fields that `Marks` promises for every part."""
    return {
        "verdict": verdict,
        "score": float(verdict == "correct"),
        "exact": False,
        "mistake": None,
        "digits": digits,
        "read_as": None,
        "eigenvalues": [],
        "message": message,
        "answered": True,
        "carried_forward": False,
        "target_eigenvalues": [],
        "read_as_latex": "",
    } | more


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    prompt: str
    symbol: str = ""
    hint: str = ""
    shape: tuple[int, int] | None = None
    choices: tuple[str, ...] = ()
    offers_impossible: bool = False
    # The solution as a student could type it, and as LaTeX. Marking needs neither.
    written: Callable[[], tuple[str, str]]
    second_chances: "tuple[Callable[[Work], Question | None], ...]" = ()
    own_version: "Callable[[Work], Question | str] | None" = None

    @property
    def solution(self) -> str:
        return self.written()[0]

    @property
    def solution_latex(self) -> str:
        return self.written()[1]

    @abstractmethod
    def read(self, answer: Answer) -> Reading:
        """Say how an answer is read, in a way that depends on nothing secret."""

    @abstractmethod
    def mark(self, answer: Answer, credits: Credits) -> Marked: ...

    def following(self, rebuild: "Callable[[Work], Question | None]") -> Self:
        """Also accept what follows from the student's earlier answers. Calls add up."""
        return replace(self, second_chances=(*self.second_chances, rebuild))

    def based_on(self, rebuild: "Callable[[Work], Question | str]") -> Self:
        """Judge against the student's own earlier choice, or say why that cannot be done."""
        return replace(self, own_version=rebuild)


@dataclass(frozen=True)
class Read:
    value: Any
    plain: Any  # JSON
    latex: str
    warning: str = ""


@dataclass(frozen=True, kw_only=True)
class PropertyQuestion(Question):
    """A reader, and a check of what it read."""

    digits: Digits
    reader: Callable[[Answer], Read]
    check: Callable[[Any], Finding]

    def read(self, answer: Answer) -> Reading:
        try:
            read = self.reader(answer)
        except Unreadable as error:
            return Reading(False, message=str(error))
        return Reading(True, read.latex, read.warning)

    def mark(self, answer: Answer, credits: Credits) -> Marked:
        try:
            read = self.reader(answer)
        except Unreadable as error:
            return Marked(part_result("unreadable", str(error), self.digits))
        finding = self.check(read.value)
        result = part_result(
            "correct" if finding.correct else "incorrect",
            finding.message,
            self.digits,
            score=1.0 if finding.correct else credits.get(finding.mistake or "", 0.0),
            exact=finding.exact,
            mistake=finding.mistake,
            read_as=read.plain,
            read_as_latex=read.latex,
        )
        return Marked(result, read.value)


@dataclass
class Work:
    """The parts marked so far. It notes which of them a later part draws on."""

    marked: dict[str, Marked] = field(default_factory=dict)
    # The question that each answer was judged against, once the student's choices are known.
    in_force: dict[str, Question] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def get(self, name: str) -> Any:
        """Return an answer as read, or None if there is none to build on."""
        value = self.marked[name].value if name in self.marked else None
        if value is not None:
            self.used.add(name)
        return value

    def is_right(self, name: str) -> bool:
        """Whether an answer is right in itself, not merely carried forward."""
        return self.earned(name) and not self.marked[name].result["carried_forward"]

    def earned(self, name: str) -> bool:
        return name in self.marked and self.marked[name].result["verdict"] == "correct"

    def mistake(self, name: str) -> str | None:
        return self.marked[name].result["mistake"] if name in self.marked else None
