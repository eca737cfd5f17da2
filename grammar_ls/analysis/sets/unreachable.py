"""The rules that no sentence needs, and why."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach, sources


class WhyUnused(Enum):
    #: It is only used beside a rule that cannot terminate.
    DEAD_END = "dead end"
    MISSPELLING = "misspelling"
    UNREACHABLE_USER = "unreachable user"
    NO_USER = "no user"


class Unreachable(NamedTuple):
    rule: int
    cause: WhyUnused
    #: The rule with no user that leads to it.
    root: int = 0
    #: For such a rule, how many others it takes with it.
    dependants: int = 0


def unreachable_rules(snapshot: Snapshot) -> list[Unreachable]:
    """None while no start rule terminates."""
    references, numbering = snapshot.references, snapshot.references.numbering
    lost = [rule for rule in numbering.order if rule not in snapshot.useful and snapshot.terminating[rule]]
    if not lost or not any(snapshot.terminating[start] for start in snapshot.start.rules):
        return []
    inputs = (lost, snapshot.entries, references.graph, references.intended_graph, numbering.places)
    return snapshot.history.kept("unreachable", inputs, lambda: list(_causes(*inputs)))


def _causes(
    lost: list[int], entries: list[int], written: list[set[int]], graph: list[set[int]], places: list[int]
) -> Iterator[Unreachable]:
    connected = reach(written, entries)
    meant = connected if written == graph else reach(graph, entries)
    root_of: dict[int, int] = {}
    dependants = {}
    for root in sources(graph, set(range(len(graph))) - meant, places.__getitem__):
        island = [root]
        for rule in island:
            fresh = [to for to in graph[rule] if to not in meant and to not in root_of and to != root]
            root_of |= dict.fromkeys(fresh, root)
            island += fresh
        dependants[root] = len(island) - 1
    for rule in lost:
        if rule in meant:
            yield Unreachable(rule, WhyUnused.DEAD_END if rule in connected else WhyUnused.MISSPELLING)
        elif rule in root_of:
            yield Unreachable(rule, WhyUnused.UNREACHABLE_USER, root_of[rule])
        else:
            yield Unreachable(rule, WhyUnused.NO_USER, rule, dependants[rule])
