"""Removes what no sentence needs: rules that cannot terminate, and rules that cannot be reached."""

from collections.abc import Collection
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Term, rules_in
from grammar_ls.text.wording import counted, listed, quoted


def _useless_rules(snapshot: Snapshot) -> set[int]:
    """None while a misspelling might be the cause, or the start itself cannot terminate."""
    references = snapshot.references
    if not all(snapshot.terminating[start] for start in snapshot.start.rules):
        return set()
    meant = [references.numbers[undefined.meant] for undefined in references.undefined if undefined.meant]
    meant += snapshot.with_examples
    kept = snapshot.useful | reach(references.intended_graph, [rule for rule in meant if rule not in snapshot.useful])
    return set(range(len(references.names))) - kept


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    """For all the useless rules of the grammar."""
    rule = snapshot.references.numbers[target.rule]
    is_useless = rule not in snapshot.useful and rule in snapshot.derived(_useless_rules)
    return snapshot.derived(_action_for_all) if is_useless else None


def _action_for_all(snapshot: Snapshot) -> Action:
    useless = snapshot.derived(_useless_rules)
    return _action(snapshot, min(useless, key=snapshot.grammar.rank), useless)


def action_for(snapshot: Snapshot, rule: int) -> Action | None:
    """For one rule, with the useless rules that need it, and those that only these use."""
    return snapshot.derived_for(_action_for_one, rule) if rule in snapshot.derived(_useless_rules) else None


def _action_for_one(snapshot: Snapshot, rule: int) -> Action:
    references, useless, terminating = snapshot.references, snapshot.derived(_useless_rules), snapshot.terminating
    gone, pending = {rule}, [rule]
    for one in pending:
        users = (user for user in references.users[one] if user in useless and user not in gone)
        # An unreachable rule that can do without a dead one has a finding of its own.
        fresh = [user for user in users if terminating[rule] or not terminating[user]]
        gone.update(fresh)
        pending += fresh
    remaining = {user: _uses_without(snapshot, user, gone) for user in _losers(snapshot, gone)}
    pending += remaining
    candidates: set[int] = set()
    for one in pending:
        fresh = [used for used in references.graph[one] - remaining.get(one, set()) - candidates if used in useless]
        candidates.update(fresh)
        pending += fresh
    candidates -= gone

    def is_needed(used: int) -> bool:
        others = (user for user in references.users[used] if user not in gone and user not in candidates)
        return any(used in remaining.get(user, (used,)) for user in others)

    needed = reach(references.graph, list(filter(is_needed, candidates)))
    return _action(snapshot, rule, gone | (candidates - needed))


def _losers(snapshot: Snapshot, gone: Collection[int]) -> list[int]:
    """The rules that stay, and lose a part."""
    return snapshot.references.in_order(
        {user for rule in gone for user in snapshot.references.users[rule] if user not in gone}
    )


def _uses_without(snapshot: Snapshot, rule: int, gone: Collection[int]) -> set[int]:
    names, numbers = snapshot.references.names, snapshot.references.numbers
    return {numbers[name] for name in rules_in(_live(lifted(snapshot, names[rule]), {names[one] for one in gone}))}


def _action(snapshot: Snapshot, first: int, gone: set[int]) -> Action:
    names = snapshot.references.names
    removed = [names[rule] for rule in (first, *snapshot.references.in_order(gone - {first}))]
    losers = [names[rule] for rule in _losers(snapshot, gone)]
    subject = "useless rule" if len(gone) == 1 else counted(len(gone), "useless rule")
    title = f"Remove the {subject} {listed(list(map(quoted, removed)))}"
    if losers:
        title += (
            f", and the parts of {listed(list(map(quoted, losers)))} that need {'it' if len(gone) == 1 else 'them'}"
        )
    return Action(title, partial(_remove, removed=removed, losers=losers))


def _remove(draft: Draft, removed: list[str], losers: list[str]) -> None:
    draft.relies_on_dead_or_empty = True
    numbers, terminating = draft.snapshot.references.numbers, draft.snapshot.terminating
    dead = [name for name in removed if not terminating[numbers[name]]]
    draft.removed.update(dead)
    for name in (name for name in losers if name not in draft.removed):
        if not (live := _live(draft.get(name), set(removed))):
            raise Refused(f"{quoted(name)} is needed, but cannot terminate")
        draft.put(name, live)
    if dead:
        draft.note(f"Remove what derives no sentence: {listed(list(map(quoted, dead)))}")
    if unreachable := [name for name in removed if name not in draft.removed]:
        draft.removed.update(unreachable)
        draft.note(f"Remove what the start does not reach: {listed(list(map(quoted, unreachable)))}")


def _live(alternatives: Alternatives, dead: set[str]) -> Alternatives:
    return tuple(new for old in alternatives if (new := _live_alternative(old, dead)) is not None)


def _live_alternative(alternative: Alternative, dead: set[str]) -> Alternative | None:
    items: list[Term] = []
    for item in alternative.items:
        if isinstance(item, Atom):
            if item.rule in dead:
                return None
            items.append(item)
        elif inner := _live(item.alternatives, dead):
            items += inner[0].items if item.is_plain and len(inner) == 1 else [item.holding(inner)]
        elif item.least:
            return None
    return alternative.holding(items)


REMOVE_USELESS = Rewrite("remove-useless", "Remove non-terminating rules, then unreachable ones", offer)
