"""Prose and formulas as plain trees for templates/content.typ: a string, or [tag, child, ...].

Translating LaTeX into Typst source would mean evaluating an author's text. A tree is only data.
"""

import re
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from markdown_it.tree import SyntaxTreeNode

from grader.rendering.formula import Lines, broken, parse
from grader.rendering.prose import MARKDOWN

Tree = str | list[Any]

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = dict.fromkeys(map(ord, "\u2061\u2062\u2063\u2064\ufe00\ufe01"))
_FITS_ANY_PAGE = 40  # characters
_BLOCKS = frozenset(("em", "strong", "heading", "blockquote", "bullet_list", "ordered_list"))
_LAYOUTS = frozenset(("msub", "msup", "msubsup", "mfrac", "mroot", "munder", "mover", "munderover"))
_WRAPPERS = frozenset(("msqrt", "mphantom", "menclose"))
_ACCENTS = {
    "ˆ": "\u0302", "\u0302": "\u0302", "˜": "\u0303", "\u0303": "\u0303", "~": "\u0303",
    "˙": "\u0307", "¨": "\u0308", "¯": "\u0304", "ˇ": "\u030c", "˘": "\u0306",
    "→": "\u20d7", "\u20d7": "\u20d7", "´": "\u0301", "`": "\u0300",
}  # fmt: skip
_STRETCHED = {
    ("mover", "\u0332"): "overline",
    ("munder", "\u0332"): "underline",
    ("mover", "⏞"): "overbrace",
    ("munder", "⏟"): "underbrace",
}


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


@lru_cache(maxsize=128)
def prose_tree(markdown: str) -> Tree:
    return _prose(SyntaxTreeNode(MARKDOWN.parse(printable(markdown))))


def _prose(node: SyntaxTreeNode) -> Tree:
    children = [_prose(child) for child in node.children]
    match node.type:
        case "text":
            return node.content
        case "softbreak":
            return " "
        case "math_inline" | "math_inline_double" | "math_block":
            return formula_tree(node.content.strip(), display=node.type != "math_inline")
        case "code_inline" | "code_block" | "fence":
            return ["code", node.content]
        case "hardbreak" | "hr":
            return ["linebreak"]
        case "table":
            rows = [row for section in node.children for row in section.children]
            return ["table", *([*map(_prose, row.children)] for row in rows)]
        case "paragraph" if node.next_sibling:
            return ["row", *children, ["parbreak"]]
    return [node.type, *children] if node.type in _BLOCKS else _row(children)


@lru_cache(maxsize=256)
def formula_tree(latex: str, display: bool) -> Tree:
    root = parse(printable(latex), display)
    if root is None:
        return ["code", printable(latex)]
    if not display:
        return ["inline", _nodes(root)]
    return ["equation", _lines(broken(root)) if _may_overflow(root) else _line(root)]


def _lines(lines: Lines) -> Tree:
    return ["pieces", *map(_lines, lines)] if isinstance(lines, list) else _line(lines)


def _line(row: Element) -> Tree:
    return ["fitted" if _may_overflow(row) else "display", _nodes(row)]


def _may_overflow(node: Element) -> bool:
    return _width(node) > _FITS_ANY_PAGE


def _width(node: Element) -> int:
    """Roughly, in characters."""
    if node.tag == "mtable":
        columns = zip(*([_width(cell) + 1 for cell in row] for row in node), strict=False)
        return sum(map(max, columns))
    widths = [*map(_width, node)]
    return max(widths) if node.tag == "mfrac" else sum(widths) + len(node.text or "")


def _row(children: list[Tree]) -> Tree:
    children = [child for child in children if child]
    return children[0] if len(children) == 1 else ["row", *children] if children else ""


def _nodes(parent: Element) -> Tree:
    return _row([_node(node) for node in parent])


def _node(node: Element) -> Tree:
    text = (node.text or "").translate(_INVISIBLE)
    match node.tag:
        case "mi" if len(text) > 1 or node.get("mathvariant") == "normal":
            return ["upright", text]
        case "mo" if node.get("form") == "infix":
            # Typst sets a leading sign close, and spaces a leading relation on its right only.
            return [
                "row",
                ["space", 0.25],
                ["symbol", text],
                ["space", 0.25] if text in "+−±∓" else "",
            ]
        case "mo" if node.text == "\u2061" and "0.1" in node.get("lspace", ""):
            return ["space", 1 / 6]
        case "mi" | "mo" if len(text) == 1:
            return ["symbol", text]
        case "mi" | "mo" | "mn" | "mtext":
            return text
        case "mspace":
            width = re.fullmatch(r"(\d+(?:\.\d+)?)em", node.get("width", ""))
            return ["space", min(float(width[1]), 10)] if width else ""
        case "mtable":
            return _table(node)
        case "mrow" if _is_fenced(node):
            return ["fenced", _nodes(node)]
        case "mover" | "munder" if decorated := _decorated(node):
            return decorated
        case "mfrac" if node.get("linethickness") == "0":
            return ["matrix", [[_node(child)] for child in node], "center", [], []]
    if node.tag in _LAYOUTS:
        return [node.tag, *map(_node, node)]
    return [node.tag, _nodes(node)] if node.tag in _WRAPPERS else _nodes(node)


def _is_fenced(row: Element) -> bool:
    return len(row) > 2 and all(
        end.tag == "mo" and end.get("stretchy") != "false" for end in (row[0], row[-1])
    )


def _decorated(node: Element) -> Tree:
    mark = node[1].text or ""
    if line := _STRETCHED.get((node.tag, mark)):
        return [line, _node(node[0])]
    return (
        ["accent", _node(node[0]), _ACCENTS[mark]]
        if node.get("accent") and mark in _ACCENTS
        else ""
    )


def _table(table: Element) -> Tree:
    rows = [[_nodes(cell) for cell in row] for row in table]
    if not any(rows):
        return ""
    styles = [[cell.get("style", "") for cell in row] for row in table]
    if table.get("displaystyle") == "true":
        return ["aligned", *rows]
    widest = max(styles, key=len)
    across = [index for index, row in enumerate(styles) if index and "border-top" in "".join(row)]
    down = [index for index, style in enumerate(widest[:-1], 1) if "border-right" in style]
    return ["matrix", rows, "left" if "text-align: left" in widest[0] else "center", across, down]
