"""Lets a token have texts that another took from it. These change what is accepted, so `fix` makes none of them."""

import re

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import LINE_END, line_start
from grammar_ls.text.wording import quoted


def put_first(snapshot: Snapshot, loser: LexicalToken, winner: LexicalToken) -> Action | None:
    if loser.rule is None:
        return None
    document = snapshot.document
    own = document.rules[loser.label][0]
    if snapshot.lexicon.manner != "ahead":
        mark = re.compile(r"\.\s*[-+]?\d+|").match(document.text, own.head.end)
        edit = Edit(own.head.end, mark.end() if mark else own.head.end, f".{winner.traits.priority + 1}")
        return text_action(f"Give {quoted(loser.label)} a higher priority", edit, is_automatic=False)
    if winner.rule is None:
        return None
    moved, above = _with_its_comments(document, own), _with_its_comments(document, document.rules[winner.label][0])
    text = document.source(moved)
    if not LINE_END.fullmatch(text[-1:]):
        line_end = LINE_END.search(document.text)
        text += line_end[0] if line_end and line_start(document.text, above.start) == above.start else " "
    edits = (Edit(above.start, above.start, text), Edit(*moved, ""))
    return text_action(f"Move {quoted(loser.label)} above {quoted(winner.label)}", *edits, is_automatic=False)


def _with_its_comments(document: Document, definition: Definition) -> Span:
    """Whole lines, where it shares them with no other rule."""
    text = document.text
    start = min([definition.offset, *(comment.start for comment in document.comments_above(definition))])
    start = start if text[line_start(text, start) : start].strip() else line_start(text, start)
    rest = re.compile(r"[ \t]*(?://[^\r\n]*|/\*[^\r\n]*?\*/[ \t]*)?(?:\r\n?|\n|\Z)").match(text, definition.extent.end)
    return Span(start, rest.end() if rest else definition.extent.end)


def make_fragment(snapshot: Snapshot, token: LexicalToken) -> Action | None:
    mark, offset = snapshot.lexicon.lexing.fragment_mark, snapshot.document.rules[token.label][0].head.start
    edit = Edit(offset, offset, mark)
    return text_action(f"Make {quoted(token.label)} a fragment", edit, is_automatic=False) if mark else None


def allow_beside(snapshot: Snapshot, uses: list[Span], winner: Span) -> Action:
    name, other = snapshot.document.source(uses[0]), snapshot.document.source(winner)
    edits = (Edit(*use, f"({name} | {other})") for use in uses)
    return text_action(f"Allow {quoted(other)} wherever {quoted(name)} stands", *edits, is_automatic=False)
