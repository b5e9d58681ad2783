import html
import re

from tests.support.databases import both_databases


@both_databases
def test_after_handing_in_the_overview_lists_what_was_answered_and_no_marks(classroom, client_for):
    exam, student = (
        classroom.publish("exam", ["dual-ackermann", "reduced-order"]),
        classroom.enrol(),
    )
    classroom.answer(exam, classroom.enrol(), position=2)
    _, (first, second) = classroom.start(exam, student)
    client, path = client_for(student.user), f"/sets/{exam.id}"
    client.post(f"{path}/problems/1/draft", data={"answer.L": first.instance.solution["L"]})
    page = client.post(f"{path}/hand-in", follow_redirects=True).text
    text = " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())
    assert f"1. {first.instance.title} Submitted Worth 10" in text
    assert f"2. {second.instance.title} Not answered Worth 10" in text
    assert "2, worth 20 points" in text and "10 of 10" not in text
