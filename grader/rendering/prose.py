"""Markdown with $LaTeX$ as HTML. Authors are not trusted: no HTML, script or image gets through."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from grader.rendering.mathml import mathml
from grader.rendering.skeletons import GAP, skeleton_of

_STOP = re.compile(r"[.,;:?!)]+")


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.lower().startswith(("https://", "http://", "mailto:"))


MARKDOWN = (
    _Markdown("commonmark", {"html": False})
    .enable("table")
    .disable("image")
    .use(dollarmath_plugin, allow_labels=False, double_inline=True)
)


def _maths(_: Any, tokens: Sequence[Token], index: int, options: Any, env: Any) -> str:
    latex, inline = tokens[index].content.strip(), tokens[index].type == "math_inline"
    if latex == GAP and "gaps" in env:
        env["gaps"].append(tokens[index].type)
        formula = GAP
    else:
        formula = mathml(latex, not inline)
    following = tokens[index + 1] if inline and index + 1 < len(tokens) else None
    if following and following.type == "text" and (stop := _STOP.match(following.content)):
        # Browsers would start a line with the full stop after a formula.
        following.content = following.content[stop.end() :]
        return f'<span class="punctuated">{formula}{stop[0]}</span>'
    return formula


def _heading(_: Any, tokens: Sequence[Token], index: int, *unused: Any) -> str:
    # The page has the h1, and a statement's headings must not skip a level.
    return "<h2>" if tokens[index].nesting > 0 else "</h2>"


def _table(_: Any, tokens: Sequence[Token], index: int, *unused: Any) -> str:
    return '<div class="scroll"><table>' if tokens[index].nesting > 0 else "</table></div>"


def _cell(_: Any, tokens: Sequence[Token], index: int, *unused: Any) -> str:
    token = tokens[index]
    aligned = ' class="number"' if "right" in str(token.attrs.get("style")) else ""
    return f"<{token.tag}{aligned}>"


for _rule, _types in (
    (_maths, ("math_inline", "math_inline_double", "math_block")),
    (_heading, ("heading_open", "heading_close")),
    (_table, ("table_open", "table_close")),
    (_cell, ("th_open", "td_open")),
):
    for _type in _types:
        MARKDOWN.add_render_rule(_type, _rule)


def block_html(text: str) -> str:
    skeleton = skeleton_of(text)
    pieces = skeleton and _around_gaps(skeleton.text, skeleton.kinds)
    if not skeleton or not pieces:
        return _whole_html(text)
    displays = (kind == "math_block" for kind in skeleton.kinds)
    formulas = [*map(mathml, skeleton.formulas, displays), ""]
    return "".join(chain.from_iterable(zip(pieces, formulas, strict=True)))


@lru_cache(maxsize=256)
def _around_gaps(text: str, kinds: tuple[str, ...]) -> list[str] | None:
    """The HTML between the formulas, unless Markdown takes some gap for something else."""
    found: list[str] = []
    pieces: list[str] = MARKDOWN.render(text, {"gaps": found}).split(GAP)
    return pieces if tuple(found) == kinds and len(pieces) == len(kinds) + 1 else None


@lru_cache(maxsize=128)
def _whole_html(text: str) -> str:
    return str(MARKDOWN.render(text))


@lru_cache(maxsize=2048)
def inline_html(text: str) -> str:
    """Render without a paragraph round it, for a label or a heading."""
    return str(MARKDOWN.renderInline(text))
