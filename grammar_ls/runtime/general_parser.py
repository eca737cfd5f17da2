"""Earley's parser, which takes any grammar and needs no table.

Each item keeps only its first two derivations, so memory is quadratic at worst.
"""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from grammar_ls.runtime.automata import Spend
from grammar_ls.runtime.results import Accepted, Derivation, Engine, Rejected
from grammar_ls.runtime.scanning import END_KIND, Lexeme, Scan

#: An item is several objects, and lives as long as the chart.
_STEPS_TO_KEEP = 5


class Productions:
    """Every symbol must terminate. Without the sets, lists take quadratic time."""

    def __init__(
        self,
        start: int,
        bodies: Sequence[tuple[int, tuple[int, ...]]],
        firsts: Sequence[int] = (),
        follows: dict[int, int] | None = None,
    ) -> None:
        self.start = start
        #: Each production's symbol and right-hand side.
        self.bodies = bodies
        #: For each production the bit set of its first terminals, or -1 if it can be empty.
        self.firsts = firsts
        self.follows = follows
        self.shapes = [(symbol, len(body)) for symbol, body in bodies]
        self.of_symbol: dict[int, list[int]] = {}
        for number, (symbol, _) in enumerate(bodies):
            self.of_symbol.setdefault(symbol, []).append(number)
        self._predicted: dict[tuple[int, int], list[int]] = {}

    def predicted(self, symbol: int, kinds: int) -> list[int]:
        """The productions that can start with one of these terminals, or be empty."""
        if kinds < 0:
            return self.of_symbol[symbol]
        if (symbol, kinds) not in self._predicted:
            fitting = [one for one in self.of_symbol[symbol] if self.firsts[one] < 0 or self.firsts[one] & kinds]
            self._predicted[symbol, kinds] = fitting
        return self._predicted[symbol, kinds]


class _Item:
    """A production up to its dot, or a whole symbol, over one stretch of the text."""

    __slots__ = ("key", "ways", "width")

    def __init__(self, key: tuple[int, int, int], width: int) -> None:
        #: The production, the place of the dot, and where it began.
        self.key = key
        self.width = width
        #: The item before it and what was read; for a symbol, a finished item.
        #: The first way was made of older items, so following first ways always ends.
        self.ways: list[tuple[_Item, _Item | Lexeme | None]] = []


def general_engine(grammar: Productions) -> Engine:
    return lambda reading, text, spend: parse_generally(grammar, Scan(reading, text, spend).choices, spend)


def parse_generally(
    grammar: Productions, choices: Callable[[int], tuple[int, list[list[Lexeme]]]], spend: Spend
) -> Accepted | Rejected:
    chart = _Chart(grammar, spend)
    seeds = {0: {(number, 0, 0): _Item((number, 0, 0), 0) for number in grammar.of_symbol[grammar.start]}}
    positions, offset = [0], -1
    furthest: list[tuple[int, list[_Item]]] = []
    while positions:
        position = heappop(positions)
        items = list(seeds.pop(position).values())
        start, tiers = choices(position)
        if start >= offset:
            offset, furthest = start, [*(furthest if start == offset else ()), (position, items)]
        kinds = sum({1 << ~lexeme[0] for tier in tiers for lexeme in tier}) if grammar.follows else -1
        expecting, whole = chart.close(position, items, kinds)
        for tier in tiers:
            if whole and tier and tier[0][0] == END_KIND:
                return _derivations(grammar, whole, spend)
            fitting = [lexeme for lexeme in tier if lexeme[0] in expecting]
            for lexeme in fitting:
                if lexeme[2] not in seeds:
                    heappush(positions, lexeme[2])
                chart.advance(expecting[lexeme[0]], lexeme, lexeme[2], seeds.setdefault(lexeme[2], {}))
            if fitting:
                break
    expected: set[int] = set()
    for position, items in furthest:
        expecting, whole = chart.close(position, items, -1)
        expected.update(expecting, [END_KIND] * bool(whole))
    return Rejected(offset, frozenset(expected))


