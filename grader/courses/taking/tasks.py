"""A task is an issued instance together with the way that it is to be marked."""

from dataclasses import dataclass, field
from functools import lru_cache
from weakref import WeakValueDictionary

from grader import exercises
from grader.courses.errors import Refused
from grader.exercises.model import Answer, Answers, Instance, Json, Marks, Policy, Reading

# Five times what the reader accepts, so that an over-long answer is still kept and explained.
MOST_CHARACTERS = 50_000

_loaded: WeakValueDictionary[str, Instance] = WeakValueDictionary()


def _shared(data: str) -> Instance:
    return _loaded.get(data) or _loaded.setdefault(data, exercises.load_instance(data))


# Marking builds a lot on an instance. Pages that only show one must not push those out.
_load = lru_cache(maxsize=64)(_shared)
_load_to_mark = lru_cache(maxsize=512)(_shared)


@dataclass(frozen=True)
class Task:
    id: int
    public_id: str
    data: str = field(repr=False)
    stored_policy: Json = field(default_factory=dict)
    position: int = 1
    round: int = 1
    points: float = 1

    @property
    def instance(self) -> Instance:
        return _load(self.data)

    @property
    def policy(self) -> Policy:
        return Policy(**self.stored_policy)

    def read(self, name: str, answer: Answer) -> Reading:
        return exercises.read_part(_load_to_mark(self.data), name, answer, self.policy)

    def grade(self, answers: Answers) -> Marks:
        return exercises.grade(_load_to_mark(self.data), answers, self.policy)

    def given(self, answers: Answers) -> dict[str, Answer]:
        """The answers that are not blank. Refuses unknown parts and more text than we store."""
        names = [part.name for part in self.instance.parts]
        for name, answer in answers.items():
            if name not in names:
                raise Refused(f"There is no part “{name[:40]}”. The parts are {', '.join(names)}.")
            if len(_text(answer)) > MOST_CHARACTERS:
                raise Refused(f"The answer to {name} is over {MOST_CHARACTERS:,} characters long.")
        return {name: answer for name, answer in answers.items() if not is_blank(answer)}


def is_blank(answer: Answer) -> bool:
    return not _text(answer).strip()


def _text(answer: Answer) -> str:
    return answer if isinstance(answer, str) else " ".join(cell for row in answer for cell in row)
