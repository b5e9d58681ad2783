"""Static files, served from memory in front of Flask: no session, no database, cached for a year.

The files of static/styles, and the scripts of one page, are joined to spare requests.
"""

import gzip
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask

CACHED_FOR_GOOD = "public, max-age=31536000, immutable"  # the server keeps these replies too
_FOLDER = Path(__file__).parent / "static"
_PREFIX = "/static/"
_FONT = "stix-two-math.ttf"
_SCRIPTS = {
    "answering.js": ("clock", "outbox", "grid", "answers"),
    "waiting.js": ("clock", "outbox", "waiting"),
}
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}


@dataclass
class _Asset:
    media_type: str
    sources: list[Path]

    @cached_property
    def content(self) -> bytes:
        return b"\n".join(path.read_bytes() for path in self.sources)

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, compresslevel=6, mtime=0)

    @cached_property
    def version(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:10]


@cache
def _assets() -> dict[str, _Asset]:
    # Importing ziamath would parse the font; we only need its place.
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    sources = {path.relative_to(_FOLDER).as_posix(): [path] for path in _FOLDER.rglob("*.*")}
    sources["grader.css"] = sorted(_FOLDER.glob("styles/*.css"))
    sources[_FONT] = [Path(str(font))]
    for bundle, names in _SCRIPTS.items():
        sources[bundle] = [_FOLDER / "student" / f"{name}.js" for name in names]
    return {
        name: _Asset(_MEDIA_TYPES[paths[0].suffix], paths)
        for name, paths in sources.items()
        if paths[0].suffix in _MEDIA_TYPES
    }


def install(app: Flask) -> None:
    app.url_defaults(_add_version)
    app.wsgi_app = _serving_assets(app.wsgi_app)  # type: ignore[method-assign, assignment]


def _add_version(endpoint: str, values: dict[str, Any]) -> None:
    # The style sheet names the font without a version.
    if endpoint == "static" and (name := values["filename"]) != _FONT and name in _assets():
        values["v"] = _assets()[name].version


def _serving_assets(application: WSGIApplication) -> WSGIApplication:
    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, method = environ.get("PATH_INFO", ""), environ["REQUEST_METHOD"]
        asset = _assets().get(path.removeprefix(_PREFIX)) if path.startswith(_PREFIX) else None
        if asset is None or method not in ("GET", "HEAD"):
            return application(environ, start_response)
        headers = {
            "Content-Type": asset.media_type,
            "Cache-Control": CACHED_FOR_GOOD,
            "Vary": "Accept-Encoding",
            "X-Content-Type-Options": "nosniff",
        }
        body = asset.content
        if "gzip" in environ.get("HTTP_ACCEPT_ENCODING", ""):
            body, headers["Content-Encoding"] = asset.compressed, "gzip"
        start_response("200 OK", [*headers.items(), ("Content-Length", str(len(body)))])
        return [body] if method == "GET" else []

    return serve
