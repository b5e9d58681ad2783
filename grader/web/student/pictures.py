"""A picture as a reply, for any route that has checked who may see it."""

import hashlib
from dataclasses import dataclass, field
from functools import lru_cache

from flask import Response, abort, g, request

from grader.exercises.model import Dynamics
from grader.rendering.pictures import Picture, pictures_of
from grader.rendering.plotter import Plotter

# A picture is a document of its own, with a style sheet and nothing else.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox"
_PLOTTER = Plotter()


@dataclass(frozen=True)
class _Drawing:
    digest: str
    picture: Picture
    dynamics: Dynamics = field(compare=False)


@lru_cache(maxsize=32)
def _svg(drawing: _Drawing) -> bytes:
    svg, g.seconds_elsewhere = _PLOTTER.draw(drawing.dynamics, drawing.picture)
    return svg


def picture_response(dynamics: Dynamics | None, name: str) -> Response:
    picture = next((each for each in pictures_of(dynamics) if each.name == name), None)
    if dynamics is None or picture is None:
        abort(404, "This problem has no such picture.")
    digest = hashlib.sha256(repr((name, dynamics)).encode()).hexdigest()[:32]
    # The browser keeps it but asks each time, so access is checked each time.
    headers = {"Cache-Control": "private, no-cache", "Content-Security-Policy": _POLICY}
    response = Response(mimetype="image/svg+xml", headers=headers)
    response.set_etag(digest)
    if request.if_none_match.contains_weak(digest):
        response.status_code = 304
    else:
        response.data = _svg(_Drawing(digest, picture, dynamics))
    return response
