import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.rendering.prose import MARKDOWN, block_html, inline_html
from grader.rendering.skeletons import GAP

HOSTILE = [
    "<script>alert(1)</script>",
    "<img src=x onerror=alert(1)>",
    "![a](https://example.org/a.png)",
    "[a](javascript:alert(1))",
    "[a](data:text/html,x)",
    "<javascript:alert(1)>",
    r"$\text{<script>}$",
    r"$$\href{javascript:a}{b}$$",
    '$$x$$ ("><script>)',
    '```"><script>\n<script>\n```',
    "|a|\n|-:|\n|<script>|",
]
ACTIVE = re.compile(r"<(script|img)|<[^>]* (style|id|src|on\w+)=|<[^>]*href=\"(?!https://)")


@pytest.mark.parametrize("text", HOSTILE)
def test_no_html_script_or_outside_asset_gets_through(text):
    assert not ACTIVE.search(block_html(text) + inline_html(text))


@given(st.lists(st.sampled_from([*HOSTILE, *'$*`\n\\[]()<>"&', "$$"]), max_size=8).map("".join))
def test_nor_does_any_mixture_of_them(text):
    assert not ACTIVE.search(block_html(text))


def test_stars_and_underscores_in_a_formula_are_not_markdown():
    html = block_html("*Find* $a_1 * b_1 * c$.")
    assert html.count("<em>") == 1
    assert html.count("<msub>") == 2


def test_a_displayed_formula_may_stand_inside_a_paragraph():
    assert 'class="equation"' in block_html("with\n$$x = 1$$\nso that")


def test_links_to_the_web_are_kept():
    assert inline_html("[notes](https://example.org)") == '<a href="https://example.org">notes</a>'


def test_a_heading_never_competes_with_the_title_of_the_page():
    assert block_html("# Plant") == "<h2>Plant</h2>"


def test_a_full_stop_stays_with_its_formula():
    assert inline_html("$x$. So").endswith("</math>.</span> So")


FRAGMENTS = [
    *("$", "$$", "\n", "\n\n", " ", "    ", "$x$", "$-2$.", "$ $", "\n$$\nA = [1]\n$$\n"),
    *("$$\n- x\n$$", "*", "**", "_", "# ", "- ", "1. ", "> ", "---", "~~~", "&amp;", "a", "2"),
    *("[", "]", "(", ")", ":", "`", "|", "<", ">", "\\", "https://a.example", GAP, "&#xe000;"),
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join))
def test_sharing_a_parse_between_statements_changes_no_html(text):
    assert block_html(text) == MARKDOWN.render(text)


def test_statements_that_differ_only_in_formulas_are_parsed_once(monkeypatch):
    statement = "Sample poles at ${}$, with\n\n$$\nA = {}\n$$"
    block_html(statement.format(-1, 5))
    expected = MARKDOWN.render(statement.format(-2, 7))
    monkeypatch.setattr(MARKDOWN, "parse", None)
    assert block_html(statement.format(-2, 7)) == expected
