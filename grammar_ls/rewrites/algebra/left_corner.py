"""The left-corner transform, limited to one component and factored as in Moore (2000).

`A_after_B` matches what must follow a `B` to make an `A`. Base cases and steps get rules of their own,
so that each is written once however many members need it.
"""

from collections import Counter
from functools import reduce

from grammar_ls.grammar.graphs import components
from grammar_ls.rewrites.algebra.nonempty import NonEmpty
from grammar_ls.rewrites.algebra.substitution import System
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Atom, distinct, rules_in, size

_LARGEST_RESULT = 300_000
_WORTH_FACTORING = 20


def left_corner_transform(draft: Draft, system: System, needed: set[str], nonempty: NonEmpty) -> None:
    leader = _leaders(draft, system)
    bases: dict[str, list[Alternative]] = {}
    # For a corner, the text that makes it each of its parents.
    steps: dict[str, dict[str, list[Alternative]]] = {name: {} for name in leader.values()}
    for name, alternatives in system.items():
        for alternative in alternatives:
            corner = leader.get(alternative.first_rule or "")
            if corner is None:
                bases.setdefault(leader[name], []).append(alternative)
                continue
            rest = alternative.without_first()
            for step in nonempty.of(rest) if corner == leader[name] else (rest,):
                steps[corner].setdefault(leader[name], []).append(step)

    pieces = [*bases.values(), *(rests for parents in steps.values() for rests in parents.values())]
    used = needed | {rule for alternatives in pieces for rule in rules_in(alternatives)} | _used_by_helpers(draft)
    goals = list(dict.fromkeys(leader[name] for name in system if name in used or not needed))
    if len(goals) * len(pieces) > _LARGEST_RESULT:
        raise Refused(f"the {len(system):,} rules of this recursion would make too large a result")

    def shared(owner: str, pattern: str, alternatives: list[Alternative]) -> Alternatives:
        options = distinct(alternatives)
        if (len(goals) - 1) * (size(options) + len(options) - 2) <= 4:
            return options
        return (Alternative((_factored_rule(draft, owner, pattern, options),)),)

    starts = {name: shared(name, "* base", alternatives) for name, alternatives in bases.items()}
    moves = {
        corner: {parent: shared(parent, f"* from {corner}", rests) for parent, rests in parents.items()}
        for corner, parents in steps.items()
    }
    entries = Counter(corner for corner, options in starts.items() for _ in options)
    entries.update(parent for parents in moves.values() for parent, options in parents.items() for _ in options)
    links = {one for one, parents in moves.items() if entries[one] == 1 == sum(map(len, parents.values()))}
    for goal in goals:
        ends = _can_end_at(draft, goal, steps)
        after = {
            corner: draft.create(goal, "* tail" if corner == goal else f"* after {corner}", corner in ends)
            for corner in steps
            if corner == goal or corner not in links
        }
        draft.put(goal, _onward(starts, moves, after))
        for corner, atom in after.items():
            draft.put(atom.rule or "", _onward(moves[corner], moves, after) + [EMPTY] * (corner == goal))
    for name in system:
        if leader[name] != name and leader[name] in goals:
            draft.put(name, [Alternative((draft.reference(leader[name]),))])


def _onward(
    options: dict[str, Alternatives], moves: dict[str, dict[str, Alternatives]], after: dict[str, Atom]
) -> list[Alternative]:
    """Each option, and what follows its corner. A corner with one way in and one way on has no rule of its own."""
    found = []
    for corner, option in ((corner, option) for corner, own in options.items() for option in own):
        parts = [option]
        while corner not in after:
            [(corner, move)] = [(parent, move) for parent, own in moves[corner].items() for move in own]
            parts.append(move)
        parts.append(Alternative((after[corner],)))
        while len(parts) > 1:
            # In pairs, as one by one would be quadratic.
            parts = [reduce(Alternative.then, parts[at : at + 2]) for at in range(0, len(parts), 2)]
        found += parts
    return found


def _factored_rule(draft: Draft, owner: str, pattern: str, options: Alternatives) -> Atom:
    """A new rule. Where very many of its alternatives start alike, their rests get a rule too."""
    atom = draft.create(owner, pattern, any(draft.is_nullable(*option.items) for option in options))
    by_first: dict[object, list[Alternative]] = {}
    for option in options:
        by_first.setdefault(option.key[:1], []).append(option)
    body = []
    for alike in by_first.values():
        if len(alike) < _WORTH_FACTORING:
            body += alike
        else:
            rests = _factored_rule(draft, atom.rule or "", "* rest", tuple(option.without_first() for option in alike))
            body.append(Alternative((alike[0].items[0], rests)))
    draft.put(atom.rule or "", body)
    return atom


def _used_by_helpers(draft: Draft) -> set[str]:
    return {rule for name in draft.before for rule in rules_in(draft.peek(name))}


def _leaders(draft: Draft, system: System) -> dict[str, str]:
    """Members that derive each other alone have the same language, so the first stands for them all."""
    names = list(system)
    numbers = {name: number for number, name in enumerate(names)}
    graph = [
        {
            numbers[option.first_rule]
            for option in alternatives
            if option.first_rule in numbers and draft.is_nullable(*option.items[1:])
        }
        for alternatives in system.values()
    ]
    leaders = {names[member]: names[min(group)] for group in components(graph) for member in group}
    return {name: leaders[name] for name in names}


def _can_end_at(draft: Draft, goal: str, steps: dict[str, dict[str, list[Alternative]]]) -> set[str]:
    """The corners that are already a whole `goal`."""
    children: dict[str, list[str]] = {}
    for corner, parents in steps.items():
        for parent, rests in parents.items():
            if any(draft.is_nullable(*rest.items) for rest in rests):
                children.setdefault(parent, []).append(corner)
    found, pending = {goal}, [goal]
    while pending:
        fresh = [corner for corner in children.get(pending.pop(), ()) if corner not in found]
        found.update(fresh)
        pending += fresh
    return found
