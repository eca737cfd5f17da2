"""Writes `grammar-ls:` comments in a file's own comment style."""

import re

from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.settings.directives import MARK
from grammar_ls.syntax.document import Definition
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_start


def write_setting(draft: Draft, key: str, names: list[str]) -> None:
    snapshot = draft.snapshot
    written = [span for name, span in snapshot.directives.values if name == key]
    if any(re.search(r"[,\r\n]|\*[/)]|-->", name) for name in names):
        raise Refused("the name cannot be written in a comment")
    spelled = [f"<{name}>" if " " in name else name for name in names]
    if not written:
        write_comment(draft, None, f"{MARK} {key}={','.join(spelled)}")
    elif key == "tokens":
        draft.edits.append(Edit(written[-1].end, written[-1].end, "," + spelled[-1]))
    else:
        draft.edits.append(Edit(*written[-1], ",".join(spelled)))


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
