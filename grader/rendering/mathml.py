"""LaTeX as MathML that wraps on a narrow screen and needs no inline style."""

from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element

from grader.rendering.formula import Lines, broken, is_wide, parse

_KEPT_ATTRIBUTES = {
    "accent", "accentunder", "displaystyle", "form", "largeop", "linethickness", "lspace",
    "mathvariant", "maxsize", "minsize", "movablelimits", "notation", "rspace", "scriptlevel",
    "stretchy", "symmetric", "width",
}  # fmt: skip
# The content security policy forbids the style attributes that math_core writes.
_CLASS_FOR_STYLE = {
    "text-align: right": "right",
    "text-align: left": "left",
    "padding-right: 0": "tight-right",
    "padding-left: 0": "tight-left",
    "padding-left:1em": "indented",
    "border-top": "rule-above",
    "border-bottom": "rule-below",
    "border-left": "rule-left",
    "border-right": "rule-right",
}


@lru_cache(maxsize=512)
def mathml(latex: str, display: bool = False) -> str:
    """Typeset a formula. Faulty LaTeX is shown as it was written."""
    root = parse(latex, display)
    if root is None:
        return f"<code>{escape(latex)}</code>"
    lines = _lines(broken(root), display)
    return f'<span class="equation">{lines}</span>' if display else lines


def _lines(lines: Lines, display: bool) -> str:
    if isinstance(lines, list):
        groups = (_lines(group, display) for group in lines)
        return "".join(f'<span class="unbroken">{group}</span>' for group in groups)
    style = ' displaystyle="true"' if display else ""
    markup = f"<math{style}>{''.join(map(_markup, lines))}</math>"
    scrolls_alone = not display and is_wide(list(lines))
    return f'<span class="formula">{markup}</span>' if scrolls_alone else markup


def _markup(node: Element) -> str:
    inside = _escaped(node.text) if node.text else ""
    if len(node):
        inside += "".join(map(_markup, node))
    tag, attributes = node.tag, node.items()
    if tag[0] != "m":  # the link of an \eqref
        return inside
    return f"<{tag}{_attributes(*attributes) if attributes else ''}>{inside}</{tag}>"


_escaped = lru_cache(maxsize=1024)(escape)


@lru_cache(maxsize=256)
def _attributes(*given: tuple[str, str]) -> str:
    kept = {name: value for name, value in given if name in _KEPT_ATTRIBUTES}
    style = dict(given).get("style", "")
    if classes := [name for rule, name in _CLASS_FOR_STYLE.items() if rule in style]:
        kept["class"] = " ".join(classes)
    return "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
