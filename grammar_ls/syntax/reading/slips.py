"""Names the cause of the commonest slips, before the parser meets their effects."""

import re
from collections.abc import Iterator

from grammar_ls.syntax import MAX_NESTING
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.reading.body import Body
from grammar_ls.syntax.tokens import CLOSERS, Kind, Token
from grammar_ls.syntax.tree import Literal, Problem
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import line_start
from grammar_ls.text.wording import quoted

_QUOTES = {'"': '"', "'": "'", "“": "”", "”": "”", "‘": "’", "’": "’", "`": "`"}
_SUSPECTS = frozenset({Kind.ERROR, Kind.OPEN, Kind.CLOSE})
_SPELLINGS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}"}


def first_slip(body: Body) -> Problem | None:
    suspects = [token for token in body.tokens if token.kind in _SUSPECTS]
    errors = [token for token in suspects if token.kind is Kind.ERROR]
    if not errors:
        return _unbalanced_bracket(suspects, body.tokens[-1].end, body.text) if suspects else None
    quote = next((token for token in errors if token.text in _QUOTES), None)
    return _unclosed_quote(quote, body.tokens, body.text) if quote else _stray(errors[0], body.text, body.notation)


def inserting(what: str, mark: str, offset: int) -> tuple[str, Edit]:
    return f"Insert the {what} {mark}", Edit(offset, offset, mark)


def too_deep(span: Span) -> Problem:
    message = f"This rule is nested more than {MAX_NESTING} levels deep, so it is not analysed"
    return Problem(span, message, code="limit-exceeded")


def _unclosed_quote(leftover: Token, tokens: list[Token], text: str) -> Problem:
    """A missing quote pairs the later ones on its line wrongly, so look for the first string that is inside out."""
    margin = line_start(text, leftover.start)

    def is_inside_out(token: Token) -> bool:
        is_string = isinstance(token.node, Literal) and token.text[0] == leftover.text
        ends_oddly = token.text[-2:-1].isspace() or not re.match(r"[\s,)\]};?*+|]", text[token.end : token.end + 1])
        return is_string and ends_oddly and re.search(r"\S.*[\s|,]|[\s|,].*\S", token.text[1:-1]) is not None

    before_it = (token for token in tokens if margin <= token.start < leftover.start)
    start, quote = next(filter(is_inside_out, before_it), leftover).start, leftover.text
    before = re.search(r"[^\s\"'|]+$", text[max(margin, start - 80) : start])
    content = re.match(r"\w+|[^\s\w\"']+?(?=[,;]?(?:\s|$))|[^\s\w\"']", text[start + 1 : start + 80])
    if before and not re.match(r"\w", text[start + 1 : start + 2]):
        span = Span(start - len(before[0]), start + 1)
        return Problem(span, f"This string has no opening {quoted(quote)}", inserting("opening", quote, span.start))
    end = start + 1 + (content.end() if content else 0)
    message = f"This string is not closed: expected {quoted(_QUOTES[quote])} before the end of the line"
    return Problem(Span(start, end), message, content and inserting("closing", _QUOTES[quote], end))


def _stray(token: Token, text: str, notation: Notation) -> Problem:
    if token.text == "<" and (name := re.compile(r"[\w-]+").match(text, token.end)):
        span = Span(token.start, name.end())
        return Problem(span, "This name is not closed: expected `>`", inserting("closing", ">", span.end))
    if token.text == ">" and text[token.start - 1] in "-=" and text[token.start - 2].isspace():
        span, written = Span(token.start - 1, token.end), text[token.start - 1 : token.end]
        cure = ("Put it in quotes", Edit(*span, f'"{written}"'))
        return Problem(span, f"Unexpected {quoted(written)}: expected quotes round a terminal", cure)
    if token.text == ">" and (name := re.search(r"[\w-]+$", text[max(0, token.start - 80) : token.start])):
        span = Span(token.start - len(name[0]), token.end)
        return Problem(span, "This name has no opening `<`", inserting("opening", "<", span.start))
    if token.text == notation.terminator and re.compile(r"\s*(?:\(\*.*\*\)\s*)?\|").match(text, token.end):
        message = f"This {quoted(token.text)} ends the rule, but another alternative follows"
        return Problem(token.span, message, (f"Remove the {token.text}", Edit(*token.span, "")))
    if text.startswith(notation.operator, token.start):
        expected = "a new rule to start its own line, or quotes round a terminal"
        message = f"Unexpected {quoted(notation.operator)}: expected {expected}"
        return Problem(Span(token.start, token.start + len(notation.operator)), message)
    return Problem(token.span, f"Unexpected {quoted(token.text)}: expected a name, a quoted terminal, a bracket or `|`")


def _unbalanced_bracket(brackets: list[Token], end: int, text: str) -> Problem | None:
    opened: list[Token] = []
    for token in brackets:
        if token.kind is Kind.OPEN:
            opened.append(token)
            if len(opened) > MAX_NESTING:
                return too_deep(token.span)
        elif not any(_pairs(opener, token) for opener in reversed(opened)):
            expected = f": expected {quoted(CLOSERS[opened[-1].text])}" if opened else ""
            return Problem(token.span, f"This {quoted(token.text)} closes nothing{expected}")
        elif not _pairs(opener := opened.pop(), token):
            return _unclosed_bracket(opener, len(text[: token.start].rstrip()))
    return _unclosed_bracket(opened[-1], end) if opened else None


def _pairs(opener: Token, closer: Token) -> bool:
    return CLOSERS[_SPELLINGS.get(opener.text, opener.text)] == _SPELLINGS.get(closer.text, closer.text)


def _unclosed_bracket(opener: Token, end: int) -> Problem:
    message = f"This {quoted(opener.text)} is not closed: expected {quoted(CLOSERS[opener.text])}"
    return Problem(opener.span, message, inserting("closing", CLOSERS[opener.text], end))


def stray_commas(body: Body) -> Iterator[tuple[Token, Problem]]:
    """Those with no item on one side, as in `a [ , b ]`. The rule means the same without."""
    for index, token in enumerate(body.tokens):
        is_last = body.kind(index + 1) in (Kind.COMMA, Kind.BAR, Kind.CLOSE)
        if token.kind is Kind.COMMA and (is_last or body.kind(index - 1) is Kind.OPEN):
            message, cure = f"This `,` has no item {'after' if is_last else 'before'} it", Edit(*token.span, "")
            yield token, Problem(token.span, message, ("Remove the ,", cure), damages=False, habit="stray comma")
