"""The student's path, with a real browser and a real server."""

import re
from contextlib import closing
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from grader.courses.opening import open_database
from grader.courses.setting import sets
from grader.courses.taking import extensions
from grader.exercises import bundled_problems
from grader.settings import Settings
from grader.store.base import utc_now
from grader.store.sets import ProblemSet
from tests.support.browser import assert_accessible
from tests.support.clients import session_cookie
from tests.support.servers import Processes, wait_until

PHONE = {"viewport": {"width": 360, "height": 700}, "color_scheme": "dark"}
PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  const options = { clipboardData, bubbles: true, cancelable: true };
  cell.dispatchEvent(new ClipboardEvent("paste", options));
}"""


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    """One database and server for the module. Each test has a course of its own."""
    with closing(open_database(Settings(data_dir=tmp_path_factory.mktemp("data")))) as opened:
        yield opened


@pytest.fixture(scope="module")
def server(database, tmp_path_factory):
    with Processes(tmp_path_factory.mktemp("processes")) as processes:
        yield processes.server(database.settings, jobs=False)


@pytest.fixture
def student(classroom):
    return classroom.enrol()


@pytest.fixture
def sign_in(app, server, student):
    name, value = session_cookie(app, student.user)
    return lambda page: page.context.add_cookies(
        [{"name": name, "value": value, "url": server.url}]
    )


@pytest.fixture
def visit(new_page, server, sign_in):
    def open_at(path, **options):
        page = new_page(**options)
        sign_in(page)
        page.goto(server.url + path)
        return page

    return open_at


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def type_text(page, text):
    page.get_by_label("Text", exact=True).check()
    page.locator("textarea").fill(text)


def expect_state(page, text):
    expect(page.locator("#save-state")).to_have_text(text)


def test_practice_from_the_library_to_the_solution_on_a_dark_phone(visit):
    page = visit("/practice", **PHONE)
    assert_accessible(page)
    page.locator("[value=dual-ackermann]").click()
    page.get_by_label("L, row 2").evaluate(PASTE, "[sqrt(2); 1; 2]")
    expect(page.locator("textarea")).to_have_value("[sqrt(2); 1; 2]")
    page.get_by_label("Grid").check()
    page.get_by_label("L, row 2").evaluate(PASTE, "L =\n  1.50\n  -977\n  1/3")
    expect(page.get_by_label("L, row 1")).to_have_value("1.50")
    expect(page.locator(".reading")).to_contain_text("977")
    page.get_by_label("L, row 3").press("Enter")
    expect(page.locator("#verdict")).to_contain_text("Not correct")
    page.get_by_label("Impossible").check()
    expect(page.get_by_label("L, row 1")).to_be_hidden()
    press(page, "Submit answer")
    expect(page.locator("#verdict")).to_contain_text("Attempt 2")
    page.get_by_label("Impossible").uncheck()
    expect(page.get_by_label("L, row 2")).to_have_value("-977")
    expect(page.locator(".reading")).to_contain_text("977")
    assert_accessible(page)
    page.get_by_role("link", name="Worked solution").click()
    assert_accessible(page)
    page.get_by_role("img").first.scroll_into_view_if_needed()
    page.get_by_role("img").first.evaluate("image => image.decode()")
    press(page, "Another one")
    expect(page.get_by_label("L, row 1")).to_be_empty()


def test_what_is_typed_before_the_script_has_arrived_is_saved(classroom, student, server, visit):
    exam = classroom.publish("exam")
    classroom.start(exam, student)
    page, held = visit("/healthz"), []
    page.route(re.compile(r"/answering\.js"), lambda script: held.append(script))
    page.goto(f"{server.url}/sets/{exam.id}/problems/1", wait_until="commit")
    page.get_by_label("L, row 1").fill("4242")
    wait_until(lambda: page.title() and held)  # Playwright hears of a request only during a call
    held[0].continue_()
    expect(page.locator(".reading")).not_to_be_empty()
    elsewhere = visit(f"/sets/{exam.id}/problems/1")
    expect(elsewhere.get_by_label("L, row 1")).to_have_value("4242")
    assert elsewhere.evaluate("draft.typedAt === Number(form.dataset.typedAt)"), "saved on opening"


def test_an_exam_survives_a_lost_connection_and_a_change_of_device(
    database, classroom, student, visit
):
    exam = classroom.publish("exam", ["dual-ackermann"] * 2, access_code="otter")
    page = visit(f"/my/courses/{classroom.course.id}")
    assert_accessible(page)
    page.get_by_role("link", name="Sample exam").click()
    assert_accessible(page)
    page.get_by_label("Access code").fill("otter")
    press(page, "Start")
    expect(page.get_by_role("timer")).to_contain_text("1:29:")
    first, second = (task.instance.solution["L"] for task in classroom.start(exam, student)[1])

    page.context.set_offline(True)
    type_text(page, first)
    expect_state(page, "Not saved")
    press(page, "Submit answer")
    expect(page.locator("#refusal")).to_contain_text("not submitted")
    assert_accessible(page)
    context, address = page.context, page.url
    page.close()
    context.set_offline(False)
    page = context.new_page()
    page.goto(address)
    expect(page.locator("textarea")).to_have_value(first)
    expect_state(page, "Saved")

    page = visit(f"/sets/{exam.id}/problems/1", **PHONE)
    expect(page.locator("textarea")).to_have_value(first)
    press(page, "Problem 2")
    expect(page.get_by_role("heading", level=1)).to_contain_text("2.")
    type_text(page, second)
    press(page, "Review and hand in")
    expect(page.get_by_role("heading", level=1)).to_have_text("Review and hand in")
    assert_accessible(page)
    press(page, "Hand in")
    expect(page.get_by_text("Your answers are stored")).to_be_visible()
    with database.write() as session:
        sets.release(session, session.get_one(ProblemSet, exam.id), None, utc_now())
    page.reload()
    expect(page.get_by_text("20 of 20 points")).to_be_visible()
    assert_accessible(page)


def test_the_countdown_locks_the_form_and_added_time_opens_it(database, classroom, student, visit):
    exam = classroom.publish("exam")
    page = visit("/nowhere")
    assert_accessible(page)
    classroom.start(exam, student, utc_now() - timedelta(minutes=90))
    page.goto(page.url.replace("/nowhere", f"/sets/{exam.id}/problems/1"))
    expect(page.get_by_role("timer")).to_have_text("Time is up")
    expect(page.locator("#answers")).to_have_attribute("inert", "")
    with database.write() as session:
        extensions.add_time(session, classroom.work(exam, student), 10, None, utc_now())
    expect(page.get_by_role("timer")).to_contain_text("9:")
    type_text(page, "1 2 3")
    expect_state(page, "Saved")


def test_an_ended_session_a_double_click_and_a_second_tab_cost_nothing(
    classroom, student, visit, sign_in
):
    homework = classroom.publish("homework")
    classroom.start(homework, student)
    page = visit(f"/sets/{homework.id}/problems/1")
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    page.context.clear_cookies()
    type_text(page, "[977; 1; 2]")
    expect(page.locator("#trouble")).to_contain_text("signed out")
    sign_in(page)
    expect_state(page, "Saved")
    page.get_by_role("button", name="Submit answer").dblclick()
    expect(page.get_by_text("2 attempts left")).to_be_visible()
    other_tab.evaluate("window.dispatchEvent(new Event('focus'))")
    expect(other_tab.locator("textarea")).to_have_value("[977; 1; 2]")
    expect(other_tab.get_by_text("2 attempts left")).to_be_visible()


def test_two_devices_each_keep_the_part_that_they_typed(classroom, student, visit):
    exam = classroom.publish("exam", ["reduced-order"])
    classroom.start(exam, student)
    laptop, phone = (visit(f"/sets/{exam.id}/problems/1") for _ in range(2))
    laptop.context.set_offline(True)
    laptop.locator(".matrix input").first.fill("11")
    expect_state(laptop, "Not saved")
    context, address = laptop.context, laptop.url
    laptop.close()
    phone.locator(".matrix input").last.fill("22")
    expect_state(phone, "Saved")
    context.set_offline(False)
    laptop = context.new_page()
    laptop.goto(address)
    expect(laptop.locator(".matrix input").first).to_have_value("11")
    expect(laptop.locator(".matrix input").last).to_have_value("22")


def test_an_answer_moves_between_the_grid_and_the_text(classroom, student, visit):
    homework = classroom.publish("homework")
    classroom.start(homework, student)
    page = visit(f"/sets/{homework.id}/problems/1")
    for row, text in enumerate(["1.50", "2 -3", "4"], start=1):
        page.get_by_label(f"L, row {row}").fill(text)
    page.get_by_label("Text", exact=True).check()
    expect(page.locator("textarea")).to_have_value("[1.50; (2 -3); 4]")
    page.locator("textarea").fill("[7; 8; 9]")
    page.get_by_label("Grid").check()
    expect(page.get_by_label("L, row 2")).to_have_value("8")


def test_unsent_text_waits_on_the_device_while_a_set_is_unpublished(
    database, classroom, student, visit
):
    exam = classroom.publish("exam")
    classroom.start(exam, student)
    page = visit(f"/sets/{exam.id}/problems/1")
    page.context.route("**/draft", lambda route: route.abort())
    page.get_by_label("L, row 1").fill("977")
    page.on("dialog", lambda dialog: dialog.accept())
    address = page.url
    page.goto(address.replace("problems/1", "hand-in"))
    expect(page.locator("#hand-in")).to_have_attribute("data-confirm", re.compile("not saved"))
    with database.write() as session:
        sets.unpublish(session, session.get_one(ProblemSet, exam.id), None)
    with page.expect_response("**/clock"):
        page.context.unroute("**/draft")
    with database.write() as session:
        sets.publish(session, session.get_one(ProblemSet, exam.id), None, utc_now())
    page.goto(address)
    expect(page.get_by_label("L, row 1")).to_have_value("977")


def test_without_a_script_an_answer_outlives_an_expired_form(classroom, student, visit, sign_in):
    homework = classroom.publish("homework")
    _, (task,) = classroom.start(homework, student)
    page = visit(f"/sets/{homework.id}/problems/1", java_script_enabled=False)
    page.get_by_label("L, row 1").fill("977")
    page.get_by_label("L, row 1").press("Enter")
    expect(page.get_by_text("Not readable yet")).to_be_visible()
    type_text(page, task.instance.solution["L"])
    sign_in(page)  # a new session, in which the form's token is void
    press(page, "Submit answer")
    expect(page.get_by_text("Not saved.")).to_be_visible()
    press(page, "Try again")
    expect(page.locator("#verdict")).to_contain_text("Correct")
    expect(page.get_by_text("2 attempts left")).to_be_visible()


def test_no_kinds_statement_feedback_or_solution_overflows_a_phone(
    classroom, student, visit, server
):
    one_of_each = {problem.kind: slug for slug, problem in sorted(bundled_problems().items())}
    problem_set = classroom.publish("practice", one_of_each.values())
    page = visit("/", **PHONE)
    for position, kind in enumerate(one_of_each, start=1):
        classroom.answer(problem_set, student, position=position)
        for view in ("", "/solution"):
            reply = page.goto(f"{server.url}/sets/{problem_set.id}/problems/{position}{view}")
            page.evaluate("document.fonts.ready")
            width = page.evaluate("document.documentElement.scrollWidth")
            assert (reply.status, width) == (200, PHONE["viewport"]["width"]), (kind, view)
            assert "\\" not in page.locator("main").inner_text(), (kind, view)
    assert len(one_of_each) == 10
