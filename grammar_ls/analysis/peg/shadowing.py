"""Alternatives that never get their turn, because an earlier one succeeds wherever they would."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.peg.partial_input import PartialInput, Result
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tree import Choice, Empty, Sequence, walk
from grammar_ls.work.budget import Budget, OutOfBudget

_STEPS_FOR_AN_ALTERNATIVE = 3000


class Shadow(NamedTuple):
    definition: Definition
    earlier: Sequence
    later: Sequence
    #: Whether the earlier one succeeds on any input.
    never_fails: bool


def shadows(snapshot: Snapshot) -> Iterator[Shadow]:
    document = snapshot.document
    for definition in document.definitions:
        # Where a tool grows a left-recursive rule from a seed, its alternatives are tried again and again.
        is_grown = snapshot.references.numbers[definition.name] in snapshot.left_recursion.component_of
        choices = (node for node in walk(definition.rule.body) if isinstance(node, Choice))
        for node in () if is_grown else choices:
            for index in range(1, len(node.alternatives)):
                if found := _shadow(snapshot, definition, node.alternatives[:index], node.alternatives[index]):
                    yield found


def _shadow(snapshot: Snapshot, definition: Definition, before: tuple[Sequence, ...], later: Sequence) -> Shadow | None:
    matcher = PartialInput(snapshot, Budget(_STEPS_FOR_AN_ALTERNATIVE))
    items = [item for item in later.items if not isinstance(item, Empty)]
    shapes = [item.shape() for item in items]

    def succeeds(result: int | Result) -> bool:
        return result not in (Result.FAILS, Result.UNKNOWN)

    try:
        starts = {0: matcher.starts(items)}
        for earlier in before:
            own = [item for item in earlier.items if not isinstance(item, Empty)]
            same = next((at for at, item in enumerate(own) if [item.shape()] != shapes[at : at + 1]), len(own))
            if same == len(own) == len(items):
                # A repeated alternative has its own finding.
                return None
            if same not in starts:
                starts[same] = matcher.starts(items[same:])
            if all(succeeds(matcher.run(own[same:], start)) for start, _ in starts[same]):
                return Shadow(definition, earlier, later, succeeds(matcher.run(own, ())))
    except (OutOfBudget, RecursionError):
        pass
    return None
