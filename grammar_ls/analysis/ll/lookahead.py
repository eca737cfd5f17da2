"""More about an LL(1) conflict: how the input gets there, and whether more lookahead would settle it."""

import heapq
from contextlib import suppress
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.ll.other_views import without_overlaps
from grammar_ls.analysis.sentences.shortest import ENDLESS, Contexts, Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Symbols
from grammar_ls.work.budget import Budget, OutOfBudget, share, steps_for
from grammar_ls.work.lazy_property import lazy_property

#: The search for one example gets a share of these, within the bounds, so that dense conflicts stay cheap.
_APPROACH_STEPS, _FEWEST_STEPS, _MOST_STEPS = 500_000, 50, 2000
_LOOKAHEAD_STEPS = 20_000
LONGEST_PREFIX = 100
#: A longer production is paid for by its length.
_ORDINARY_LENGTH = 24

#: Symbols yet to be read, and the nonterminal whose FOLLOW comes after them.
_Future = tuple[Symbols, int]


class Approach(NamedTuple):
    #: None if the start does not lead here.
    prefix: Symbols | None
    #: From the choice outwards, the uses that it ends. After the last comes the token.
    way: list[Use]
    #: Whether there is such an input, but it is too long or too costly to find.
    is_cut_short: bool = False


class LookaheadSearch:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        # Plain tables, since a cached method would tie the snapshot into a cycle and delay its release.
        self._uses: dict[int, list[Use]] = {}
        self._sequels: dict[int, list[_Future]] = {}
        self._sequel_sizes: dict[int, int] = {}
        self._places = snapshot.places

    def sequels(self, symbol: int, budget: Budget) -> list[_Future]:
        """They cost the same each time, so that no answer depends on the order of the questions."""
        if symbol not in self._sequel_sizes:
            lengths = (len(self.productions[user][index]) - place for user, index, place in self.uses(symbol))
            self._sequel_sizes[symbol] = sum(length for length in lengths if length > _ORDINARY_LENGTH)
        budget.spend(self._sequel_sizes[symbol] // 4)
        if symbol not in self._sequels:
            rests = {(self.productions[user][index][place + 1 :], user) for user, index, place in self.uses(symbol)}
            self._sequels[symbol] = list(rests)
        return self._sequels[symbol]

    def uses(self, symbol: int) -> list[Use]:
        snapshot, reachable = self.snapshot, self.prediction.reachable
        if symbol not in self._uses:
            self._uses[symbol] = [
                Use(parent, index, position)
                for parent in sorted(snapshot.structure.parents[symbol], key=snapshot.grammar.rank)
                if snapshot.view.is_syntax[parent] and (parent in reachable or symbol not in reachable)
                for index, position in self._places.of(symbol, parent)
            ]
        return self._uses[symbol]

    @lazy_property
    def prefixes(self) -> Contexts:
        return Contexts(self.snapshot.shortest, self.snapshot.start.rules, self.snapshot.grammar.rank, side="left")

    def arrival(self, symbol: int) -> Approach:
        """The shortest input that reaches a symbol, whatever follows it."""
        prefix = self.prefix(symbol)
        return Approach(prefix, [], is_cut_short=prefix is None and symbol in self.prefixes.costs)

    def prefix(self, symbol: int, rest: Symbols = ()) -> Symbols | None:
        """The shortest input before a symbol, and then that of `rest`."""
        if self.prefixes.costs.get(symbol, ENDLESS) > LONGEST_PREFIX:
            return None
        return self.snapshot.shortest.sentence(self.prefixes.around(symbol)[0] + rest)

    def approach(self, symbol: int, token: int) -> Approach:
        """The shortest input that reaches a symbol in a place where the token can follow it."""
        prediction, costs, length = self.prediction, self.prefixes.costs, self.snapshot.shortest.length
        budget = share(_APPROACH_STEPS, len(prediction.conflicts), _FEWEST_STEPS, _MOST_STEPS)
        pending: list[tuple[int, bool, int, int, Symbols, list[Use]]] = [(0, True, 0, symbol, (), [])]
        seen = set()
        while pending and budget > 0:
            cost, is_open, _, item, read, way = heapq.heappop(pending)
            if LONGEST_PREFIX < cost < ENDLESS or len(way) > LONGEST_PREFIX:
                break
            if not is_open or (token == END and item in self.snapshot.start.rules):
                return Approach(self.prefix(item, read), way)
            if item in seen:
                continue
            seen.add(item)
            for use in self.uses(item)[:budget]:
                rhs = self.productions[use.parent][use.alternative]
                if (budget := budget - (steps_for(len(rhs)) if len(rhs) > _ORDINARY_LENGTH else 1)) < 0:
                    break
                rest, longer = rhs[use.position + 1 :], rhs[: use.position] + read
                is_found = prediction.first_of(rest) >> ~token & 1
                if is_found or (prediction.is_nullable(rest) and prediction.follow[use.parent] >> ~token & 1):
                    cost = costs.get(use.parent, ENDLESS) + length(longer)
                    heapq.heappush(pending, (cost, not is_found, -budget, use.parent, longer, [*way, use]))
        return Approach(None, [], is_cut_short=symbol in costs)

    def settled_by(self, clash: Clash, most: int, steps: int = _LOOKAHEAD_STEPS) -> int | None:
        """The fewest tokens, up to `most`, whose FIRST_k and FOLLOW_k tell the alternatives apart."""
        futures = [{(self.productions[clash.symbol][index], clash.symbol)} for index in clash.rivals]
        with suppress(OutOfBudget):
            # Each depth has its own budget, so that the answer for one does not depend on `most`.
            return next(
                (k for k in range(2, most + 1) if self._is_decided(futures, k, Budget(min(steps, _LOOKAHEAD_STEPS)))),
                None,
            )
        return None

    def _is_decided(self, rivals: list[set[_Future]], count: int, budget: Budget) -> bool:
        """Only the tokens that several alternatives share are followed, so the full sets are never built."""
        overlaps = self.prediction.overlaps
        seen = shared = 0
        for futures in rivals:
            budget.spend(len(futures))
            tokens = 0
            for symbols, owner in futures:
                tokens |= self.prediction.predict(owner, symbols)
            shared |= overlaps.common(seen, tokens)
            seen |= tokens
        if not shared or count == 1 or shared >> ~END & 1:
            return not shared
        if not self.snapshot.document.notation.has_lexer and overlaps.has_different_pair(shared):
            # Two strings that overlap need not end together.
            return False
        tried = set()
        for token in self.snapshot.in_order(shared):
            # A word that is one token may also be any that overlaps it.
            if (tokens := 1 << ~token | overlaps.of(token) & seen) in tried:
                continue
            tried.add(tokens)
            after = [following for futures in rivals if (following := self._after(futures, tokens, count, budget))]
            if not self._is_decided(after, count - 1, budget):
                return False
        return True

    def _cut(self, symbols: Symbols, count: int) -> Symbols:
        """Only so many tokens matter, which keeps the futures of a left recursion few."""
        nullable = self.snapshot.view.nullable
        for index, symbol in enumerate(symbols):
            if not (count := count - (symbol < 0 or not nullable[symbol])):
                return symbols[: index + 1]
        return symbols

    def _after(self, futures: set[_Future], tokens: int, count: int, budget: Budget) -> set[_Future]:
        first, follow, nullable = self.prediction.first, self.prediction.follow, self.snapshot.view.nullable

        def leads_to_token(symbols: Symbols, owner: int) -> bool:
            for symbol in symbols:
                if symbol < 0:
                    return bool(tokens >> ~symbol & 1)
                if first[symbol] & tokens:
                    return True
                if not nullable[symbol]:
                    return False
            return bool(follow[owner] & tokens)

        found = set()
        seen, pending = set(futures), [future for future in futures if leads_to_token(*future)]
        while pending:
            symbols, owner = pending.pop()
            if symbols and symbols[0] < 0:
                found.add((symbols[1:], owner))
                continue
            if symbols:
                rest, alternatives = symbols[1:], self.productions[symbols[0]]
                budget.spend(len(alternatives) * (1 + len(symbols) // 4))
                fresh = [(rhs + rest, owner) for rhs in alternatives]
            else:
                budget.spend(len(fresh := self.sequels(owner, budget)))
            for rest, user in fresh:
                if leads_to_token(rest, user) and (future := (self._cut(rest, count), user)) not in seen:
                    seen.add(future)
                    pending.append(future)
        return found


def is_decided_by(snapshot: Snapshot, clash: Clash, count: int) -> bool:
    """Where there is no lexer, each character is a token."""
    exact, same = without_overlaps(snapshot, clash)
    return exact.derived(LookaheadSearch).settled_by(same, count) is not None
