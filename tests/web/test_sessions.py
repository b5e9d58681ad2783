"""Cookies and form tokens are verified once and remembered. That must let nobody else in."""

import time
from datetime import timedelta

from tests.operation.students import hidden_fields
from tests.support.clients import session_cookie


def opened(app, name, value):
    with app.test_request_context(headers={"Cookie": f"{name}={value}"}) as context:
        return context.session


def test_a_remembered_cookie_still_expires(app, classroom, monkeypatch):
    name, value = session_cookie(app, classroom.instructor.user)
    assert opened(app, name, value) == {"_user_id": classroom.instructor.user.session_key}
    assert opened(app, name, "x" + value) == {}
    later = time.time() + (app.permanent_session_lifetime + timedelta(seconds=2)).total_seconds()
    monkeypatch.setattr(time, "time", lambda: later)
    assert opened(app, name, value) == {}


def test_a_change_to_one_requests_session_does_not_reach_the_next(app):
    name, signing = app.config["SESSION_COOKIE_NAME"], app.session_interface
    for contents in ({"plain": 1}, {"listed": ["first"]}):
        value = signing.get_signing_serializer(app).dumps(contents)
        session = opened(app, name, value)
        session["plain"] = 2
        session.get("listed", []).append("second")
        assert opened(app, name, value) == contents


def test_a_token_that_passed_for_one_student_fails_for_another(app, classroom, client_for):
    app.config.update(WTF_CSRF_ENABLED=True)
    homework = classroom.publish()
    page, students = f"/sets/{homework.id}/problems/1", [classroom.enrol() for _ in range(2)]
    for student in students:
        classroom.start(homework, student)
    first, second = (client_for(student.user) for student in students)
    token = hidden_fields(first.get(page))["csrf_token"]

    def autosave(client, csrf_token):
        form = {"answer.L": "1 2 3", "csrf_token": csrf_token}
        return client.post(f"{page}/draft", data=form).status_code

    assert [autosave(first, each) for each in (token, token, "", token[1:])] == [200, 200, 400, 400]
    assert autosave(second, token) == 400
    for _ in range(2):
        own_tokens = [hidden_fields(each.get(page))["csrf_token"] for each in (first, second)]
    assert [autosave(second, token) for _ in range(2)] == [400, 400]
    assert [autosave(second, each) for each in own_tokens] == [400, 200]
