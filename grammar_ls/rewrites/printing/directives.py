"""Writes `grammar-ls:` comments in a file's own comment style."""

import json
import re

from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.settings.directives import MARK
from grammar_ls.syntax.document import Definition
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_start


def write_setting(draft: Draft, key: str, names: list[str]) -> None:
    written = [span for name, span in draft.snapshot.directives.values if name == key]
    if written:
        draft.edits.append(Edit(*written[-1], _spelled(names)))
    else:
        write_comment(draft, None, f"{MARK} {key}={_spelled(names)}")


def add_to_tokens(draft: Draft, entries: list[str]) -> None:
    """A comment overrides the settings from outside, so the first one repeats them."""
    snapshot = draft.snapshot
    written = [span for name, span in snapshot.directives.values if name == "tokens"]
    if not written:
        write_setting(draft, "tokens", [*snapshot.settings.tokens, *entries])
    elif snapshot.document.source(written[-1]).lstrip("!") == _spelled([entries[0].lstrip("!")]):
        write_setting(draft, "tokens", entries)
    else:
        draft.edits.append(Edit(written[-1].end, written[-1].end, "," + _spelled(entries)))


def _spelled(names: list[str]) -> str:
    if any(re.search(r"[,\r\n]|\*[/)]|-->", name) for name in names):
        raise Refused("the name cannot be written in a comment")
    return ",".join(re.sub("^(!?)(.*)", r"\1<\2>", name) if " " in name else name for name in names)


def write_example(draft: Draft, rule: str, text: str, must_accept: bool) -> None:
    """An escape keeps the text from ending its comment, or opening another."""
    string = re.sub(r"\*(?=[/)])|(?<=[/(])\*|(?<=--)>|[^ -~]", _escaped, json.dumps(text, ensure_ascii=False))
    write_comment(
        draft, draft.snapshot.document.rules[rule][0], f"{MARK} {'accept' if must_accept else 'reject'} {string}"
    )


def _escaped(match: re.Match[str]) -> str:
    mark = match[0]
    if mark.isascii():
        return f"\\u{ord(mark):04x}"
    return mark if mark.isprintable() else json.dumps(mark)[1:-1]


def write_comment(draft: Draft, definition: Definition | None, content: str) -> None:
    """Without a definition, at the top of the grammar."""
    text = draft.snapshot.document.text
    if draft.snapshot.document.prose is not None:
        definition = definition or draft.snapshot.document.definitions[0]
    offset = definition.offset if definition else int(text.startswith("\ufeff"))
    indent = text[line_start(text, offset) : offset].replace("\ufeff", "")
    line_end = draft.habits.line_end
    comment = draft.habits.comment(content) + line_end
    draft.edits.append(Edit(offset, offset, line_end + comment if indent.strip(" \t>") else comment + indent))
