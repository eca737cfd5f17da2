"""A deterministic automaton whose edges are labelled with terms. State 0 is the start."""

from collections.abc import Hashable
from typing import NamedTuple

from grammar_ls.rewrites.terms import Alternative


class NoWay(Exception):
    """What was asked for has no deterministic form that can be found."""


class Edge(NamedTuple):
    label: Alternative
    target: int


#: The edges out of one state, by the key of their label.
Edges = dict[Hashable, Edge]


class Machine(NamedTuple):
    edges: dict[int, Edges]
    finals: set[int]

    def minimal(self) -> "Machine":
        """The first of the states that accept the same stands for them all."""
        leaders = {state: int(state in self.finals) for state in self.edges}
        count = 0
        while True:
            firsts: dict[Hashable, int] = {}
            leaders = {
                state: firsts.setdefault(
                    (leaders[state], frozenset((key, leaders[edge.target]) for key, edge in edges.items())), state
                )
                for state, edges in self.edges.items()
            }
            if len(firsts) == count:
                break
            count = len(firsts)
        return Machine(
            {
                state: {key: Edge(edge.label, leaders[edge.target]) for key, edge in self.edges[state].items()}
                for state in firsts.values()
            },
            {leaders[state] for state in self.finals},
        )

    def arrows(self, state: int) -> set[tuple[Hashable, int]]:
        return {(key, edge.target) for key, edge in self.edges[state].items()}
