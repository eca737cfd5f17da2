"""An LR parser. Where its table or the scanner leaves a choice, it follows all ways until one is left."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from grammar_ls.runtime.automata import Spend
from grammar_ls.runtime.results import Accepted, Derivation, Engine, Rejected
from grammar_ls.runtime.scanning import END_KIND, Lexeme, Scan

#: Beyond these, the worst ways are dropped. An acceptance is then still true, and a rejection is not.
_MOST_WAYS, _MOST_FORKS = 48, 200
_TOKENS_BETWEEN_PAUSES = 4096
#: A longer run of reductions may be a cycle.
_PATIENCE = range(1000)

#: A state, and the stack below it.
_Stack = tuple[Any, Any]
#: The last step or lexeme, the trail before it, and another trail to the same stack if there is one.
_Trail = list[Any]
_Ways = dict[int, tuple[_Stack, _Trail]]


class Table:
    def __init__(
        self,
        shapes: Sequence[tuple[int, int]],
        moves: Sequence[Mapping[int, int]],
        reductions: Sequence[Sequence[tuple[int, int]]],
        has_precedence: bool,
        only_prefers: bool = False,
    ) -> None:
        self.shapes = shapes
        self.moves = moves
        #: For each state, productions with the bit set of the terminals on which they apply.
        self.reductions = reductions
        #: If so, it accepts less than the productions alone would.
        self.has_precedence = has_precedence
        #: If so, it has chosen among trees, and another parser may accept what it does not.
        self.only_prefers = only_prefers
        self.states = [_Actions(self, number) for number in range(len(moves))]


class _Actions(dict[int, Any]):
    """For each symbol: a state to go to, a reduction as a tuple, or a list of several or none."""

    __slots__ = ("number", "table")

    def __init__(self, table: Table, number: int) -> None:
        self.table = table
        self.number = number

    def __missing__(self, symbol: int) -> Any:
        table = self.table
        target = table.moves[self.number].get(symbol)
        found: list[Any] = [] if target is None else [table.states[target]]
        if symbol < 0:
            applying = (number for number, kinds in table.reductions[self.number] if kinds >> ~symbol & 1)
            found += [(number, *table.shapes[number]) for number in applying]
        self[symbol] = action = found[0] if len(found) == 1 else found
        return action


def table_engine(table: Table) -> Engine:
    return lambda reading, text, spend: _parse_by_table(table, Scan(reading, text, spend), spend)


def _parse_by_table(table: Table, scan: Scan, spend: Spend) -> Accepted | Rejected | None:
    """None if there were too many ways to tell."""
    steps: list[int] = []
    places = array("l")
    step, place, read = steps.append, places.append, scan.next
    stack: _Stack = (table.states[0], None)
    forks = _Forks(scan, spend, Derivation(steps, places, table.shapes))
    position, size = 0, len(scan.text)
    while position <= size + 1:
        for _ in range(_TOKENS_BETWEEN_PAUSES):
            kind, start, end = read(position)
            top, action, done = stack, None, len(steps)
            for _ in _PATIENCE if kind < END_KIND else ():
                action = top[0][kind]
                if action.__class__ is not tuple:
                    break
                production, symbol, length = action
                while length:
                    top = top[1]
                    length -= 1
                top = (top[0][symbol], top)
                step(production)
            if action.__class__ is not _Actions:
                del steps[done:]
                left = forks.follow(stack, position)
                if left is None:
                    return forks.rejection()
                stack, position = left
                break
            stack, position = (action, top), end
            step(kind)
            place(start)
            place(end)
        spend(0)
    return forks.acceptance()


class _Forks:
    def __init__(self, scan: Scan, spend: Spend, derivation: Derivation) -> None:
        self.scan = scan
        self.spend = spend
        self.derivation = derivation
        self.has_dropped = self.is_endless = False
        #: The furthest place, and the stacks that came to it.
        self.furthest: tuple[int, list[_Stack]] = (0, [])
        #: A stretch of the steps and of the places, and what another derivation has in their stead.
        self.other: tuple[slice, slice, list[Any]] | None = None
        self._stacks: dict[tuple[int, int], _Stack] = {}

    def follow(self, stack: _Stack, position: int) -> tuple[_Stack, int] | None:
        """Goes on to the one way that is left, and adds its steps."""
        frontier: dict[int, _Ways] = {position: {id(stack): (stack, [])}}
        self._stacks = {}
        # Where reductions have no end, the general parser does better, unless it would ignore precedence.
        while frontier and not (self.is_endless and not stack[0].table.has_precedence):
            ways = list(frontier.pop(position := min(frontier)).values())
            self.has_dropped |= len(ways) > _MOST_WAYS
            del ways[_MOST_WAYS:]
            start, tiers = self.scan.choices(position)
            if start >= self.furthest[0]:
                earlier = self.furthest[1] if start == self.furthest[0] else []
                self.furthest = (start, earlier + [way[0] for way in ways])
            for tier in tiers:
                if sum([self._shift(ways, lexeme, frontier) for lexeme in tier]):
                    break
            if len(frontier) == 1 and len(left := frontier[position := min(frontier)]) == 1:
                [(stack, trail)] = left.values()
                self._keep(trail)
                return stack, position
        return None

    def _pushed(self, state: _Actions, below: _Stack) -> _Stack:
        """Equal stacks are one object, so that ways which meet again are seen to."""
        return self._stacks.setdefault((state.number, id(below)), (state, below))

    def _shift(self, ways: list[tuple[_Stack, _Trail]], lexeme: Lexeme, frontier: dict[int, _Ways]) -> bool:
        """Makes all reductions that let the lexeme be shifted. Whether any way can take it."""
        kind, is_taken, forks = lexeme[0], False, 0
        # Precedence can make a table push empty rules for ever.
        room = len(self.scan.text) + 10_000
        seen: dict[int, _Trail] = {}
        pending = ways[::-1]
        while pending:
            stack, trail = pending.pop()
            if id(stack) in seen:
                _meet(seen[id(stack)], trail)
                continue
            seen[id(stack)] = trail
            action = stack[0][kind]
            options = action if action.__class__ is list else (action,)
            forks += len(options) > 1
            for option in reversed(options):
                if option.__class__ is _Actions:
                    top, own, is_taken = self._pushed(option, stack), [lexeme, trail, None], True
                    _meet(frontier.setdefault(lexeme[2], {}).setdefault(id(top), (top, own))[1], own)
                elif forks > _MOST_FORKS or (room := room - (not option[2])) < 0:
                    self.has_dropped = self.is_endless = True
                else:
                    top = stack
                    for _ in range(option[2]):
                        top = top[1]
                    pending.append((self._pushed(top[0][option[1]], top), [option[0], trail, None]))
        self.spend(len(seen))
        return is_taken

    def _keep(self, trail: _Trail) -> None:
        steps, places, _ = self.derivation
        first = (len(steps), len(places))
        for item, _, other in _links(trail):
            _append(item, steps, places)
            if other and not self.other:
                items = [link[0] for link in _links(other)]
                self.other = (slice(first[0], len(steps)), slice(first[1], len(places)), items)

    def acceptance(self) -> Accepted:
        if not self.other:
            return Accepted(self.derivation)
        (steps, places, shapes), (in_steps, in_places, items) = self.derivation, self.other
        other = Derivation(steps[: in_steps.start], [*places[: in_places.start]], shapes)
        for item in items:
            _append(item, other.steps, other.places)
        whole = Derivation(other.steps + steps[in_steps.stop :], [*other.places, *places[in_places.stop :]], shapes)
        return Accepted(self.derivation, whole)

    def rejection(self) -> Rejected | None:
        if self.has_dropped or self.furthest[1][0][0].table.only_prefers:
            return None
        offset, stacks = self.furthest
        table = stacks[0][0].table
        ways, expected = [(stack, list[Any]()) for stack in stacks], set()
        kinds = 0
        for stack in stacks:
            kinds |= sum(1 << ~symbol for symbol in table.moves[stack[0].number] if symbol < 0)
            for _, own in table.reductions[stack[0].number]:
                kinds |= own
        for kind in (~number for number in range(kinds.bit_length()) if kinds >> number & 1):
            reached: dict[int, _Ways] = {}
            self._shift(ways, (kind, 0, 0), reached)
            for top, _ in reached.get(0, {}).values():
                expected |= {kind, *(symbol for symbol in table.moves[top[1][0].number] if symbol >= 0)}
        return None if self.is_endless and not table.has_precedence else Rejected(offset, frozenset(expected))


def _meet(kept: _Trail, other: _Trail) -> None:
    if kept and kept is not other and not kept[2]:
        kept[2] = other


def _links(trail: _Trail) -> list[_Trail]:
    found = []
    while trail:
        found.append(trail)
        trail = trail[1]
    return found[::-1]


def _append(item: int | Lexeme, steps: list[int], places: Any) -> None:
    if isinstance(item, int):
        steps.append(item)
    elif item[0] != END_KIND:
        steps.append(item[0])
        places.extend(item[1:])
