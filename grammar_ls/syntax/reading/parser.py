"""The one grammar for lark, which parses the body of one rule."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from operator import itemgetter
from typing import Any

import lark
from lark.common import ParserConf
from lark.grammar import NonTerminal, Rule, Terminal
from lark.parsers.lalr_parser import LALR_Parser

from grammar_ls.syntax import MAX_NESTING
from grammar_ls.syntax.reading.slips import too_deep
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Choice, Except, Lookahead, Node, Problem, Repeat, Sequence
from grammar_ls.text.wording import listed, quoted

_EXPECTED = {"ATOM": "a name, a terminal", "OPEN": "an opening bracket", "BAR": "`|`"}
_UNPLACED = -1
#: Tokens are fed to the interactive parser.
_NO_LEXER: Any = None
_TAKE_THE_NEXT = frozenset({Kind.PREFIX, Kind.MINUS, Kind.JOIN})
_TAKE_THE_LAST = frozenset({Kind.POSTFIX, Kind.MINUS, Kind.JOIN})


@dataclass(slots=True)
class _Terminal:
    """All that lark's parser reads of a token, and much quicker to make than its own."""

    type: str
    #: A token, or the leaves of a RUN: atoms in a row that no operator touches.
    value: Any


def parse_body(tokens: list[Token], start: int) -> Choice | Problem:
    """The brackets in `tokens` are balanced. `start` is where an empty body would stand."""
    if flat := _flat_choice(tokens):
        return flat
    if not tokens:
        return _placed(_choice([_sequence(())]), start)
    feed: Callable[..., Any] = _parser().parse_interactive(_NO_LEXER, "choice").parser_state.feed_token
    terminal = _END
    try:
        for terminal in _terminals(tokens):
            feed(terminal)
        body: Choice = feed(terminal := _END, is_end=True)
    except lark.UnexpectedToken as error:
        return _unexpected(terminal.value, tokens[-1], error.expected)
    if len(tokens) > MAX_NESTING and _depth(body) > MAX_NESTING:
        return too_deep(tokens[0].span)
    return _placed(body, start)


_END = _Terminal("$END", None)


def _terminals(tokens: list[Token]) -> list[_Terminal]:
    terminals: list[_Terminal] = []
    run: list[Node] = []
    kinds = ["", *[token.kind for token in tokens], ""]
    for token, before, after in zip(tokens, kinds, kinds[2:], strict=False):
        if token.node and before not in _TAKE_THE_NEXT and after not in _TAKE_THE_LAST:
            if not run:
                terminals.append(_Terminal("RUN", run))
            run.append(token.node)
        else:
            terminals.append(_Terminal(token.kind, token))
            run = []
    return terminals


def _flat_choice(tokens: list[Token]) -> Choice | None:
    """Runs between bars cannot be wrong, and most rules are nothing else, so they skip the parser."""
    alternatives = []
    run: list[Node] = []
    for token in tokens:
        if token.node:
            run.append(token.node)
        elif run and token.kind is Kind.BAR:
            alternatives.append(_sequence(tuple(run)))
            run = []
        else:
            return None
    return Choice(tokens[0].start, tokens[-1].end, (*alternatives, _sequence(tuple(run)))) if run else None


def _sequence(items: tuple[Node, ...]) -> Sequence:
    return Sequence(items[0].start, items[-1].end, items) if items else Sequence(_UNPLACED, _UNPLACED, ())


def _choice(children: list[Any]) -> Choice:
    alternatives = tuple(children[::2])
    for index, alternative in enumerate(alternatives):
        if not alternative.items and len(alternatives) > 1:
            offset = children[2 * index - 1].value.end if index else children[1].value.start
            alternative.start = alternative.end = offset
    return Choice(alternatives[0].start, alternatives[-1].end, alternatives)


def _unexpected(token: Token | None, last: Token, accepted: set[str]) -> Problem:
    expected = listed([text for kind, text in _EXPECTED.items() if kind in accepted], "or")
    if token is None:
        return Problem(last.span, f"Expected {expected} after {quoted(last.text)}")
    return Problem(token.span, f"Unexpected {quoted(token.text)}: expected {expected}")


def _depth(body: Choice) -> int:
    """A group and the operator on it make one level, as does an operator on anything else."""
    deepest = 0
    pending: list[tuple[Node, int]] = [(body, -1)]
    while pending:
        node, depth = pending.pop()
        children = node.children()
        if children and not isinstance(node, Sequence):
            depth += isinstance(node, Choice) or not all(isinstance(child, Choice) for child in children)
        deepest = max(deepest, depth)
        pending += [(child, depth) for child in children]
    return deepest


