"""Questions with a few fixed answers."""

from collections.abc import Mapping, Sequence
from typing import Any

from grader.exercises.model import Answer
from grader.exercises.questions.question import PropertyQuestion, Question, Read
from grader.exercises.typeset import text_tex
from grader.marking.properties import check_choice
from grader.notation import Unreadable

YES_AND_NO = {"y": "yes", "true": "yes", "n": "no", "false": "no"}


def choice_question(
    prompt: str, choices: Sequence[str], expected: str, lesson: str = ""
) -> Question:
    """`lesson` is the sentence that a wrong choice is answered with."""
    return _question(prompt, {choice: choice for choice in choices}, expected, lesson, {})


def yes_no_question(prompt: str, expected: bool, lesson: str = "") -> Question:
    values = {"yes": True, "no": False}
    return _question(prompt, values, "yes" if expected else "no", lesson, YES_AND_NO)


def _question(
    prompt: str, values: Mapping[str, Any], expected: str, lesson: str, aliases: Mapping[str, str]
) -> Question:
    forms = {_plain(form): choice for choice in values for form in (choice, text_tex(choice))}
    spellings = {**aliases, **forms}
    names = {value: choice for choice, value in values.items()}

    def reader(answer: Answer) -> Read:
        choice = spellings.get(_plain(str(answer))) if isinstance(answer, str | int) else None
        if choice is None:
            raise Unreadable(f"Answer with one of: {'; '.join(values)}.")
        return Read(values[choice], choice, text_tex(choice))

    return PropertyQuestion(
        prompt=prompt,
        choices=tuple(values),
        written=lambda: (expected, text_tex(expected)),
        digits="exact",
        reader=reader,
        check=lambda value: check_choice(names[value], expected, lesson),
    )


def _plain(text: str) -> str:
    return " ".join(text.replace("−", "-").split()).casefold().rstrip(".!")
