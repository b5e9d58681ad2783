from contextlib import ExitStack

import pytest

from grader.store.base import utc_now
from grader.store.lti import SigningKey
from tests.lti.campus import Campus
from tests.lti.strict.connection import connect
from tests.lti.strict.platform import StrictPlatform, rsa_key
from tests.lti.strict.serving import serving
from tests.lti.strict.visitor import Visitor


@pytest.fixture
def settings_overrides():
    return {"lti_allow_loopback": True}


@pytest.fixture
def tool_url(database, new_app):
    """The service over real HTTP, with CSRF checks on and no job worker."""
    # Making a key for every test would take longer than most of the tests.
    key = rsa_key("tool")
    halves = {"private_pem": key.as_pem(True).decode(), "public_jwk": key.as_dict(private=False)}
    with database.write() as session:
        session.add(SigningKey(generation=1, signs_from=utc_now(), **halves))
    with serving(new_app(database)) as port:
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def lms(database, tool_url):
    with StrictPlatform(tool_url) as platform:
        connect(database, platform.registration())
        yield platform


@pytest.fixture
def new_visitor():
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(Visitor(**options))


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()


@pytest.fixture
def campus(database, lms):
    """A course with a homework set, made through the platform."""
    return Campus(database, lms)
