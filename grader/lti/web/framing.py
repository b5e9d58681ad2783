"""Sessions that work inside a platform's iframe, and who may frame them."""

from contextlib import suppress

from flask import Flask, Response, g, has_request_context, request, session
from sqlalchemy import bindparam, select

from grader.lti.platforms import all_platforms, origins_of
from grader.store.database import UNAVAILABLE
from grader.store.lti import Platform
from grader.store.people import User
from grader.store.prepared import PreparedModels
from grader.web.context import reading, sign_in
from grader.web.sessions import Sessions

LAUNCH_COOKIE = "grader_launch"
_PLATFORM = PreparedModels(select(Platform).where(Platform.id == bindparam("platform")))


def _launched() -> bool:
    return has_request_context() and (LAUNCH_COOKIE in request.cookies or "launched" in g)


class LaunchSessions(Sessions):
    """A launch's session has a cookie of its own, which browsers allow in another site's frame.

    Everyone who signs in directly keeps the stricter SameSite=Lax cookie.
    """

    def get_cookie_name(self, app: Flask) -> str:
        return LAUNCH_COOKIE if _launched() else super().get_cookie_name(app)

    def get_cookie_samesite(self, app: Flask) -> str | None:
        return "None" if _launched() else super().get_cookie_samesite(app)

    def get_cookie_secure(self, app: Flask) -> bool:
        return _launched() or super().get_cookie_secure(app)

    def get_cookie_partitioned(self, app: Flask) -> bool:
        return _launched()


def install(app: Flask) -> None:
    app.session_interface = LaunchSessions()
    # Flask runs the later hook first, so this comes before the security headers are written.
    app.after_request(_allow_framing)


def sign_in_from(platform: Platform, user: User) -> None:
    g.launched = True
    sign_in(user)
    session.update(lti_platform=platform.id, lti_origins=origins_of(platform))


def allow_frames_of(*platforms: Platform) -> None:
    g.frame_ancestors = origins_of(*platforms)


def _allow_framing(response: Response) -> Response:
    if response.mimetype != "text/html" or response.location:
        return response
    destination = request.environ.get("HTTP_SEC_FETCH_DEST")
    if destination in (None, "iframe", "frame") and "frame_ancestors" not in g:
        # The page that hands back an unsaved answer must show while the database is away.
        g.frame_ancestors = session.get("lti_origins", [])
        if response.status_code < 500:
            with suppress(*UNAVAILABLE):
                allow_frames_of(*_framing_platforms(known_to_be_framed=bool(destination)))
    return response


def _framing_platforms(known_to_be_framed: bool) -> list[Platform]:
    if platform_id := session.get("lti_platform"):
        return _PLATFORM.first(reading(), {"platform": platform_id}) or []
    # Someone whose session has ended should read why, and not face an empty frame.
    return all_platforms(reading()) if known_to_be_framed and "_user_id" not in session else []
