"""The way from a rule back to itself, in words. Left recursion and cycles share it."""

from dataclasses import dataclass

from grammar_ls.analysis.sets.recursion import Recursion
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Related
from grammar_ls.checks.phrases import part_span, rule_name, written
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted

_LONGEST_SHOWN = 24


@dataclass(frozen=True)
class Route:
    #: The rules on the way, quoted, without the one that it starts and ends with.
    through: list[str]
    #: Such as "`a` ⇒ `b "x"` ⇒ `a "y" "x"`".
    derivation: str
    #: The rule's own use of the next rule.
    span: Span
    related: tuple[Related, ...]
    #: The first thing on the way that had to be empty.
    skipped: str


def describe_route(snapshot: Snapshot, recursion: Recursion, rule: int, verb: str, rest: str = "") -> Route:
    """`rest` stands for what follows each rule in the derivation."""
    grammar = snapshot.grammar
    steps = recursion.route(rule)
    names = [quoted(grammar.names[rule])]
    uses, empties, skipped = [], [], ""
    for symbol, alternative, position, target in steps:
        if not position and len(names) > _LONGEST_SHOWN:
            continue
        origin = grammar.origins[symbol][alternative]
        if position and not skipped:
            prefix = Span(part_span(origin, 0).start, part_span(origin, position - 1).end)
            skipped = written(snapshot, prefix)
            empties.append(Related(prefix, "This can be empty"))
        if grammar.is_rule(target) and len(names) <= _LONGEST_SHOWN:
            names.append(quoted(grammar.names[target]))
            uses.append(
                Related(part_span(origin, position), f"{quoted(rule_name(snapshot, symbol))} {verb} {names[-1]}")
            )
    through = names[1:-1]
    if steps[-1].target != rule or len(names) > _LONGEST_SHOWN:
        through = names[1 : _LONGEST_SHOWN - 2]
        names = [*names[: _LONGEST_SHOWN - 2], "…", names[0]]
    forms = [names[0], *(f"{name[:-1]}{rest}`" if name != "…" else name for name in names[1:])]
    related = (*empties, *uses[1:_LONGEST_SHOWN]) or (
        Related(snapshot.document.rules[grammar.names[rule]][0].head, "It leads back to this rule"),
    )
    return Route(through, " ⇒ ".join(forms), uses[0].span, related, skipped)
