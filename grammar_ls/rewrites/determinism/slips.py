"""Tells what a rule says outright from what it only happens to match, which is often a slip."""

from grammar_ls.grammar.spelling import words_of
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    can_be_left_out,
    rule_of,
    rules_in,
    size,
    spliced,
)
from grammar_ls.syntax.bars import says_empty


def is_meant_to_be_optional(bench: Bench, items: Items) -> bool:
    """As `x*` and `x | ε` are. An `expr` is not, if it is empty only through one of its many operands."""
    pending, seen = list(items), set()
    for item in pending:
        if item.key in seen or can_be_left_out(item):
            continue
        if _is_a_word(bench, item) or is_hollow_by_mistake(bench, rule_of(item)):
            return False
        seen.add(item.key)
        body = spliced(item.alternatives if isinstance(item, Group) else bench.body(item.rule or ""))
        if len(body) == 1 and _is_a_list(body[0].items):
            return False
        if len(body) == 1:
            pending += body[0].items
        elif all(option.items for option in body) or (len(body) > 2 and ends_in_a_bar(body)):
            return False
    return True


def _is_a_list(items: Items) -> bool:
    """`x ("," x)*` is empty only if its first item is."""
    last = items[-1] if len(items) > 1 else None
    return isinstance(last, Group) and last.most is None and rule_of(items[0]) in rules_in(last.alternatives)


def _is_a_word(bench: Bench, item: Term) -> bool:
    """Nobody means a name or a number to be empty."""
    name = rule_of(item) or ""
    return Draft(bench.snapshot).is_token(name) and not SPACES.fullmatch(name)


def is_hollow_by_mistake(bench: Bench, name: str | None) -> bool:
    """It may be misread, or matches nothing else though its name does not say so."""
    if name is None or name in bench.pieces:
        return False
    return name in bench.snapshot.document.doubts or (
        not size(bench.body(name)) and not says_empty(" ".join(words_of(name)))
    )


def ends_in_a_bar(body: Alternatives) -> bool:
    last = body[-1].source
    return len(body) > 1 and last is not None and last.start == last.end


def lists(bench: Bench, alternatives: Alternatives, wanted: Atom) -> bool:
    """Whether the symbol is one of the alternatives, or of those of the rules that they name."""
    pending, seen = list(spliced(alternatives)), set()
    for option in pending:
        if option.key == (wanted.key,):
            return True
        if (name := option.only_rule) and name not in seen:
            seen.add(name)
            pending += spliced(bench.body(name))
    return False
