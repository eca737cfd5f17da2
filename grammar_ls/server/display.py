"""Hover, colours, inlay hints and the status of a file."""

from heapq import merge
from typing import Any

from lsprotocol import types

from grammar_ls.analysis.guesses import meanings
from grammar_ls.ide import hover
from grammar_ls.ide.colours import ROLES, colours
from grammar_ls.ide.hints import hints
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.printing.directives import write_setting
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.server.documents import Version
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session, text_edits
from grammar_ls.syntax.features.notation import MEANINGS
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import length_in


def register(session: Session) -> None:
    legend = types.SemanticTokensLegend(ROLES, ["definition"])
    session.query(types.TEXT_DOCUMENT_HOVER, _hover)
    session.query(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _semantic_tokens, legend)
    session.query(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _semantic_tokens, legend)
    session.query(types.TEXT_DOCUMENT_INLAY_HINT, _inlay_hints)
    session.custom_query("grammar-ls/status", _status)
    session.custom_query("grammar-ls/setting", _setting)


def _hover(session: Session, version: Version, parameters: types.HoverParams) -> types.Hover | None:
    offset = version.offset(parameters.position)
    result = hover.hover(version.snapshot, offset, version.evidence_at(offset))
    if result is None:
        return None
    if session.client.reads_markdown:
        content = types.MarkupContent(types.MarkupKind.Markdown, hover.as_markdown(result))
    else:
        content = types.MarkupContent(types.MarkupKind.PlainText, hover.as_plain_text(result))
    return types.Hover(content, version.range(result.span))


def _semantic_tokens(_: Session, version: Version, parameters: Any) -> types.SemanticTokens:
    is_range = isinstance(parameters, types.SemanticTokensRangeParams)
    within = version.span(parameters.range) if is_range else Span(0, len(version.text))
    lines, text, unit = version.snapshot.document.lines, version.text, version.unit
    data: list[int] = []
    previous_line = previous_start = 0
    for (start, end), role, is_definition in merge(*(colours(part.snapshot, within) for part in version.parts)):
        # Not every client takes a token of several lines.
        for line in range(lines.line_of(start), lines.line_of(end) + 1):
            first = max(start, lines.starts[line])
            last = min(end, lines.starts[line + 1]) if line + 1 < len(lines.starts) else end
            if part := text[first:last].rstrip("\r\n"):
                origin = previous_start if line == previous_line else lines.starts[line]
                data += (
                    line - previous_line,
                    length_in(text[origin:first], unit),
                    length_in(part, unit),
                    ROLES.index(role),
                    int(is_definition),
                )
                previous_line, previous_start = line, first
    return types.SemanticTokens(data)


def _inlay_hints(_: Session, version: Version, parameters: types.InlayHintParams) -> list[types.InlayHint]:
    found = hints(version.snapshot, version.span(parameters.range))
    return [types.InlayHint(version.position(offset), label, padding_left=True) for offset, label in found]


def _status(version: Version, _: dict[str, Any]) -> dict[str, Any]:
    snapshot = version.snapshot
    opener, _space, closer = snapshot.derived(Habits).comment("").partition(" ")
    return {
        "notation": snapshot.document.notation.dialect.name,
        "target": snapshot.target,
        "start": snapshot.start_names,
        "ll1": snapshot.is_ll1,
        "reading": meanings(snapshot.document),
        "readings": {key: list(values) for key, (_, values) in MEANINGS.items()},
        "comment": {"open": opener, "close": closer.strip()},
    }


def _setting(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    """The edits that put one of the status's `readings` into the file."""
    key, value = parameters.get("key"), parameters.get("value")
    if not any(key == name and value in values for name, (_, values) in MEANINGS.items()):
        raise Failure("The `key` and `value` must be among the status's `readings`", types.ErrorCodes.InvalidParams)
    try:
        write_setting(draft := Draft(version.snapshot), str(key), [str(value)])
    except Refused as reason:
        raise Failure(f"The setting cannot be written: {reason}") from None
    return {"version": version.number, "edits": text_edits(version, draft.edits)}