class _Chart:
    def __init__(self, grammar: Productions, spend: Spend) -> None:
        self.grammar = grammar
        self.spend = spend
        #: For each place, the items there by the symbol that they expect.
        self.columns: dict[int, dict[int, list[_Item]]] = {}

    def advance(
        self, waiting: Sequence[_Item], over: _Item | Lexeme, position: int, known: dict[tuple[int, int, int], _Item]
    ) -> list[_Item]:
        """Returns the items that are new."""
        self.spend(len(waiting))
        fresh = []
        for item in waiting:
            production, dot, origin = item.key
            key = (production, dot + 1, origin)
            if (twin := known.get(key)) is None:
                twin = known[key] = _Item(key, position - origin)
                fresh.append(twin)
            if len(twin.ways) < 2:
                twin.ways.append((item, over))
        return fresh

    def close(self, position: int, seeds: list[_Item], kinds: int) -> tuple[dict[int, list[_Item]], _Item | None]:
        """The column that grows from some items before these terminals, and the start symbol if it can end here."""
        grammar, items = self.grammar, list(seeds)
        follows = grammar.follows if kinds >= 0 else None
        expecting = self.columns[position] = {} if position else {grammar.start: []}
        known: dict[tuple[int, int, int], _Item] = {}
        finished: dict[tuple[int, int], _Item] = {}
        for item in items:
            self.spend(_STEPS_TO_KEEP)
            production, dot, origin = item.key
            symbol, body = grammar.bodies[production]
            if dot < len(body):
                wanted = body[dot]
                if wanted >= 0 and wanted not in expecting:
                    items += [_Item((number, 0, position), 0) for number in grammar.predicted(wanted, kinds)]
                expecting.setdefault(wanted, []).append(item)
                if empty := finished.get((wanted, position)):
                    items += self.advance([item], empty, position, known)
            elif whole := finished.get((symbol, origin)):
                whole.ways[1:] = whole.ways[1:] or [(item, None)]
            elif not follows or follows[symbol] & kinds:
                whole = finished[symbol, origin] = _Item(item.key, position - origin)
                whole.ways.append((item, None))
                items += self.advance(self.columns[origin].get(symbol, ()), whole, position, known)
        # Only items that wait for a rule are looked at again.
        self.columns[position] = {symbol: waiting for symbol, waiting in expecting.items() if symbol >= 0}
        return expecting, finished.get((grammar.start, 0))


def _derivations(grammar: Productions, root: _Item, spend: Spend) -> Accepted:
    forks: list[_Item] = []
    first = _derivation(grammar, root, None, forks, spend)
    # The narrowest place shows the difference best.
    narrowest = min(forks, key=lambda item: item.width, default=None)
    return Accepted(first, _derivation(grammar, root, narrowest, [], spend) if narrowest else None)


def _derivation(grammar: Productions, root: _Item, fork: _Item | None, forks: list[_Item], spend: Spend) -> Derivation:
    """At `fork` the second way is taken, once. The items met that have a second way are added to `forks`."""

    def way(item: _Item) -> tuple[_Item, _Item | Lexeme | None]:
        nonlocal fork
        if len(item.ways) == 1:
            return item.ways[0]
        forks.append(item)
        is_fork, fork = item is fork, None if item is fork else fork
        return item.ways[is_fork]

    steps: list[int] = []
    places: list[int] = []
    pending: list[_Item | Lexeme | int | None] = [root]
    while pending:
        part = pending.pop()
        if isinstance(part, _Item):
            item = way(part)[0]
            pending.append(item.key[0])
            spend(_STEPS_TO_KEEP * (1 + item.key[1]))
            while item.ways:
                item, read = way(item)
                pending.append(read)
        elif isinstance(part, int):
            steps.append(part)
        elif part:
            steps.append(part[0])
            places += part[1:]
    return Derivation(steps, places, grammar.shapes)
