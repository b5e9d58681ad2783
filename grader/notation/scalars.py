"""Read one number, or a list of eigenvalues."""

import re
from collections import Counter

from grader.notation import grids
from grader.notation.answers import rows_of, says_none, text_of
from grader.notation.arithmetic import Entry
from grader.notation.choices import Choices, only_reading
from grader.notation.commas import comma_leanings
from grader.notation.dialects import plain_text
from grader.notation.errors import MAX_DEGREE, PastLimit, Unreadable, located
from grader.notation.evaluation import Evaluator
from grader.notation.labels import without_name
from grader.notation.names import LETTER
from grader.notation.plain import plain_number
from grader.notation.reader import Reader, finished, real
from grader.notation.values import Complex, TypedComplex, TypedNumber

_LABEL = rf"(?<![\w.])[{LETTER}]+_?[({{]?(?:\d\d?(?:[,/] ?\d\d?){{0,9}})?[)}}]? ?(?:=|->)\s*"
_OF_A_MATRIX = re.compile(r"\w++ ?\(A")
_ITEM = r"(?P<item>(?:[^,;\n\[\]{}=]|(?<=\d),(?=\d)){1,80}?)"
_SHARED = re.compile(rf"(?P<labels>(?:{_LABEL}){{1,20}}+){_ITEM}(?=,(?!\d)|[;\n\]}}]| {_LABEL}|$)")
_TIMES = {"twice": 2, "double": 2, "two": 2, "thrice": 3, "triple": 3, "three": 3, "four": 4}
_IN_WORDS = rf"({'|'.join(_TIMES)})(?: times| root| pole| eigenvalue)?"
_MULTIPLICITY = r"(?:with )?mult(?:iplicity|\.)?"
_REPEATED = re.compile(
    rf" ?\((?:{_IN_WORDS}|(?:x|\*|{_MULTIPLICITY}) ?(\d\d?)|(\d\d?) ?(?:x|\*|times))\)"
    rf"| (?:{_IN_WORDS}|(?:x|{_MULTIPLICITY}) ?(\d\d?))(?=[,;\n\]}}]|$)"
)
_PRODUCT_OR_REPEAT = re.compile(
    r"(?:^|[,;\n\[{]) *+(-?\d++(?:\.\d++)? ?\* ?[2-4]|-?\d++ ?\([2-4]\))(?=[,;\n\]}]|$)"
)
# SymPy gives {value: multiplicity}, and Maxima [[values], [multiplicities]].
_COUNTED = re.compile(r": (\d\d?)(?=,|\}$)")
_TWO_LISTS = re.compile(r"\[\[([^\[\]]++)\], *+\[([1-9](?:, *+[1-9])*+)\]\]")


def read_number(answer: object) -> TypedNumber:
    entry = Reader().scalar(answer)
    return TypedNumber(real(entry), entry.digits, entry.irrational)


def _typed(entry: Entry) -> TypedComplex:
    return TypedComplex(Complex.of(finished(entry)), entry.digits, entry.irrational)


def read_complex_list(answer: object) -> list[TypedComplex]:
    """Read eigenvalues as they are listed. One with ± counts as two, and “none” as none."""
    reader = Reader()
    if not isinstance(answer, list | tuple):
        return _within_limit(_from_text(reader, text_of(answer)))
    values: list[TypedComplex] = []
    cells = [cell for row in rows_of(answer) for cell in row] if answer else []
    for number, cell in enumerate(cells, 1):
        try:
            if plain := plain_number(cell):
                values.append(_typed(Entry(*plain)))
            elif isinstance(cell, str) and re.search(r"±|∓|\+/?-|\\pm", cell):
                values += _from_text(reader, cell)
            else:
                values.append(_typed(reader.scalar(text_of(cell))))
        except Unreadable as error:
            raise located(error, f"Entry {number}") from None
    return _within_limit(values)


def _within_limit(values: list[TypedComplex]) -> list[TypedComplex]:
    if len(values) > MAX_DEGREE:
        raise PastLimit(f"A list may have at most {MAX_DEGREE} values.")
    return values


def _from_text(reader: Reader, text: str) -> list[TypedComplex]:
    if plain := plain_number(text):
        return [_typed(Entry(*plain))]
    from_maxima = "(%o" in text
    text = re.sub(r"(?:, ?| )(?:and|or)\b", ",", plain_text(text).replace("+-", "±"))
    text = without_name(text, "=") if _OF_A_MATRIX.match(text) else text
    text = without_name(_SHARED.sub(_for_each_label, text).strip())
    if says_none(text):
        return []
    if doubt := _PRODUCT_OR_REPEAT.search(text):
        raise Unreadable(f"“{doubt[1][:30]}” could be a product or a repeat. List each value.")
    text = _with_repeats(_with_counts(text, from_maxima))

    def read(choices: Choices) -> list[TypedComplex]:
        tree = reader.tree(text, choices)
        rows = tree[2]
        while len(rows) == len(rows[0]) == 1 and rows[0][0][0] == "group":
            rows = rows[0][0][2]
        if len(rows) > 1 and any(len(row) > 1 for row in rows):
            raise Unreadable("A list is needed, with one kind of separator between its values.")
        value = Evaluator(reader.arithmetic).both_signs(tree)
        if min(grids.size_of(grids.as_grid(value))) > 1:
            raise Unreadable(f"A list is needed, but this is {grids.described(value)}.")
        return list(map(_typed, grids.entries_of(value)))

    return only_reading(read, comma_leanings(text), _in_conjugate_pairs)


def _for_each_label(found: re.Match[str]) -> str:
    """λ1 = λ2 = -3 and λ1,2 = -3 are two values, and λ1,2 = -3 ± j is two already."""
    count = max(1, len(re.findall(r"\d+", found["labels"])))
    item = found["item"]
    copies = max(1, count // 2) if re.search("[±∓]", item) else count
    labelled_next = found.string.startswith(" ", found.end())
    return ", ".join([item] * copies) + "," * labelled_next


def _with_counts(text: str, from_maxima: bool) -> str:
    """Write a tool's multiplicities as “-3 (x2)”. [[-2], [1]] is a column unless Maxima gave it."""
    if lists := _TWO_LISTS.fullmatch(text):
        values, counts = lists[1].split(","), lists[2].split(",")
        if len(values) == len(counts) and (from_maxima or len(values) > 1):
            return ", ".join(f"{v} (x{n.strip()})" for v, n in zip(values, counts, strict=True))
    return _COUNTED.sub(r" (x\1)", text) if text.startswith("{") else text


def _with_repeats(text: str) -> str:
    """Write out “-3 (twice)”."""
    for _ in range(MAX_DEGREE):
        found = _REPEATED.search(text)
        if not found:
            break
        before = text[: found.start()]
        item = re.split(r",(?!\d)|[;\n\[{]", before)[-1]
        given = next(filter(None, found.groups()))
        count = _TIMES.get(given) or int(given)
        if not count or len(item) > 80 or re.search(r"[\dij)]\s+[-+]?\d", item):
            break
        separator = ";" if ";" in text else "\n" if "\n" in text else ", "
        text = before + (separator + item) * (count - 1) + text[found.end() :]
    return text


def _in_conjugate_pairs(values: list[TypedComplex]) -> bool:
    numbers = [typed.value for typed in values]
    return Counter(numbers) == Counter(number.conjugate() for number in numbers)
