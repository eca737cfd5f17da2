"""Predict sets, and the tokens on which one token of lookahead cannot choose."""

from collections import Counter
from collections.abc import Iterable, Sequence

from grammar_ls.analysis.ll.overlaps import Overlaps
from grammar_ls.analysis.ll.twin_tokens import Twins
from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.grammar.model import Symbols, mask_of
from grammar_ls.grammar.parser_view import ParserView
from grammar_ls.grammar.reuse import differing


class Prediction:
    def __init__(self, view: ParserView, sets: FirstFollow, twins: Twins, earlier: "Prediction | None") -> None:
        self.twins = twins
        earlier = earlier if earlier and earlier.twins == twins else None
        self.view = view
        self.reachable, self.first, self.follow = sets.reachable, sets.first, sets.follow
        has_same_terminals = earlier is not None and earlier.view.terminals == view.terminals
        self.overlaps: Overlaps = (
            earlier.overlaps if earlier and has_same_terminals else Overlaps(view.terminals, twins)
        )
        #: For each choice of the syntax that has any, its clashing tokens. In no particular order.
        self.conflicts: dict[int, int] = {}
        doubtful: Iterable[int] = range(len(view.productions))
        if earlier and earlier.view.terminals == view.terminals[: len(earlier.view.terminals)]:
            self.conflicts = {
                symbol: tokens for symbol, tokens in earlier.conflicts.items() if symbol < len(view.productions)
            }
            followed = [symbol for symbol in differing(earlier.follow, self.follow) if view.nullable[symbol]]
            changed = differing(earlier.view.productions, view.productions) + differing(
                earlier.view.is_syntax, view.is_syntax
            )
            sensed = differing(earlier.first, self.first) + differing(earlier.view.nullable, view.nullable)
            doubtful = sets.structure.with_parents(changed + followed, sensed)
        for symbol in doubtful:
            alternatives = view.productions[symbol]
            self.conflicts.pop(symbol, None)
            if len(alternatives) > 1 and view.is_syntax[symbol] and (clash := self.clash(symbol, alternatives)):
                self.conflicts[symbol] = clash

    def shared_text(self, one: int, other: int) -> str:
        """What two token rules both match, if anything."""
        return self.twins.get((one, other)) or self.twins.get((other, one), "")

    def first_of(self, rhs: Symbols) -> int:
        return first_of(rhs, self.first, self.view.nullable)

    def is_nullable(self, rhs: Symbols) -> bool:
        return is_nullable(rhs, self.view.nullable)

    def predict(self, symbol: int, rhs: Symbols) -> int:
        mask = 0
        for item in rhs:
            if item < 0:
                return mask | 1 << ~item
            mask |= self.first[item]
            if not self.view.nullable[item]:
                return mask
        return mask | self.follow[symbol]

    def clash(self, symbol: int, alternatives: Sequence[Symbols]) -> int:
        """The tokens that predict more than one of the alternatives."""
        # Those that open with a terminal are counted, since a bit set for each would be quadratic.
        openers = [rhs[0] for rhs in alternatives if rhs and rhs[0] < 0]
        seen, clash = mask_of(openers), 0
        if seen.bit_count() < len(openers):
            clash = mask_of(terminal for terminal, count in Counter(openers).items() if count > 1)
        wide = self.overlaps.wide_members(seen)
        narrow = mask_of(filter(self.overlaps.of, set(openers).difference(wide))) if wide else 0
        for terminal in wide:
            # One that clashes already can only add narrow ones, since the wide ones have their own turn.
            is_news = not clash >> ~terminal & 1 or narrow & ~clash
            if is_news and (others := self.overlaps.of(terminal) & seen):
                clash |= others | 1 << ~terminal
        for rhs in alternatives:
            if not rhs or rhs[0] >= 0:
                predicted = self.predict(symbol, rhs)
                clash |= self.overlaps.common(seen, predicted)
                seen |= predicted
        return clash
