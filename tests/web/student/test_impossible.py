"""A tick at "impossible" hides the gain that was typed, and must not cost it."""

import pytest

from grader.courses.taking.tasks import MOST_CHARACTERS
from tests.operation.students import stored_answers
from tests.support.databases import both_databases

TICK = {"answer.L.impossible": "on"}
TICKED = 'name="answer.L.impossible" checked'


@both_databases
@pytest.mark.parametrize(
    ("path", "button"),
    [("/draft", {}), ("", {"_go": ""}), ("", {}), ("", {"_attempt": "9"})],
    ids=["autosave", "save", "submit", "refused"],
)
def test_the_text_is_still_there_behind_the_tick(seat_in, path, button):
    seat = seat_in("homework")
    seat.post("[4242; <b", path, **TICK, **button)
    page = seat.page()
    assert TICKED in page and "[4242; &lt;b</textarea>" in page


def test_cells_come_back_in_the_grid(seat_in):
    seat = seat_in("homework")
    seat.post("", "/draft", **TICK, **{"_entry.L": "grid", "answer.L.2.1": "4242"})
    page = seat.page()
    assert 'value="grid" checked' in page and 'name="answer.L.2.1" value="4242"' in page


@pytest.mark.parametrize("later", ["", "[1; ", "[1; 2; 3]"])
def test_what_was_typed_after_removing_the_tick_replaces_it(seat_in, later):
    seat = seat_in("homework")
    seat.post("[4242; 1; 1]", "/draft", **TICK)
    seat.post(later, "/draft")
    page = seat.page()
    assert TICKED not in page and "[4242" not in page and f"{later}</textarea>" in page


def test_a_right_gain_behind_the_tick_earns_nothing(seat_in, classroom):
    seat = seat_in("exam")
    seat.post(seat.right, "/draft", **TICK)
    seat.client.post(f"{seat.overview}/hand-in")
    assert stored_answers(classroom.database) == [(seat.task.id, "impossible")]
    assert classroom.points(seat.problem_set, seat.student) == 0


def test_more_hidden_text_than_we_store_does_not_stop_the_answer(seat_in, classroom):
    seat = seat_in("homework")
    page = seat.post("4" * (MOST_CHARACTERS + 1), **TICK).text
    assert stored_answers(classroom.database) == [(seat.task.id, "impossible")]
    assert "4" * 100 not in page
