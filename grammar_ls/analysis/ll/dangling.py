"""Finds the dangling else by its shape.

A construct X has a short form `α S` and a long form `α S β`, and S can end in another X: S ⇒* δ X.
Then `α δ α S β` has two parse trees, since β can belong to either X. So each result is its own proof.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from grammar_ls.analysis.ll.flat_productions import LONGEST_FORM, Form, Forms, PlacedSymbol
from grammar_ls.analysis.ll.prediction import Prediction
from grammar_ls.analysis.sentences.shortest import ENDLESS, Contexts, Shortest
from grammar_ls.analysis.sets.places import Places
from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.model import Grammar, Symbols, members
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.work.lazy_pattern import lazy_pattern
from grammar_ls.work.lazy_property import lazy_property

_SEARCH_LIMIT = 2000
#: A part that more tokens can open is a statement or a block.
_MOST_KEYWORDS = 5
_NAME_OF_AN_OPERATOR = lazy_pattern(r"(?i:[-_ ]op|operator)$|[a-z]Op$")
_SIGNS = frozenset("-+!~*&")
_OPERATORS = frozenset(
    re.split(
        " ", "+ - * / % ^ ? = < > <= >= == != && || & . .. -> => and or xor plus minus times question dot as in is"
    )
)


@dataclass(frozen=True)
class DanglingElse:
    construct: int
    statement: int
    #: The outermost place that starts the else part, and the last symbol of the short form.
    holder: PlacedSymbol
    short_end: PlacedSymbol
    #: The choice that cannot be made, and the two of its productions that compete.
    choice: int
    rivals: tuple[int, int]
    #: The tokens that can open the else part.
    tokens: int
    #: α, δ, S and β: the ambiguous text is α δ α S β.
    opening: Symbols
    between: Symbols
    else_part: Symbols
    #: α S and β, with their places.
    forms: tuple[Form, Form]


def find_dangling_elses(
    prediction: Prediction,
    structure: Structure,
    shortest: Shortest,
    grammar: Grammar,
    starts: tuple[int, ...],
    families: list[list[int]],
    forms: Forms,
) -> list[DanglingElse]:
    """The symbols of a family can each end in the other."""
    return list(_Finder(prediction, structure, shortest, grammar, starts, families, forms).run())


def _symbols(form: Form) -> Symbols:
    return tuple([place.symbol for place in form])


class _Finder:
    def __init__(
        self,
        prediction: Prediction,
        structure: Structure,
        shortest: Shortest,
        grammar: Grammar,
        starts: tuple[int, ...],
        families: list[list[int]],
        forms: Forms,
    ) -> None:
        self.prediction = prediction
        self.parents = structure.parents
        self.shortest = shortest
        self.rank = grammar.rank
        self.starts = starts
        self.productions = prediction.view.productions
        self.nullable = prediction.view.nullable
        self.places = Places(self.productions)
        is_syntax = prediction.view.is_syntax
        # A loop ends in itself, and that alone makes no statement.
        loops = {group[0] for group in families if len(group) == 1 and group[0] in grammar.helpers}
        self.family = {
            symbol: number
            for number, group in enumerate(families)
            for symbol in group
            if is_syntax[symbol] and symbol not in loops
        }
        groups = {symbol: number for number, group in enumerate(families) for symbol in group}
        self.endings = lru_cache(16)(
            lambda statement: Contexts(
                shortest,
                [statement],
                grammar.rank,
                "right",
                _SEARCH_LIMIT,
                lambda to: groups.get(to) == groups[statement],
            )
        )
        self.forms_of = forms.of
        self.forms = {symbol: forms.of(symbol) for symbol in sorted(self.family, key=self.rank)}

    @lazy_property
    def operators(self) -> dict[int, int]:
        """For each family, the tokens that follow an operand at the start of a production."""
        operators: dict[int, int] = {}
        for symbol, forms in self.forms.items():
            if self.is_only_used_after_something(symbol):
                continue
            for form in forms:
                if len(form) > 1 and self.is_first_operand(form[0].symbol, symbol):
                    family = self.family[symbol]
                    operators[family] = operators.get(family, 0) | self.prediction.first_of(_symbols(form[1:]))
        return operators

    def is_first_operand(self, item: int, symbol: int) -> bool:
        if self.family.get(item) != self.family[symbol] or self.nullable[item]:
            return False
        # `if_part` in `if_part else_part` has no base case of its own, so it is no operand.
        return not all(
            len(rhs) > 1 and self.family.get(rhs[-1]) == self.family[item] and rhs[0] < 0
            for rhs in self.productions[item]
        )

    def run(self) -> Iterator[DanglingElse]:
        found: dict[tuple[PlacedSymbol, int], DanglingElse] = {}
        for result in (*self.optional_tails(), *self.paired_forms()):
            key = (result.holder, result.choice)
            if key not in found or self.size(result) < self.size(found[key]):
                found[key] = result
        yield from found.values()

    def size(self, result: DanglingElse) -> int:
        return self.shortest.length(result.opening * 2 + result.between + result.else_part)

    def optional_tails(self) -> Iterator[DanglingElse]:
        for symbol, forms in self.forms.items():
            for form in forms:
                end = len(form)
                while end and form[end - 1].symbol >= 0 and self.nullable[form[end - 1].symbol]:
                    end -= 1
                for stop in range(max(end, 1), len(form)):
                    for optional in form[stop:] if form[stop - 1].symbol in self.family else ():
                        # After a statement that can be empty, only a keyword tells an else part from a separator.
                        found = self.with_tail(symbol, form[:stop], optional.symbol)
                        yield from (result for result in found if stop == end or self.has_keyword(result.tokens))

    def has_keyword(self, tokens: int) -> bool:
        return any(self.prediction.view.terminals[~terminal].label[:2].isalpha() for terminal in members(tokens))

    def with_tail(self, construct: int, short: Form, optional: int) -> Iterator[DanglingElse]:
        for choice, taken, skipped in self.ways_to_be_present(optional):
            tail = self.forms_of(choice)[taken]
            if result := self.prove(construct, short, short[-1], tail, choice, (taken, skipped)):
                yield result

    def ways_to_be_present(self, optional: int) -> Iterator[tuple[int, int, int]]:
        """A choice under a nullable symbol, a production of it that is not empty, and one that is."""
        seen, pending = {optional}, [optional]
        while pending:
            choice = pending.pop()
            alternatives = self.productions[choice]
            empty = [index for index, rhs in enumerate(alternatives) if self.prediction.is_nullable(rhs)]
            for index, rhs in enumerate(alternatives):
                if index in empty:
                    pending += [item for item in rhs if item not in seen]
                    seen.update(rhs)
                elif choice in self.prediction.conflicts:
                    yield choice, index, empty[0]

    def paired_forms(self) -> Iterator[DanglingElse]:
        for choice in self.forms:
            if choice not in self.prediction.conflicts:
                continue
            forms = [
                (index, form) for index in range(len(self.productions[choice])) for form in self.reached(choice, index)
            ]
            shorts = {_symbols(form): (index, form) for index, form in forms if form and form[-1].symbol in self.family}
            lengths = sorted({len(symbols) for symbols in shorts})
            for index, form in forms:
                for length in lengths:
                    short = shorts.get(_symbols(form[:length])) if length < len(form) else None
                    if short and short[0] != index:
                        result = self.prove(
                            choice, form[:length], short[1][-1], form[length:], choice, (index, short[0])
                        )
                        if result:
                            yield result

    def reached(self, choice: int, alternative: int) -> Iterator[Form]:
        """The forms of a production, and of the rules that it merely passes on to."""
        form = self.forms[choice][alternative]
        yield form
        pending, seen = [form], {choice}
        while pending and len(seen) < LONGEST_FORM:
            form = pending.pop()
            if len(form) == 1 and form[0].symbol >= 0 and form[0].symbol not in seen:
                inner = form[0].symbol
                seen.add(inner)
                below = self.forms_of(inner)
                pending += below
                yield from below

    def prove(
        self,
        construct: int,
        short: Form,
        short_end: PlacedSymbol,
        tail: Form,
        choice: int,
        rivals: tuple[int, int],
    ) -> DanglingElse | None:
        opening, statement, else_part = _symbols(short[:-1]), short[-1].symbol, _symbols(tail)
        if self.family.get(statement) != self.family[construct]:
            return None
        tokens = self.prediction.first_of(else_part)
        if not self.is_else_part(else_part, tokens, statement) or not self.is_opening(
            opening, tokens, construct, statement
        ):
            return None
        shortest = self.shortest
        endings = self.endings(statement)
        if construct not in endings.costs or shortest.length((*opening, statement, *else_part)) >= ENDLESS:
            return None
        between = endings.around(construct)[0]
        if not shortest.length(opening + between) or (
            not opening and not self.has_keyword(tokens) and not self.is_only_used_after_something(construct)
        ):
            return None
        holder = tail[0]
        while holder.within and not holder.position:
            holder = holder.within
        return DanglingElse(
            construct, statement, holder, short_end, choice, rivals, tokens, opening, between, else_part, (short, tail)
        )

    def is_else_part(self, symbols: Symbols, tokens: int, statement: int) -> bool:
        """It has a keyword of its own and something after it: not a closing mark, an operator or another statement."""
        if (
            len(symbols) == 2
            and symbols[1] >= 0
            and not self.has_keyword(tokens)
            and symbols in self.productions[symbols[1]]
        ):
            # `";"*` only closes.
            return False
        if tokens.bit_count() > _MOST_KEYWORDS:
            return False
        labels = [self.prediction.view.terminals[~terminal].label for terminal in members(tokens)]
        if all(map(SPACES.fullmatch, labels)):
            return False
        if len(symbols) == 1 and symbols[0] >= 0:
            has_content = all(len(rhs) > 1 for rhs in self.productions[symbols[0]])
        else:
            has_content = len(symbols) > 1
        if all(label.lower() in _OPERATORS or _NAME_OF_AN_OPERATOR.search(label) for label in labels):
            return False
        # `item ("," item)*` is a list.
        is_list = len(symbols) == 3 and symbols[1] == statement and symbols in self.productions[max(symbols[2], 0)]
        has_content = has_content and not is_list
        clashing = self.prediction.first[statement] | self.operators.get(self.family[statement], 0)
        return has_content and not self.prediction.is_nullable(symbols) and bool(tokens & ~clashing)

    def is_opening(self, opening: Symbols, tokens: int, construct: int, statement: int) -> bool:
        if opening and opening[0] >= 0 and self.is_first_operand(opening[0], construct):
            # `a & b < c` has two operators, and no else.
            return False
        if len(opening) == 1 and self.is_a_sign(opening[0]) and not self.has_keyword(tokens):
            # In `-a[i]`, a prefix and a suffix compete.
            return False
        if not self.prediction.is_nullable(opening):
            # `"+" term rest` repeats itself: that is an operator's associativity.
            return not self.prediction.first_of(opening) & tokens
        # The keyword is in the statement's own rule, or in the only rule that uses the construct.
        return not self.is_first_operand(statement, construct) or self.is_only_used_after_something(construct)

    def is_a_sign(self, symbol: int) -> bool:
        return symbol < 0 and self.prediction.view.terminals[~symbol].label in _SIGNS

    def is_only_used_after_something(self, construct: int) -> bool:
        """Whether it is just the rest of one other production, as the `S | S else S` of `if c (...)` is."""
        if construct in self.starts or len(self.parents[construct]) != 1:
            return False
        [parent] = self.parents[construct]
        places = self.places.of(construct, parent)
        rhs = self.productions[parent][places[0][0]]
        return places[0][0] == places[-1][0] and rhs[-1] == construct and rhs[0] < 0
