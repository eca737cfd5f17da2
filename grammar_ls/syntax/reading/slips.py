"""Names the cause of the commonest slips, before the parser meets their effects."""

import re

from grammar_ls.syntax import MAX_NESTING
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tokens import CLOSERS, Kind, Token
from grammar_ls.syntax.tree import Literal, Problem
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted

_QUOTES = {'"': '"', "'": "'", "“": "”", "”": "”", "‘": "’", "’": "’", "`": "`"}
_SUSPECTS = frozenset({Kind.ERROR, Kind.OPEN, Kind.CLOSE})
_SPELLINGS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}"}


def first_slip(tokens: list[Token], text: str, notation: Notation) -> Problem | None:
    suspects = [token for token in tokens if token.kind in _SUSPECTS]
    errors = [token for token in suspects if token.kind is Kind.ERROR]
    if not errors:
        return _unbalanced_bracket(suspects, tokens[-1].end, text) if suspects else None
    quote = next((token for token in errors if token.text in _QUOTES), None)
    return _unclosed_quote(quote, tokens, text) if quote else _stray(errors[0], text, notation)


def too_deep(span: Span) -> Problem:
    message = f"This rule is nested more than {MAX_NESTING} levels deep, so it is not analysed"
    return Problem(span, message, code="limit-exceeded")


def _unclosed_quote(leftover: Token, tokens: list[Token], text: str) -> Problem:
    """A missing quote pairs the later ones on its line wrongly, so look for the first string that is inside out."""
    line_start = text.rfind("\n", 0, leftover.start) + 1
    start = leftover.start
    for token in tokens:
        is_string = isinstance(token.node, Literal) and token.text[0] == leftover.text
        if (
            is_string and line_start <= token.start < start and re.search(r"\S.*[\s|,]|[\s|,].*\S", token.text[1:-1])
        ) and (not re.match(r"[\s,)\]};?*+|]", text[token.end : token.end + 1]) or token.text[-2].isspace()):
            start = token.start
            break
    quote = text[start]
    before = re.search(r"[^\s\"'|]+$", text[max(line_start, start - 80) : start])
    content = re.match(r"\w+|[^\s\w\"']+?(?=[,;]?(?:\s|$))|[^\s\w\"']", text[start + 1 : start + 80])
    if before and not re.match(r"\w", text[start + 1 : start + 2]):
        opening = start - len(before[0])
        cure = (f"Insert the opening {quote}", Edit(opening, opening, quote))
        return Problem(Span(opening, start + 1), f"This string has no opening {quoted(quote)}", cure)
    end = start + 1 + (content.end() if content else 0)
    closer = _QUOTES[quote]
    message = f"This string is not closed: expected {quoted(closer)} before the end of the line"
    return Problem(
        Span(start, end),
        message,
        (f"Insert the closing {closer}", Edit(end, end, closer)) if content else None,
    )


def _stray(token: Token, text: str, notation: Notation) -> Problem:
    span = token.span
    if token.text == "<" and (name := re.compile(r"[\w-]+").match(text, token.end)):
        cure = ("Insert the closing >", Edit(name.end(), name.end(), ">"))
        return Problem(Span(token.start, name.end()), "This name is not closed: expected `>`", cure)
    if token.text == ">" and text[token.start - 1] in "-=" and text[token.start - 2].isspace():
        arrow = Span(token.start - 1, token.end)
        written = text[arrow.start : arrow.end]
        cure = ("Put it in quotes", Edit(*arrow, f'"{written}"'))
        return Problem(arrow, f"Unexpected {quoted(written)}: expected quotes round a terminal", cure)
    if token.text == ">" and (name := re.search(r"[\w-]+$", text[max(0, token.start - 80) : token.start])):
        start = token.start - len(name[0])
        return Problem(
            Span(start, token.end),
            "This name has no opening `<`",
            ("Insert the opening <", Edit(start, start, "<")),
        )
    if token.text == notation.terminator and re.compile(r"\s*(?:\(\*.*\*\)\s*)?\|").match(text, token.end):
        message = f"This {quoted(token.text)} ends the rule, but another alternative follows"
        return Problem(span, message, (f"Remove the {token.text}", Edit(*span, "")))
    if text.startswith(notation.operator, token.start):
        expected = "a new rule to start its own line, or quotes round a terminal"
        message = f"Unexpected {quoted(notation.operator)}: expected {expected}"
        return Problem(Span(token.start, token.start + len(notation.operator)), message)
    return Problem(span, f"Unexpected {quoted(token.text)}: expected a name, a quoted terminal, a bracket or `|`")


def _unbalanced_bracket(brackets: list[Token], end: int, text: str) -> Problem | None:
    opened: list[Token] = []
    for token in brackets:
        if token.kind is Kind.OPEN:
            opened.append(token)
            if len(opened) > MAX_NESTING:
                return too_deep(token.span)
        else:
            if not any(_pairs(opener, token) for opener in reversed(opened)):
                expected = f": expected {quoted(CLOSERS[opened[-1].text])}" if opened else ""
                message = f"This {quoted(token.text)} closes nothing{expected}"
                return Problem(token.span, message)
            if not _pairs(opened[-1], token):
                return _unclosed_bracket(opened[-1], len(text[: token.start].rstrip()))
            opened.pop()
    return _unclosed_bracket(opened[-1], end) if opened else None


def _pairs(opener: Token, closer: Token) -> bool:
    return CLOSERS[_SPELLINGS.get(opener.text, opener.text)] == _SPELLINGS.get(closer.text, closer.text)


def _unclosed_bracket(opener: Token, end: int) -> Problem:
    closer = CLOSERS[opener.text]
    message = f"This {quoted(opener.text)} is not closed: expected {quoted(closer)}"
    return Problem(opener.span, message, (f"Insert the closing {closer}", Edit(end, end, closer)))


def stray_commas(tokens: list[Token]) -> dict[Token, Problem]:
    """Those with no item on one side, as in `a [ , b ]`. The rule means the same without."""
    problems = {}
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        is_last = after is None or after.kind in (Kind.COMMA, Kind.BAR, Kind.CLOSE)
        if token.kind is Kind.COMMA and (is_last or (before and before.kind is Kind.OPEN)):
            problems[token] = Problem(
                token.span,
                f"This `,` has no item {'after' if is_last else 'before'} it",
                ("Remove the ,", Edit(token.start, token.end, "")),
                damages=False,
                habit="stray comma",
            )
    return problems
