"""Completion and formatting."""

from typing import Any

from lsprotocol import types

from grammar_ls.ide.completion import best_matches, complete, is_exact
from grammar_ls.ide.formatting import format_edits
from grammar_ls.server.documents import Version
from grammar_ls.server.session import Session, text_edits

_KINDS = {
    "rule": types.CompletionItemKind.Function,
    "token": types.CompletionItemKind.Class,
    "terminal": types.CompletionItemKind.Keyword,
    "setting": types.CompletionItemKind.Property,
    "value": types.CompletionItemKind.Value,
}
_MOST_ITEMS = 200


def register(session: Session) -> None:
    session.query(types.TEXT_DOCUMENT_COMPLETION, _complete, types.CompletionOptions(trigger_characters=["<"]))
    session.query(types.TEXT_DOCUMENT_FORMATTING, _format)
    session.query(types.TEXT_DOCUMENT_RANGE_FORMATTING, _format)


def _complete(_: Session, version: Version, parameters: types.CompletionParams) -> object:
    # In Markdown, Enter would accept an item of a list that opened by itself.
    is_unasked = parameters.context and parameters.context.trigger_kind == types.CompletionTriggerKind.TriggerCharacter
    if version.is_prose_at(parameters.position.line) or (is_unasked and version.snapshot.document.prose is not None):
        return {"isIncomplete": False, "items": []}
    offset = version.offset(parameters.position)
    completions = complete(version.snapshot, offset)
    typed = version.text[completions.span.start : offset]
    candidates = completions.candidates
    is_cut = len(candidates) > _MOST_ITEMS
    if is_cut:
        candidates = best_matches(candidates, typed, _MOST_ITEMS)
    first, last = map(version.position, completions.span)
    place = {
        "start": {"line": first.line, "character": first.character},
        "end": {"line": last.line, "character": last.character},
    }
    # The client filters by what was typed, which may or may not have begun with a bracket or quote.
    has_opener = typed[:1] in ("<", '"', "'")
    # Plain JSON, since lsprotocol's classes would take longer than all the rest.
    items = [
        {
            "label": one.label,
            "kind": _KINDS[one.kind].value,
            "filterText": one.text if has_opener else one.bare or one.label,
            "sortText": f"{not is_exact(one, typed):d}{list(_KINDS).index(one.kind)}{one.label}",
            "textEdit": {"range": place, "newText": one.text},
        }
        for one in candidates
    ]
    # A client that only filtered this list would keep it open after the `>`, where Enter would accept an item.
    return {"isIncomplete": is_cut or (bool(items) and typed.startswith("<")), "items": items}


def _format(_: Session, version: Version, parameters: Any) -> list[types.TextEdit]:
    within = version.span(parameters.range) if isinstance(parameters, types.DocumentRangeFormattingParams) else None
    return text_edits(version, format_edits(version.snapshot.document, within))
