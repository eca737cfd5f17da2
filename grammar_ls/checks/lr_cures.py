"""The cures for one cause of LR conflicts. Each is offered only if the automaton then has fewer."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf

from grammar_ls.analysis.lr.actions import actions_of, origin_of
from grammar_ls.analysis.lr.automaton import Conflict, LrAutomaton
from grammar_ls.analysis.lr.causes import ConflictCause, Why
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.ways_out import local_cure
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.performing import perform
from grammar_ls.rewrites.terms import keys
from grammar_ls.rewrites.transforms import (
    declare_conflicts,
    declare_precedence,
    flatten,
    inline,
    match_else,
    merge_twins,
    split_precedence,
)
from grammar_ls.text.wording import listed, quoted

#: A rewrite needs a new automaton, and a declaration does not.
_MOST_RULES_IN_A_TRIAL = 300


def cures(
    snapshot: Snapshot, automaton: LrAutomaton, cause: ConflictCause, conflicts: list[Conflict]
) -> Iterator[Action | None]:
    document = snapshot.document
    has_declarations = document.notation.mid_rule_actions or any(
        True for _ in document.directives(document.notation.dialect.declarations.precedence)
    )
    if has_declarations:
        yield from _that_work(snapshot, _declarations(snapshot, automaton, cause, conflicts))
    if len(document.rules) <= _MOST_RULES_IN_A_TRIAL:
        yield from _that_work(snapshot, _rewrites(snapshot, automaton, cause, conflicts))
    if document.notation.mid_rule_actions:
        yield (action := declare_conflicts.expect_them(snapshot)) and replace(action, can_be_preferred=False)


def _declarations(
    snapshot: Snapshot, automaton: LrAutomaton, cause: ConflictCause, conflicts: list[Conflict]
) -> Iterable[Action]:
    match cause.why:
        case Why.OPERATOR:
            return declare_precedence.for_operators(snapshot, automaton, conflicts)
        case Why.DANGLING_ELSE:
            return declare_precedence.for_dangling_else(snapshot, automaton, conflicts)
        case Why.MERGED_STATES if snapshot.document.notation.mid_rule_actions:
            return [declare_conflicts.ask_for_lr1(snapshot)]
    return ()


def _rewrites(
    snapshot: Snapshot, automaton: LrAutomaton, cause: ConflictCause, conflicts: list[Conflict]
) -> Iterator[Action | None]:
    name = snapshot.grammar.names[cause.rule]
    sides = (side for conflict in conflicts for side in (conflict.reduction, conflict.rival) if side)
    names = [*dict.fromkeys(origin_of(snapshot, automaton, side).definition.name for side in sides)]
    names.sort(key=lambda name: snapshot.document.rules[name][0].number)
    match cause.why:
        case Why.OPERATOR:
            yield split_precedence.SPLIT_LEFT.offer(snapshot, Target(name))
            yield split_precedence.SPLIT_RIGHT.offer(snapshot, Target(name))
        case Why.DANGLING_ELSE:
            own = (one for one in snapshot.dangling_elses if snapshot.grammar.owners[one.holder.parent] == cause.rule)
            yield match_else.action_for(snapshot, next(own))
        case Why.NESTED_LIST:
            yield flatten.list_of_lists(name)
        case Why.TWO_EMPTY_WAYS:
            yield flatten.second_empty_way(name)
            yield local_cure(snapshot, name)
        case Why.TOO_EARLY | Why.MERGED_STATES:
            yield from (inline.offer_for(snapshot, chosen) for chosen in [[name], *[names] * (len(names) > 1)])
            if len(names) > 1 and len({frozenset(keys(lifted(snapshot, one))) for one in names}) == 1:
                title = f"Merge {listed([quoted(one) for one in names[1:]])} into {quoted(names[0])}"
                yield replace(merge_twins.offer_for(names[0], names[1:]), title=title)


def _that_work(snapshot: Snapshot, actions: Iterable[Action | None]) -> Iterator[Action]:
    """One that the rules' actions rule out is passed on, so that an editor can show the reason."""
    texts = set()
    for action in filter(None, actions):
        if action.obstacle(snapshot):
            yield action
        elif (outcome := perform(snapshot, [action])).done and outcome.snapshot.document.text not in texts:
            texts.add(outcome.snapshot.document.text)
            if _count(outcome.snapshot) < _count(snapshot):
                yield declare_conflicts.with_fewer_expected(snapshot, action, outcome)


def _count(snapshot: Snapshot) -> float:
    """Of the tokens on which a production has a conflict, in whichever state."""
    if (actions := snapshot.derived(actions_of)) is None:
        return inf
    tokens: dict[object, int] = {}
    for conflict in actions.conflicts:
        tokens[conflict[1:3]] = tokens.get(conflict[1:3], 0) | conflict.tokens
    return sum(map(int.bit_count, tokens.values()))
