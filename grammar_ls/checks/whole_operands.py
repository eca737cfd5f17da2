"""The usual cause of left recursion through levels of precedence: `call ::= expr "(" ")"` among the operands.

A bare `expr` among them makes a cycle.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from grammar_ls.analysis.sets.recursion import Recursion
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted

if TYPE_CHECKING:
    from grammar_ls.rewrites.draft import Draft
    from grammar_ls.rewrites.terms import Alternative

_LEAST_LEVELS = 2
_MOST_RULES = 60


class WholeOperand(NamedTuple):
    rule: str
    #: Where it names the whole expression.
    span: Span
    advice: str
    #: What the advice says to write there. It changes the language, so it is never applied unasked.
    fix: Action | None


def causes_by_group(snapshot: Snapshot, recursion: Recursion) -> dict[frozenset[int], WholeOperand | None]:
    names = snapshot.grammar.names
    return {
        group: _whole_operand(snapshot, [names[rule] for rule in recursion.rules_of(group)])
        for group in set(recursion.component_of.values())
    }


def _whole_operand(snapshot: Snapshot, members: list[str]) -> WholeOperand | None:
    if not _LEAST_LEVELS < len(members) <= _MOST_RULES:
        return None
    from grammar_ls.rewrites.draft import Draft  # Few files get this far.
    from grammar_ls.rewrites.terms import rules_in

    draft = Draft(snapshot)
    references = snapshot.references
    inputs = ([references.readings[references.numbers[name]] for name in members], snapshot.nullable)
    levels = snapshot.history.kept(
        ("levels", references.numbers[members[0]]),
        inputs,
        lambda: [one for one in members if _is_a_level(draft, one, members)],
    )
    if len(levels) < _LEAST_LEVELS:
        return None
    inner = {rule for name in levels for option in draft.peek(name) for rule in rules_in([option]) if rule != name}
    loosest = {name for name in levels if name not in inner}
    wholes = loosest | {name for name in members if all(option.only_rule in loosest for option in draft.peek(name))}
    # A list of names looks like a level, but the one that leads on is an operand and no tighter level.
    plain = {name for name in levels if all(one.only_rule not in (None, *levels) for one in draft.peek(name))}
    candidates = (name for name in members if name in plain or name not in levels)
    for operands in (name for name in candidates if _lists_operands(draft, name, members)):
        listed = (option.only_rule for option in draft.peek(operands) if option.only_rule in members)
        for name in (operands, *filter(None, listed)):
            for option in draft.peek(name):
                is_postfix = option.last_rule not in members and not draft.is_nullable(*option.items[1:])
                is_whole = option.first_rule in wholes and (is_postfix or option.only_rule)
                if is_whole and (span := option.items[0].source):
                    return WholeOperand(name, span, _advice(option, operands), _fix(draft, option, span, operands))
    return None


def _advice(operand: "Alternative", operands: str) -> str:
    whole = quoted(operand.first_rule or "")
    if operand.only_rule:
        return f"This operand is a whole {whole}, without brackets. Put it between brackets, or remove it."
    return (
        f"This operand starts with a whole {whole}. If it should bind tighter"
        f" than the operators, start it with {quoted(operands)}, and then eliminate the recursion."
    )


def _fix(draft: "Draft", operand: "Alternative", span: Span, operands: str) -> Action | None:
    if operand.only_rule:
        return None
    title = f"Start this operand with {quoted(operands)}, so that it binds tightest (changes the language)"
    edit = Edit(span.start, span.end, draft.reference(operands).text)
    return replace(text_action(title, edit, is_automatic=False), can_be_preferred=False)


def _is_a_level(draft: "Draft", name: str, members: Collection[str]) -> bool:
    """`sum ::= term ("+" term)*`, or `sum ::= sum "+" term | term`."""
    body = draft.peek(name)
    if len(body) == 1:
        return body[0].first_rule in members and len(body[0].items) > 1 and draft.is_nullable(*body[0].items[1:])
    tighter = {option.only_rule for option in body if option.only_rule in members}
    return len(tighter) == 1 and all(one.only_rule or tighter & {one.first_rule, one.last_rule} for one in body)


def _lists_operands(draft: "Draft", name: str, members: Collection[str]) -> bool:
    """Unlike a rule of prefix operators, it has an alternative with no member at either end."""
    return any(option.first_rule not in members and option.last_rule not in members for option in draft.peek(name))
