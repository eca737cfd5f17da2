"""Removes what no sentence needs: first what cannot terminate, then what cannot be reached."""

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Term
from grammar_ls.text.wording import counted, quoted


def useless_rules(snapshot: Snapshot) -> list[int]:
    """None while a misspelling might be the cause, or the start itself cannot terminate."""
    references = snapshot.references
    if not all(snapshot.terminating[start] for start in snapshot.start.rules):
        return []
    meant = [references.numbers[undefined.meant] for undefined in references.undefined if undefined.meant]
    kept = snapshot.useful | reach(references.intended_graph, [rule for rule in meant if rule not in snapshot.useful])
    return [rule for rule in range(len(references.names)) if rule not in kept]


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    rule = snapshot.references.numbers[target.rule]
    if rule in snapshot.useful or rule not in (useless := useless_rules(snapshot)):
        return None
    subject = (
        f"the useless rule {quoted(target.rule)}"
        if len(useless) == 1
        else f"all {counted(len(useless), 'useless rule')}"
    )
    return Action(f"Remove {subject}", _remove)


def _remove(draft: Draft) -> None:
    snapshot = draft.snapshot
    names = snapshot.references.names
    useless = useless_rules(snapshot)
    draft.removed.update(names[rule] for rule in useless)
    draft.relies_on_dead_or_empty = True
    dead = {rule for rule in useless if not snapshot.terminating[rule]}
    for rule, name in enumerate(names):
        if name not in draft.removed and not snapshot.references.graph[rule].isdisjoint(dead):
            live = _live(draft.get(name), {names[rule] for rule in dead})
            if not live:
                raise Refused(f"{quoted(name)} is needed, but cannot terminate")
            draft.put(name, live)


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
