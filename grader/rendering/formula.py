"""LaTeX read into a MathML tree, and the places where that tree may break across lines.

The page and the PDF are both built from this tree, so they accept the same LaTeX.
"""

import re
from collections.abc import Callable
from html import unescape
from xml.etree.ElementTree import Element, ParseError, fromstring

from math_core import LatexError, LatexToMathML

# Neighbouring nodes, or groups of them that each stay on one line where there is room.
Lines = Element | list["Lines"]

_CONVERTER = LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)
_HTML_ENTITY = re.compile(r"&(?!amp;|lt;|gt;|quot;)[A-Za-z]+;")
_DEEPEST = 60
_SHORT = 16  # characters: anything shorter fits any line
_RELATIONS = frozenset("=≈⇒⟹⇔⟺≤≥<>≠")
_TALL = frozenset(("mtable", "mfrac", "munder", "munderover"))
_SIGNS = frozenset("+−±∓")
_NESTING: dict[str | None, int] = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def parse(latex: str, display: bool) -> Element | None:
    """Return the <math> element, or None if the LaTeX is faulty."""
    try:
        markup = _CONVERTER.convert_with_local_state(latex, displaystyle=display)
        root = fromstring(_HTML_ENTITY.sub(_character, markup))
    except (LatexError, ParseError, UnicodeError):
        return None
    if markup.count("<") > _DEEPEST and _too_deep(root):
        return None
    for row in root.iter("mrow"):
        _relax_fences(row)
    return root


def _character(entity: re.Match[str]) -> str:
    return unescape(entity[0])


def _too_deep(root: Element) -> bool:
    level = [root]
    for _ in range(_DEEPEST):
        level = [child for node in level for child in node]
        if not level:
            return False
    return True


def _relax_fences(row: Element) -> None:
    """A bracket that may stretch is set as wide as its largest size, which looks loose."""
    if len(row) > 2 and not any(node.tag in _TALL for node in row.iter()):
        for end in (row[0], row[-1]):
            if _is_operator(end, frozenset("()[]")):
                end.set("stretchy", "false")


def is_wide(nodes: list[Element]) -> bool:
    row = _row(nodes)
    return _has_table(row) or len("".join(row.itertext())) > _SHORT


def _row(nodes: list[Element]) -> Element:
    row = Element("math")
    row.extend(nodes)
    return row


def broken(root: Element) -> Lines:
    """Break at \\quad first, then before relations, then before terms and matrix factors."""
    return _broken(list(root), (_after_gap, _before_relation, _before_term))


_Rule = Callable[[list[Element], Element], bool]


def _broken(nodes: list[Element], rules: tuple[_Rule, ...]) -> Lines:
    if not rules or not is_wide(nodes):
        return _row(nodes)
    parts = _split(nodes, rules[0])
    for continuation in parts[1:]:
        if _is_operator(continuation[0], _RELATIONS | _SIGNS):
            continuation[0].set("form", "infix")  # it keeps its spacing: it is not a sign
    groups = [_broken(part, rules[1:]) for part in parts]
    return groups if len(groups) > 1 else groups[0]


def _split(nodes: list[Element], breaks: _Rule) -> list[list[Element]]:
    groups: list[list[Element]] = [[]]
    depth = 0
    for node in nodes:
        if groups[-1] and depth <= 0 and breaks(groups[-1], node):
            groups.append([])
        groups[-1].append(node)
        base = node[0] if node.tag in ("msup", "msub", "msubsup") else node  # as in (s + 1)²
        if base.tag == "mo":
            depth += _NESTING.get(base.text, 0)
    return groups


def _after_gap(before: list[Element], node: Element) -> bool:
    return before[-1].tag == "mspace" and before[-1].get("width") in ("1em", "2em")


def _before_relation(before: list[Element], node: Element) -> bool:
    if not _is_operator(node, _RELATIONS):
        return False
    return is_wide(before) or any(_is_operator(other, _RELATIONS) for other in before)


def _before_term(before: list[Element], node: Element) -> bool:
    if _is_operator(node, _SIGNS):
        return before[-1].tag != "mo" or _is_operator(before[-1], frozenset(")]"))
    return _has_table(node) and _has_table(before[-1])


def _is_operator(node: Element, symbols: frozenset[str]) -> bool:
    return node.tag == "mo" and node.text in symbols


def _has_table(node: Element) -> bool:
    return next(node.iter("mtable"), None) is not None
