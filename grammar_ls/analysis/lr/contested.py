"""Whether an LALR(1) parser has trouble where an LL(1) parser has."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.automaton import LrAutomaton, automaton_of
from grammar_ls.analysis.lr.open_conflicts import open_conflicts
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import mask_of
from grammar_ls.work.budget import Budget


def rules_with_lr_conflicts(snapshot: Snapshot) -> set[str] | None:
    """Those in which a reduction is in doubt. None if the automaton is too large."""
    if (automaton := snapshot.derived(automaton_of)) is None:
        return None
    conflicts = open_conflicts(snapshot, with_dangling_else=True)
    reductions = {one for conflict in conflicts for one in (conflict.reduction, conflict.rival) if one}
    return {origin_of(snapshot, automaton, reduction).definition.name for reduction in reductions}


def lr_decides(snapshot: Snapshot, clash: Clash, budget: Budget) -> bool:
    """No LALR(1) conflict reduces its rule, or lies between two ways through that rule."""
    troubled, rule = snapshot.derived(rules_with_lr_conflicts), snapshot.grammar.owners[clash.symbol]
    if troubled is None or clash.symbol not in snapshot.prediction.reachable:
        return False
    return not troubled or (
        snapshot.grammar.names[rule] not in troubled and snapshot.derived(_Walker).decides(rule, budget)
    )


class _Way(NamedTuple):
    """One way through a rule: an item of its own, or the items of other rules that one of those has led to."""

    items: tuple[int, ...]
    is_own: bool = False


class _Actions(NamedTuple):
    """What a way can do next."""

    moves: dict[int, tuple[int, ...]]
    shifts: int
    #: Only those that have a conflict in some state.
    reductions: frozenset[Production]


class _Walker:
    """Follows all ways through a rule at once, for as long as two of them read the same symbols.

    It knows no states, so a conflict in any state counts.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        automaton = snapshot.derived(automaton_of)
        assert automaton
        self.automaton: LrAutomaton = automaton
        #: The tokens on which a reduction competes with another, or with None, a shift.
        self.contested: dict[Production, dict[Production | None, int]] = defaultdict(dict)
        for _, reduction, rival, tokens in open_conflicts(snapshot, with_dangling_else=True):
            for one, other in ((reduction, rival), *[(rival, reduction)] * bool(rival)):
                if one:
                    self.contested[one][other] = self.contested[one].get(other, 0) | tokens
        origins = [rows[0][0] for rows in automaton.grammar.sources[:-1]]
        self.symbols = {origin: symbol for symbol, origin in enumerate(origins) if snapshot.grammar.is_rule(origin)}
        self.helpers = set(range(len(origins))).difference(self.symbols.values())
        self._closures: dict[int, _Actions] = {}

    def decides(self, rule: int, budget: Budget) -> bool:
        if rule not in self.symbols:
            return False
        pending = [frozenset(_Way((item,), is_own=True) for item in self.automaton.starts[self.symbols[rule]])]
        seen = set(pending)
        while pending:
            ways, following = self._with_helpers(pending.pop()), defaultdict[int, set[_Way]](set)
            actions = [self._actions(way, budget) for way in ways]
            if self._have_a_conflict(ways, actions, budget):
                return False
            for way, (moves, _, _) in zip(ways, actions, strict=True):
                budget.build(len(moves))
                for symbol, items in moves.items():
                    is_own = way.is_own and self.automaton.next_symbol[way.items[0]] == symbol
                    if is_own:
                        following[symbol].add(_Way(items[:1], is_own=True))
                    if items[is_own:]:
                        following[symbol].add(_Way(items[is_own:]))
            # Ways that are at the same items no longer compete.
            states = {frozenset(one) for one in following.values() if len(one) > 1 or next(iter(one)).is_own} - seen
            seen |= states
            pending += sorted(states, key=sorted)
        return True

    def _with_helpers(self, state: Iterable[_Way]) -> list[_Way]:
        """The rounds of a rule's loops are ways of its own."""
        ways, entered = sorted(state), set[int | None]()
        for way in ways:
            if (
                way.is_own
                and (symbol := self.automaton.next_symbol[way.items[0]]) in self.helpers
                and symbol not in entered
            ):
                entered.add(symbol)
                ways += [_Way((item,), is_own=True) for item in self.automaton.starts[symbol or 0]]
        return ways

    def _actions(self, way: _Way, budget: Budget) -> _Actions:
        """The way's own items come first in each move."""
        own = self._of_items(way.items)
        moves, shifts, reductions = dict(own.moves), own.shifts, own.reductions
        for symbol in own.moves:
            if symbol >= 0 and not (way.is_own and symbol in self.helpers):
                if symbol not in self._closures:
                    kernel = (own.moves[symbol][0] - 1,)
                    self._closures[symbol] = self._of_items(self.automaton.closure(kernel)[1:])
                inner = self._closures[symbol]
                budget.build(len(inner.moves))
                shifts, reductions = shifts | inner.shifts, reductions | inner.reductions
                for read, items in inner.moves.items():
                    moves[read] = tuple(dict.fromkeys(moves[read] + items)) if read in moves else items
        return _Actions(moves, shifts, reductions)

    def _of_items(self, items: Iterable[int]) -> _Actions:
        closure = self.automaton.advanced(list(items))
        shifts = mask_of(symbol for symbol in closure.advanced if symbol < 0)
        return _Actions(closure.advanced, shifts, frozenset(filter(self.contested.__contains__, closure.finished)))

    def _have_a_conflict(self, ways: list[_Way], actions: list[_Actions], budget: Budget) -> bool:
        """Two actions that both ways have are a conflict inside what they share, and none between them."""
        if not any(one.reductions for one in actions):
            return False
        if any(
            way.is_own and self.automaton.next_symbol[way.items[0]] is None and one.reductions
            for way, one in zip(ways, actions, strict=True)
        ):
            return True
        for one, other in permutations(actions, 2):
            budget.spend()
            for reduction in one.reductions:
                is_shared = reduction in other.reductions
                for rival, tokens in self.contested[reduction].items():
                    if rival is None:
                        if tokens & other.shifts & ~(one.shifts if is_shared else 0):
                            return True
                    elif rival in other.reductions and not (is_shared and rival in one.reductions):
                        return True
        return False
