"""Prose with its formulas taken out.

The statements of one problem differ only in their formulas, so one parse of the Markdown can serve
the whole class.
"""

import re
from typing import NamedTuple

GAP = "\ue000"
_FORMULA = re.compile(r"^\$\$\n(?P<block>[^$\n]+)\n\$\$$|\$(?P<inline>[^$\n]+)\$", re.MULTILINE)
# With any of these about, a formula's own characters could change how the Markdown is read.
_ENTANGLING = re.compile(rf"[`|<\r\0{GAP}]|\][(:\[]|\\\$")


class Skeleton(NamedTuple):
    text: str  # with a `GAP` in place of each formula
    formulas: list[str]
    kinds: tuple[str, ...]  # the type of token that each gap must turn out to be


def skeleton_of(text: str) -> Skeleton | None:
    if _ENTANGLING.search(text):
        return None
    formulas, kinds = [], []

    def gap(match: re.Match[str]) -> str:
        formulas.append((match["block"] or match["inline"]).strip())
        kinds.append("math_block" if match["block"] else "math_inline")
        return f"$$\n{GAP}\n$$" if match["block"] else f"${GAP}$"

    return Skeleton(_FORMULA.sub(gap, text), formulas, tuple(kinds))
