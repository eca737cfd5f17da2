"""What can go on inside a symbol where it could also end, and the places where that meets what comes next."""

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import components, spread
from grammar_ls.work.budget import steps_for

_MOST_STEPS_UP = 400


def continuations(snapshot: Snapshot) -> list[int]:
    """For each nonterminal, the tokens that an optional part at its very end can start with."""
    first, nullable, tokens = snapshot.prediction.first, snapshot.view.nullable, _stand_ins(snapshot)
    endings = [() if symbol in tokens else row for symbol, row in enumerate(snapshot.structure.endings)]
    return spread(endings, [mask if is_empty else 0 for mask, is_empty in zip(first, nullable, strict=True)])


def heights(snapshot: Snapshot) -> list[int]:
    """For each nonterminal, the longest chain of rules that it can start with. One is higher than its left corners."""
    corners, tokens = snapshot.structure.corners, _stand_ins(snapshot)
    found = [0] * len(corners)
    for group in components(corners):
        height = 1 + max((found[corner] for symbol in group for corner in corners[symbol]), default=0)
        for symbol in group:
            found[symbol] = 0 if symbol in tokens else height
    return found


def _stand_ins(snapshot: Snapshot) -> set[int]:
    return set(snapshot.view.stand_ins.values())


def followers(snapshot: Snapshot, choice: int, tokens: int) -> list[int] | None:
    """The rules in which one of the tokens comes right after something that ends in a choice. None if too far."""
    prediction, productions, owners = snapshot.prediction, snapshot.view.productions, snapshot.grammar.owners
    found, seen, pending = set(), {choice}, [choice]
    steps, places = 0, snapshot.places
    while pending:
        symbol = pending.pop()
        parents = snapshot.structure.parents[symbol]
        if (steps := steps + len(parents)) > _MOST_STEPS_UP:
            return None
        for parent in parents:
            if not snapshot.view.is_syntax[parent] or (
                symbol in prediction.reachable and parent not in prediction.reachable
            ):
                continue
            for index, position in places.of(symbol, parent):
                rest = productions[parent][index][position + 1 :]
                if (steps := steps + steps_for(len(rest)) - 1) > _MOST_STEPS_UP:
                    return None
                if prediction.overlaps.common(prediction.first_of(rest), tokens):
                    found.add(owners[parent])
                is_passed_on = prediction.is_nullable(rest) and parent not in seen
                if is_passed_on and prediction.overlaps.common(prediction.follow[parent], tokens):
                    seen.add(parent)
                    pending.append(parent)
    return sorted(found)
