"""The application in this process, and test clients for it."""

from functools import cache

import pytest
from jinja2 import FileSystemBytecodeCache
from werkzeug.routing import Rule

from grader.server.app import create_app


def _when_first_used(compile_builder):
    def lazily(rule, *options):
        builder = cache(lambda: compile_builder(rule, *options))
        return lambda *arguments, **values: builder()(*arguments, **values)

    return lazily


@pytest.fixture(scope="session")
def new_app(tmp_path_factory):
    """`create_app`, sparing what it would compile again for every test."""
    templates = FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))

    def make(database):
        with pytest.MonkeyPatch.context() as patch:
            # Compiling a URL builder for every route would be half the cost of a typical test.
            patch.setattr(Rule, "_compile_builder", _when_first_used(Rule._compile_builder))
            application = create_app(database)
        application.jinja_env.bytecode_cache = templates
        return application

    return make


@pytest.fixture
def app(database, new_app):
    """CSRF checks are off here; set WTF_CSRF_ENABLED to test them. Real servers have them on."""
    application = new_app(database)
    application.config.update(WTF_CSRF_ENABLED=False)
    return application


def session_cookie(app, user):
    """The name and value of a cookie that signs `user` in on any server of this database."""
    value = app.session_interface.get_signing_serializer(app).dumps({"_user_id": user.session_key})
    return app.config["SESSION_COOKIE_NAME"], value


@pytest.fixture
def client_for(app):
    """`client_for(member.user)` is signed in as that user; `client_for()` is a stranger."""

    def make(user=None):
        client = app.test_client()
        if user is not None:
            client.set_cookie(*session_cookie(app, user))
        return client

    return make
