"""The filters that every template may use."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from flask import Flask
from markupsafe import Markup

from grader.rendering.mathml import mathml
from grader.rendering.prose import block_html, inline_html
from grader.web import assets
from grader.web.addresses import url_for


def install(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        markdown=lambda text: Markup(block_html(text)),
        inline_markdown=lambda text: Markup(inline_html(text)),
        latex=lambda source, display=False: Markup(mathml(source, display)),
        localtime=local_time,
        points=points,
        percent=percent,
        plural=plural,
    )
    app.jinja_env.globals["url_for"] = url_for
    assets.install(app)


def local_time(moment: datetime, zone: str = "UTC") -> Markup:
    """Show the zone's abbreviation too: it tells apart the hour that autumn repeats."""
    local = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(ZoneInfo(zone))
    text = f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"
    return Markup('<time datetime="{}">{}</time>').format(local.isoformat("T", "seconds"), text)


def points(value: float) -> str:
    return f"{value:.2f}".rstrip("0").removesuffix(".")


def percent(share: float) -> str:
    """Round to a whole percentage, but never up to full marks or down to none."""
    rounded = round(share * 100)
    return f"{min(max(rounded, 1), 99) if 1e-9 < share < 1 - 1e-9 else rounded}%"


def plural(count: float, noun: str, many: str = "") -> str:
    number = points(count)
    return f"{number} {noun if number == '1' else many or noun + 's'}"
