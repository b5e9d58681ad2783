"""Flask's `url_for`, which remembers the addresses that page after page asks for."""

from functools import lru_cache
from typing import Any

import flask

_PLAIN = {str, int, type(None)}


def url_for(endpoint: str, /, **values: Any) -> str:
    if "_external" in values or not _PLAIN.issuperset(map(type, values.values())):
        return flask.url_for(endpoint, **values)
    blueprint = flask.request.blueprint if endpoint.startswith(".") else None
    return _remembered(flask.request.script_root, blueprint, endpoint, **values)


@lru_cache(maxsize=1024)
def _remembered(root: str, blueprint: str | None, endpoint: str, /, **values: Any) -> str:
    return flask.url_for(endpoint, **values)
