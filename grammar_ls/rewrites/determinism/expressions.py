"""Writes an automaton back with loops and options, and with rules where no deterministic expression exists.

The loops are found by the orbit method of Brüggemann-Klein and Wood (1998).
"""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress

from grammar_ls.grammar.graphs import components
from grammar_ls.rewrites.determinism.machine import Edge, Edges, Machine, NoWay
from grammar_ls.rewrites.terms import EMPTY, Alternative, Atom, loop, size
from grammar_ls.work.budget import Budget

#: A new rule is as hard on the reader as this many symbols.
RULE_COST = 4
_LARGEST_EXPRESSION = 300

Join = Callable[[Iterable[Alternative]], Alternative]


def best_writing(
    machine: Machine, name_for: Callable[[int], Atom], start_is_a_rule: bool, join: Join, budget: Budget
) -> tuple[dict[int, Alternative], set[int]]:
    """The expression for the start and for each state that becomes a rule, and which states those are."""
    entries = Counter(edge.target for edges in machine.edges.values() for edge in edges.values())
    entries[0] += 1
    junctions = frozenset(state for state, count in entries.items() if count > 1 and machine.edges[state])
    tried: dict[frozenset[int], tuple[int, dict[int, Alternative]]] = {}

    def cost(named: frozenset[int]) -> int:
        if named not in tried:
            tried[named] = (_LARGEST_EXPRESSION * len(machine.edges), {})
            budget.spend(len(machine.edges) // 2)
            with suppress(NoWay):
                writer = _Writer(_with_rules(machine, {state: name_for(state) for state in named}), join)
                written = {state: writer.expression(state) for state in sorted({0, *named})}
                rules = RULE_COST * len(named) - (RULE_COST - 2) * (0 in named and start_is_a_rule)
                tried[named] = (size(written.values()) + rules, written)
        return tried[named][0]

    best: frozenset[int] = frozenset()
    if cost(best) > RULE_COST + sum(
        edge.label.items[0].size for row in machine.edges.values() for edge in row.values()
    ):
        best = min([best, *(frozenset({state}) for state in sorted({0, *junctions})), junctions], key=cost)
        while cost(fewer := min((best - {state} for state in sorted(best)), key=cost, default=best)) < cost(best):
            best = fewer
    if not tried[best][1]:
        raise NoWay
    return tried[best][1], set(best)


def _with_rules(machine: Machine, rules: dict[int, Atom]) -> Machine:
    """Reaching a state that is a rule ends the way. So does one that can do all that such a state can."""
    end = max(machine.edges) + 1
    result = Machine({end: {}}, machine.finals | {end})
    for state, edges in machine.edges.items():
        row = result.edges[state] = {}
        like = next(
            (
                named
                for named in sorted(rules)
                if named != state
                and machine.arrows(named) <= machine.arrows(state)
                and (named not in machine.finals or state in machine.finals)
            ),
            None,
        )
        for key, (label, target) in edges.items():
            if like is not None and key in machine.edges[like]:
                row[rules[like].key] = Edge(Alternative((rules[like],)), end)
            elif target in rules:
                row[key] = Edge(label.then(Alternative((rules[target],))), end)
            else:
                row[key] = Edge(label, target)
        if like in machine.finals:
            result.finals.discard(state)
    return result


class _Writer:
    def __init__(self, machine: Machine, join: Join) -> None:
        self.machine = machine
        self.join = join
        self.written: dict[int, Alternative] = {}
        graph = [
            [edge.target for edge in machine.edges.get(state, {}).values()] for state in range(max(machine.edges) + 1)
        ]
        self.orbits = {
            state: set(group)
            for group in components(graph, list(machine.edges))
            if len(group) > 1 or group[0] in graph[group[0]]
            for state in group
        }

    def expression(self, state: int) -> Alternative:
        if state not in self.written:
            if state in self.orbits:
                result = self.from_orbit(state)
            else:
                result = self.choice(self.machine.edges[state], state in self.machine.finals)
            if size([result]) > _LARGEST_EXPRESSION:
                raise NoWay
            self.written[state] = result
        return self.written[state]

    def branches(self, edges: Iterable[Edge]) -> list[Alternative]:
        return [label.then(self.expression(target)) for label, target in edges]

    def choice(self, edges: Edges, is_final: bool) -> Alternative:
        return self.join([*self.branches(edges.values()), *[EMPTY] * is_final])

    def from_orbit(self, state: int) -> Alternative:
        """A loop can be written if it is left in the same ways at each gate, and can go round again from each."""
        machine, orbit = self.machine, self.orbits[state]
        exits = {
            member: {key: edge for key, edge in machine.edges[member].items() if edge.target not in orbit}
            for member in sorted(orbit)
        }
        gates = [member for member in exits if exits[member] or member in machine.finals]
        ways_out = {
            (gate in machine.finals, frozenset((key, edge.target) for key, edge in exits[gate].items()))
            for gate in gates
        }
        if len(ways_out) != 1:
            raise NoWay
        again = {key for key, target in set.intersection(*map(machine.arrows, gates)) if target in orbit}
        if not again:
            raise NoWay
        cut = {
            member: {
                key: edge
                for key, edge in machine.edges[member].items()
                if edge.target in orbit and not (member in gates and key in again)
            }
            for member in exits
        }
        inner = _Writer(Machine(cut, set(gates)), self.join)
        rounds = self.join(inner.branches(edge for key, edge in machine.edges[gates[0]].items() if key in again))
        leaving = self.choice(exits[gates[0]], gates[0] in machine.finals)
        return inner.expression(state).then(Alternative((loop([rounds]),))).then(leaving)
