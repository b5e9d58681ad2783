import re
from datetime import timedelta

from grader.courses.grades.overrides import override
from grader.courses.setting import sets
from grader.courses.taking.drafts import save_draft
from grader.courses.taking.issuing import issue_to_class
from grader.store.base import utc_now
from grader.store.sets import ProblemSet
from tests.support.databases import both_databases

JSON = {"Accept": "application/json"}
WRONG = "[977; 977; 977]"


def release(database, problem_set):
    with database.write() as session:
        sets.release(session, session.get_one(ProblemSet, problem_set.id), None, utc_now())


def test_a_wrong_gain_gets_its_eigenvalues_beside_those_asked_and_costs_an_attempt(seat_in):
    page = seat_in("homework").post(WRONG).text
    for words in ("Not correct", "Asked for", "Reached", "2 attempts left"):
        assert words in page


def test_unreadable_text_stays_in_its_field_and_costs_nothing(seat_in):
    seat = seat_in("homework")
    reply = seat.post("[1; <2")
    assert reply.status_code == 422
    for page in (reply.text, seat.page()):
        assert "[1; &lt;2</textarea>" in page
        assert "3 attempts left" in page


def test_text_too_long_to_store_is_handed_back(seat_in):
    reply = seat_in("homework").post("7" * 60_000)
    assert reply.status_code == 422
    assert "7" * 60_000 in reply.text


def test_a_double_click_spends_one_attempt(seat_in):
    seat = seat_in("homework")
    seat.post(WRONG, _attempt=1)
    assert "2 attempts left" in seat.post(WRONG, _attempt=1).text


def test_a_second_tab_spends_nothing_and_keeps_its_text(seat_in):
    seat = seat_in("homework")
    seat.post(WRONG, _attempt=1)
    page = seat.post("[1; 2; 3]", _attempt=1).text
    for words in ("Another tab", "2 attempts left", "[1; 2; 3]</textarea>"):
        assert words in page


def test_an_answer_to_replaced_numbers_is_not_marked_against_the_new_ones(seat_in):
    seat = seat_in("practice")
    seat.post("", "/another", _task=seat.task.public_id)
    reply = seat.post(seat.right, _task=seat.task.public_id)
    assert reply.status_code == 409
    assert "verdict" not in seat.page()


def test_the_preview_of_a_right_and_of_a_wrong_answer_differ_only_in_the_numbers(seat_in):
    seat = seat_in("exam")
    right, wrong = (seat.post(text, "/draft", JSON).json for text in (seat.right, WRONG))
    assert right.keys() == wrong.keys() == {"now", "ends", "over", "readings"}
    words = [re.findall("[A-Za-z]+(?![^<]*>)", each["readings"]["L"]) for each in (right, wrong)]
    assert words == [["Read", "as"]] * 2


def test_an_exam_shows_nothing_before_its_release_and_all_after(database, classroom, seat_in):
    seat = seat_in("exam")
    pages = [seat.url, seat.overview, f"/my/courses/{classroom.course.id}"]
    secrets = [f"{seat.url}/solution", f"{seat.url}/pictures/poles.svg"]
    assert "Answer recorded" in seat.post(seat.right).text
    for _ in ("running", "handed in"):
        shown = "".join(map(seat.page, [*pages, f"{seat.overview}/hand-in"]))
        assert not re.search(r"Correct|Reached|10 of 10|Worked solution|verdict success", shown)
        assert {seat.client.get(url).status_code for url in secrets} == {403}
        seat.client.post(f"{seat.overview}/hand-in")
    release(database, seat.problem_set)
    assert "Correct" in seat.page()
    assert all("10 of 10" in seat.page(url) for url in pages[1:])


def test_moving_on_without_a_script_saves_and_handing_in_grades_it(classroom, seat_in):
    seat = seat_in("exam", problems=["dual-ackermann"] * 2)
    assert seat.post(seat.right, _go=2).request.path.endswith("/problems/2")
    review = seat.post("[1; oops", _go="hand-in").text
    assert seat.right in review
    assert review.count("1 answer missing") == 1
    seat.client.post(f"{seat.overview}/hand-in")
    assert classroom.points(seat.problem_set, seat.student) == 10


