"""Productions with the rules that merely name a sequence written out."""

from typing import NamedTuple

from grammar_ls.analysis.sets.nullable import is_nullable
from grammar_ls.grammar.model import Symbols
from grammar_ls.grammar.parser_view import ParserView
from grammar_ls.grammar.reuse import differing

LONGEST_FORM = 40


class PlacedSymbol(NamedTuple):
    """A symbol of a form, and where it was written."""

    symbol: int
    parent: int
    alternative: int
    position: int
    #: The place of the rule that was written out to get here.
    within: "PlacedSymbol | None" = None


Form = tuple[PlacedSymbol, ...]


class Forms:
    """Each is made when first asked for, and kept through the edits that change nothing it was made from."""

    def __init__(self, view: ParserView, earlier: "Forms | None") -> None:
        self.view = view
        self._known: dict[int, list[Form]] = {}
        self._consulted: set[int] = set()
        if earlier and earlier.view.nullable == view.nullable[: len(earlier.view.nullable)]:
            # In this order, since another thread may be adding to both.
            known, consulted = dict(earlier._known), set(earlier._consulted)
            recast = differing(earlier.view.is_syntax, view.is_syntax)
            if consulted.isdisjoint(differing(earlier.view.productions, view.productions) + recast):
                self._known, self._consulted = known, consulted

    def of(self, symbol: int) -> list[Form]:
        if symbol not in self._known:
            self._consulted.add(symbol)
            self._known[symbol] = [
                self._flattened(symbol, index) for index in range(len(self.view.productions[symbol]))
            ]
        return self._known[symbol]

    def _flattened(self, symbol: int, alternative: int) -> Form:
        def places(parent: int, index: int, within: PlacedSymbol | None = None) -> list[PlacedSymbol]:
            rhs = self.view.productions[parent][index]
            return [PlacedSymbol(item, parent, index, position, within) for position, item in enumerate(rhs)][::-1]

        form = []
        pending = places(symbol, alternative)
        budget = LONGEST_FORM
        while pending:
            place = pending.pop()
            item = place.symbol
            if budget > 0 and item >= 0 and self._names_a_sequence(item):
                budget -= 1
                pending += places(item, 0, place)
            else:
                form.append(place)
        return tuple(form)

    def _names_a_sequence(self, symbol: int) -> bool:
        """Not so `sum: term ("+" term)*`: that is a level of an expression, and stays whole."""
        self._consulted.add(symbol)
        if len(self.view.productions[symbol]) > 1 or not self.view.is_syntax[symbol]:
            return False
        rhs = self.view.productions[symbol][0]
        return len(rhs) < 2 or rhs[0] < 0 or not is_nullable(rhs[1:], self.view.nullable)


def as_written(form: Form) -> Symbols:
    """With the names put back of the rules that were written out, but for those that hold either end."""
    opened = {*_path(form[0]), *_path(form[-1])}
    outermost = (next((one for one in _path(place)[::-1] if one not in opened), place) for place in form)
    return tuple(place.symbol for place in dict.fromkeys(outermost))


def _path(place: PlacedSymbol) -> list[PlacedSymbol]:
    """The place, and those that it lies within."""
    path = [place]
    while path[-1].within:
        path.append(path[-1].within)
    return path
