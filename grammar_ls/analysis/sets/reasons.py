"""Why a terminal is in a FIRST or FOLLOW set: a shortest chain of the reasons that the textbook gives."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.work.pausing import pause_point

SetName = Literal["FIRST", "FOLLOW"]


class Link(NamedTuple):
    """The terminal is in this set of this symbol, by a production."""

    of: SetName
    symbol: int
    #: None for the end of the input after a start. Otherwise the production, and a place in it for each symbol meant.
    production: tuple[int, int] | None
    places: range
    #: The set that it comes from. None if it stands in the production itself.
    source: tuple[SetName, int] | None = None


def chain_for(snapshot: Snapshot, of: SetName, symbol: int, terminal: int) -> list[Link]:
    """From the place where the terminal is written, to the set that was asked about. Empty if it is not in that."""
    reached: dict[tuple[SetName, int], Link | None] = {(of, symbol): None}
    pending = list(reached)
    for node in pending:
        pause_point()
        for link in _links(snapshot, *node, terminal):
            if link.source is None:
                chain = [link]
                while later := reached[chain[-1][:2]]:
                    chain.append(later)
                return chain
            if link.source not in reached:
                reached[link.source] = link
                pending.append(link.source)
    return []


def _links(snapshot: Snapshot, of: SetName, symbol: int, terminal: int) -> Iterator[Link]:
    productions, reachable = snapshot.view.productions, snapshot.prediction.reachable
    if of == "FIRST":
        for index in range(len(productions[symbol])):
            yield from _starts(snapshot, Link(of, symbol, (symbol, index), range(0)), 0, terminal)
        return
    if terminal == END and symbol in snapshot.start.rules:
        yield Link(of, symbol, None, range(0))
    for parent in sorted(snapshot.structure.parents[symbol], key=snapshot.grammar.rank):
        for index, rhs in enumerate(productions[parent] if parent in reachable or symbol not in reachable else ()):
            for place in (place for place, item in enumerate(rhs) if item == symbol):
                link = Link(of, symbol, (parent, index), range(place, len(rhs)))
                yield from _starts(snapshot, link, place + 1, terminal)
                if snapshot.prediction.is_nullable(rhs[place + 1 :]):
                    yield link._replace(source=(of, parent))


def _starts(snapshot: Snapshot, link: Link, first: int, terminal: int) -> Iterator[Link]:
    """The ways in which the rest of the link's production can start with the terminal."""
    parent, index = link.production or (0, 0)
    tokens = dict(snapshot.grammar.stand_ins.values())
    for place, item in enumerate(snapshot.view.productions[parent][index][first:], first):
        found = link._replace(places=range(link.places.start, place + 1))
        if tokens.get(item, item) == terminal:
            yield found
        elif item >= 0 and snapshot.prediction.first[item] >> ~terminal & 1:
            yield found._replace(source=("FIRST", item))
        if item < 0 or not snapshot.view.nullable[item]:
            return