def test_the_review_says_where_newer_text_will_not_be_graded(seat_in):
    seat = seat_in("exam")
    assert "could not read" not in seat.post(WRONG, _go="hand-in").text
    review = seat.post("[1; oops", _go="hand-in").text
    for words in (WRONG, "could not read", "[1; oops"):
        assert words in review


def test_an_answer_after_the_end_is_refused_and_still_shown(seat_in):
    seat = seat_in("exam", started_at=utc_now() - timedelta(hours=2))
    reply = seat.post(WRONG)
    assert reply.status_code == 409
    assert WRONG in reply.text
    assert seat.client.get(f"{seat.overview}/clock").json["over"]


def test_a_late_student_is_told_the_cost_before_and_after(seat_in):
    now = utc_now()
    seat = seat_in("homework", due_at=now - timedelta(hours=30), closes_at=now + timedelta(days=3))
    assert "An answer given now keeps 80%" in seat.page()
    assert "it keeps 80%" in seat.post(seat.right).text
    assert "8 of 10" in seat.page(seat.overview)


def test_the_last_attempt_takes_the_fields_away(seat_in):
    page = seat_in("homework", attempt_limit=1).post(WRONG).text
    assert "used all your attempts" in page
    assert "Submit answer" not in page


def test_no_problem_is_shown_before_the_right_access_code(classroom, client_for):
    exam, client = (
        classroom.publish("exam", access_code="otter"),
        client_for(classroom.enrol().user),
    )
    url = f"/sets/{exam.id}"
    assert client.get(f"{url}/enter").location == client.get(f"{url}/problems/1").location == url
    assert "not the access code" in client.post(f"{url}/start", data={"access_code": "x"}).text
    started = client.post(f"{url}/start", data={"access_code": "Otter"})
    assert started.location == f"{url}/problems/1"


def test_entering_homework_lands_in_its_first_problem(classroom, client_for):
    url = f"/sets/{classroom.publish('homework').id}"
    assert client_for(classroom.enrol().user).get(f"{url}/enter").location == f"{url}/problems/1"


def test_every_address_in_the_page_keeps_the_sub_path(seat_in):
    seat = seat_in("exam")
    page = seat.client.get(seat.url, base_url="http://localhost/grader").text
    addresses = re.findall(r'="(/[^"]*)"', page)
    assert len(addresses) > 5
    assert all(address.startswith("/grader/") for address in addresses)


def test_text_that_utf8_cannot_hold_does_not_break_the_page(database, classroom, seat_in):
    seat = seat_in("homework")
    work = classroom.work(seat.problem_set, seat.student)
    save_draft(database, work, seat.task, {"L": "[1\ud800\0"}, utc_now())
    assert "[1?" in seat.page()


def test_staff_preview_a_set_and_start_it_afresh(classroom, client_for):
    url, client = f"/sets/{classroom.publish('exam').id}", client_for(classroom.instructor.user)
    assert "Leave the preview" in client.post(f"{url}/start", follow_redirects=True).text
    assert ">Start<" in client.post(f"{url}/restart-preview", follow_redirects=True).text


def test_an_instructors_comment_comes_with_the_marks_and_no_sooner(database, classroom, seat_in):
    seat = seat_in("exam")
    seat.client.post(f"{seat.overview}/hand-in")
    work = classroom.work(seat.problem_set, seat.student)
    override(database, work, 1, 7.5, "Right <method>", None, utc_now())
    assert "method&gt;" not in seat.page() + seat.page(seat.overview)
    release(database, seat.problem_set)
    for page in (seat.page(), seat.page(seat.overview)):
        assert "7.5 of 10 points" in page
        assert "Right &lt;method&gt;" in page


@both_databases
def test_a_problem_that_was_drawn_ahead_is_closed_until_the_start(classroom, client_for):
    exam, student = classroom.publish("exam"), classroom.enrol()
    issue_to_class(classroom.database, exam.id)
    client, problem = client_for(student.user), f"/sets/{exam.id}/problems/1"
    assert client.get(problem).location == f"/sets/{exam.id}"
    for path in ("/draft", "/solution", "/pictures/poles.svg"):
        assert client.get(problem + path).status_code == 409
    for path in ("", "/draft", "/another"):
        assert client.post(problem + path, data={"answer.L": "1"}).status_code == 409
    client.post(f"/sets/{exam.id}/start")
    assert [client.get(f"{problem[:-1]}{n}").status_code for n in (0, 1, 2)] == [404, 200, 404]
