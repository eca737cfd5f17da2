"""Small pieces of HTML. A parameter called `html` is markup already, and any other is a user's text."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

from grammar_ls.text.wording import printable


def style() -> str:
    return Path(__file__).with_name("style.css").read_text("utf-8")


def text(plain: str) -> str:
    return escape(printable(plain))


def code(plain: str) -> str:
    return f"<code>{text(plain)}</code>"


def prose(message: str) -> str:
    return "<br>".join(re.sub(r"`(.+?)`(?!\w)", r"<code>\1</code>", text(line)) for line in message.split("\n"))


def note(message: str) -> str:
    return f'<p class="faint">{prose(message)}</p>'


def element(tag: str, attributes: Mapping[str, str], html: str) -> str:
    written = "".join(f' {key}="{text(value)}"' for key, value in attributes.items() if value)
    return f"<{tag}{written}>{html}</{tag}>"


def folded(title_html: str, html: str, is_open: bool = False) -> str:
    return f"<details{' open' * is_open}><summary>{title_html}</summary>{html}</details>"


def table(kind: str, name: str, head_html: str, rows_html: Iterable[str]) -> str:
    """In a box that scrolls by itself, from the keyboard too, so that its headers can stay in sight."""
    html = f'<table class="{kind}"><thead>{head_html}</thead>{"".join(rows_html)}</table>'
    return element("div", {"class": "scroll", "tabindex": "0", "role": "region", "aria-label": name}, html)


def header(*html: str) -> str:
    return f"<tr>{''.join(f'<th>{cell}</th>' for cell in html)}</tr>"


def column_heads(labels: Iterable[str], are_narrow: bool) -> str:
    """Narrow columns have their longer labels written upwards."""
    return "".join(
        element(
            "th",
            {"class": "upright" * (are_narrow and len(label) > 3), "title": label},
            f"<span>{text(label[:24])}</span>",
        )
        for label in labels
    )


def setter(key: str, value: str, title: str, is_pressed: bool | None = None) -> str:
    """A button with which the preview changes one field of its `Request`."""
    pressed = "" if is_pressed is None else str(is_pressed).lower()
    return element("button", {"data-set": key, "data-value": value, "aria-pressed": pressed}, text(title))