def _placed(choice: Choice, offset: int) -> Choice:
    """Put a choice with no tokens at all at the offset."""
    if choice.start == _UNPLACED:
        choice.start = choice.end = choice.alternatives[0].start = choice.alternatives[0].end = offset
    return choice


def _group(children: list[Any]) -> Node:
    opener, closer = children[0].value, children[2].value
    group = Choice(opener.start, closer.end, _placed(children[1], opener.end).alternatives)
    items = group.alternatives[0].items
    only = items[0] if len(group.alternatives) == len(items) == 1 else None
    if opener.bounds == (0, 1) and isinstance(only, Repeat) and (only.least, only.most) == (1, None):
        # `[ x... ]` is how some notations spell `x*`.
        return replace(only, start=group.start, end=group.end, least=0)
    return Repeat(group.start, group.end, group, *opener.bounds) if opener.bounds else group


def _postfix(children: list[Any]) -> Node:
    body: Node = children[0]
    operator = children[1].value
    least, most = operator.bounds
    if isinstance(body, Repeat) and body.end == body.body.end and body.least == 0 and least <= 1 and most in (1, None):
        # `{a}+`, `{a}*`, `[a]?` and `[a]...` are each one operator, not two.
        if body.most is None:
            return replace(body, end=operator.end, least=least)
        if most is None or least == 0:
            return replace(body, end=operator.end, most=most)
    if isinstance(body, Repeat) and body.separator:
        return replace(body, end=operator.end, least=least)
    return Repeat(body.start, operator.end, body, least, most, is_lazy=operator.text in ("??", "*?", "+?"))


def _prefix(children: list[Any]) -> Node:
    operator, body = children[0].value, children[1]
    if operator.bounds:
        return Repeat(operator.start, body.end, body, operator.bounds[0], operator.bounds[1], operator.separator)
    if operator.text in "&!":
        return Lookahead(operator.start, body.end, body, positive=operator.text == "&")
    return _all_but(operator.start, body)


def _all_but(start: int, body: Node) -> Node:
    """`~x*` repeats `~x`."""
    if isinstance(body, Repeat) and body.start == body.body.start and body.end > body.body.end:
        return replace(body, start=start, body=_all_but(start, body.body))
    return Except(start, body.end, None, body)


def _exception(children: list[Any]) -> Node:
    return Except(children[0].start, children[2].end, children[0], children[2])


def _join(children: list[Any]) -> Node:
    separator, _, item = children
    return Repeat(separator.start, item.end, item.body if isinstance(item, Repeat) else item, 0, None, separator)


def _extended(children: list[Any]) -> list[Any]:
    """The list so far, with the last child's items added."""
    items: list[Any] = children[0]
    items += children[-1]
    return items


#: Each production, and what it makes of its children. Reading these from text takes lark longer than a small check.
_GRAMMAR: dict[str, Callable[[list[Any]], Any]] = {
    "choice: alternatives": lambda children: _choice(children[0]),
    "alternatives: sequence": list,
    "alternatives: alternatives BAR sequence": lambda children: _extended([children[0], children[1:]]),
    "sequence:": lambda _: _sequence(()),
    "sequence: items": lambda children: _sequence(tuple(children[0])),
    "items: part": itemgetter(0),
    "items: items part": _extended,
    "items: items COMMA part": _extended,
    "part: RUN": lambda children: children[0].value,
    "part: term": list,
    "term: factor": itemgetter(0),
    "term: term MINUS factor": _exception,
    "factor: suffixed": itemgetter(0),
    "factor: PREFIX factor": _prefix,
    "suffixed: primary": itemgetter(0),
    "suffixed: primary JOIN primary": _join,
    "suffixed: suffixed POSTFIX": _postfix,
    "primary: ATOM": lambda children: children[0].value.node,
    "primary: OPEN choice CLOSE": _group,
}


@cache
def _parser() -> LALR_Parser:
    builders: dict[Any, Any] = {}
    for production, build in _GRAMMAR.items():
        head, *body = production.replace(":", "").split()
        symbols = [Terminal(name) if name.isupper() else NonTerminal(name) for name in body]
        builders[Rule(NonTerminal(head), symbols)] = build
    return LALR_Parser(ParserConf(list(builders), builders, ["choice"]))
