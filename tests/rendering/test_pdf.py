import io
import json
from dataclasses import replace

import pytest
from pypdf import PdfReader

from grader import exercises
from grader.exercises.model import Instance, Part, Step
from grader.rendering import pdf
from grader.rendering.pdf import Paper, Sheet, SheetProblem, exam_pdf, key_pdf, unprintable
from grader.rendering.print_tree import formula_tree, prose_tree

PARTS = (
    Part("L", "Find the gain.", "L", 3, shape=(2, 1), offers_impossible=True),
    Part("seen", "Is it observable?", "", 1, choices=("yes", "no")),
)
INSTANCE = Instance(
    "p", 0, "k", "Pendulum", "A plant.", PARTS, {}, {"L": "[4711; 2]", "seen": "no"}, {}
)
PROBLEM = SheetProblem(INSTANCE, 10, [Step("Match", "Coefficients agree.", ("l_1 = 4711",))])


def pages_of(file):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(file)).pages]


def paper_with(problem=PROBLEM, name="Sample Student 01"):
    return Paper("Midterm", [Sheet("K7-Q2", [problem], name, "0042")])


def test_a_sheet_says_whose_it_is_and_what_each_part_is_worth_but_gives_no_answer():
    (page,) = pages_of(exam_pdf(paper_with()))
    for words in ("Midterm", "K7-Q2", "Sample Student 01", "0042", "7.5 points", "Impossible"):
        assert words in page
    assert "4711" not in page


def test_the_key_has_the_answers_and_the_steps():
    (page,) = pages_of(key_pdf(paper_with()))
    for words in ("answer key", "K7-Q2", "[4711; 2]", "Coefficients agree."):
        assert words in page


def test_a_name_is_printed_as_it_is_in_any_script():
    (page,) = pages_of(exam_pdf(paper_with(name='Иван Γιώργος #panic("x") $ *a* \0\ud800')))
    assert 'Иван Γιώργος #panic("x") $ *a*' in page


def test_names_that_would_print_as_boxes_are_found():
    in_no_font = ["Sample \U0001e4d0\U0001e4d1", "\U0001e4d1"]
    assert unprintable(["Иван Γιώργος", *in_no_font, "Zoë"]) == in_no_font


@pytest.mark.parametrize("wrapper", ["{}", r"$\text{{{}}}$", "$${}$$", "`{}`"])
def test_typst_code_in_a_statement_is_printed_and_not_run(wrapper):
    statement = wrapper.format(r'] \#read("key.typ")')
    problem = SheetProblem(replace(INSTANCE, statement=statement), 1)
    (page,) = pages_of(exam_pdf(paper_with(problem)))
    assert "answer key" not in page
    assert "#" in page


def test_every_layout_that_latex_allows_can_be_printed():
    formulas = [
        r"\dot{\hat x} \tilde A \bar y \vec v \overline{3} \underline{x} \underbrace{a}_{b}",
        r"\sqrt[3]{2} \sqrt{} \binom{1}{2} \sum_{k=0}^{n} \lim_{t \to 0} \boxed{x} \phantom{-} x''",
        r"\left. \frac{}{1} \right| {}^{2} \big( \xrightarrow{a} \not= \mathbb{R} \hspace{-9em}",
        r"\left[\begin{array}{|c|c|}\hline 1 & 2 \\ \hline 3 \\ \hline\end{array}\right]",
        r"\begin{aligned} a &= b \\ &= \end{aligned} \begin{cases} a & b \end{cases}",
        r"\begin{bmatrix}\end{bmatrix} \begin{pmatrix} & \\ 1 \end{pmatrix} \nosuchcommand",
        r"\begin{bmatrix}\end{bmatrix} \begin{pmatrix} & \\ 1 \end{pmatrix} \hat{} \mathrm{} ",
        r"\begin{bmatrix}" + " & ".join(["123456789"] * 20) + r"\end{bmatrix}",
    ]
    prose = (
        "# Title\n\n> quote\n\n1. one\n2.\n\n- *a* **b**\n\n|a|b|\n|-|-|\n|1||\n\n---\n\n    code"
    )
    statement = prose + "".join(f"\n\n$${each}$$" for each in formulas) + "\n\nThe end."
    problem = SheetProblem(replace(INSTANCE, statement=statement), 1)
    assert "The end." in " ".join(pages_of(exam_pdf(paper_with(problem))))


def test_a_large_class_keeps_its_order_and_each_sheet_starts_a_leaf():
    sheets = [Sheet(f"CODE{number:02}", [PROBLEM]) for number in range(23)]
    progress = []
    pages = pages_of(exam_pdf(Paper("Midterm", sheets, double_sided=True), report=progress.append))
    assert progress == [20, 23]
    assert all(sheet.code in page for sheet, page in zip(sheets, pages[::2], strict=True))
    assert not any(pages[1::2])


def test_a_failure_to_join_the_sheets_names_its_cause(monkeypatch):
    monkeypatch.setattr(pdf, "_run_typesetter", lambda *_: b"not a PDF")
    with pytest.raises(
        pdf.TypesettingError, match=r"(?s)Joining the sheets failed.*PdfStreamError"
    ):
        exam_pdf(Paper("Midterm", [Sheet("K7-Q2", [PROBLEM])] * 21))


def test_every_bundled_problem_prints_with_its_solution():
    instances = [exercises.draw(problem, 1) for problem in exercises.bundled_problems().values()]
    problems = [SheetProblem(each, 10, exercises.worked_solution(each)) for each in instances]
    paper = Paper("Library", [Sheet("ALL", problems)])
    for file in (exam_pdf(paper), key_pdf(paper)):
        # Only the end is read: extracting formulas takes far longer than setting them.
        ending = "".join(page.extract_text() for page in PdfReader(io.BytesIO(file)).pages[-3:])
        assert f"Problem {len(problems)}." in ending


def test_no_latex_of_a_bundled_problem_reaches_the_paper_as_text():
    # Not read from the PDF: pypdf takes a piece of a tall brace, glyph 0x5C, for a backslash.
    for problem in exercises.bundled_problems().values():
        instance = exercises.draw(problem, 1)
        steps = exercises.worked_solution(instance)
        prose = [instance.statement, *(part.prompt for part in instance.parts)]
        prose += [text for step in steps for text in (step.title, step.reason)]
        trees = [formula_tree(each, display=True) for step in steps for each in step.equations]
        printed = json.dumps([*trees, *map(prose_tree, prose)], ensure_ascii=False)
        assert "\\\\" not in printed, problem.id
        assert "$" not in printed, problem.id
