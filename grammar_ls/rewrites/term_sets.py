"""Nullable and FIRST of terms. The rules of the file keep the sets that the snapshot has for them."""

from collections.abc import Callable, Hashable, Iterable

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.rewrites.terms import Alternative, Alternatives, Group, Term

#: In a FIRST set, the empty string.
NOTHING = 1 << ~END


class TermSets:
    def __init__(self, snapshot: Snapshot, new_rule: Callable[[str], Alternatives | None]) -> None:
        """`new_rule` gives the body of a rule that a rewrite has made."""
        self._snapshot, self._new_rule = snapshot, new_rule
        self._nullable: dict[Term | str, bool] = {}
        self._firsts: dict[Term, int] = {}
        #: Each action counts as a terminal of its own.
        self._actions: dict[Hashable, int] = {}

    def declare(self, rule: str, is_nullable: bool) -> None:
        """For a new rule that is used before it has a body."""
        self._nullable[rule] = is_nullable

    def inside(self, term: Term) -> Alternatives | None:
        """The alternatives of what the snapshot knows nothing of."""
        if isinstance(term, Group):
            return term.alternatives
        return None if term.rule is None else self._new_rule(term.rule)

    def symbol(self, rule: str) -> int:
        number = self._snapshot.references.numbers[rule]
        return self._snapshot.view.stand_ins.get(number, number)

    def is_nullable(self, items: Iterable[Term]) -> bool:
        for item in items:
            key = item if isinstance(item, Group) else item.rule
            if key is None:
                return False
            if (is_nullable := self._nullable.get(key)) is None:
                is_nullable = self._nullable[key] = self._can_be_empty(item)
            if not is_nullable:
                return False
        return True

    def _can_be_empty(self, term: Term) -> bool:
        if isinstance(term, Group) and term.least == 0:
            return True
        if (inside := self.inside(term)) is not None:
            return any(self.is_nullable(option.items) for option in inside)
        return self._snapshot.nullable[self._snapshot.references.numbers[getattr(term, "rule", "")]]

    def first(self, items: Iterable[Term]) -> int:
        """With `NOTHING` if they can be empty."""
        mask = NOTHING
        for item in items:
            if item not in self._firsts:
                self._firsts[item] = self._first_of_term(item) & ~NOTHING | NOTHING * self.is_nullable((item,))
            mask = mask ^ NOTHING | self._firsts[item]
            if not mask & NOTHING:
                break
        return mask

    def first_of_any(self, alternatives: Iterable[Alternative]) -> int:
        mask = 0
        for option in alternatives:
            mask |= self.first(option.items)
        return mask

    def _first_of_term(self, term: Term) -> int:
        grammar = self._snapshot.grammar
        if isinstance(term, Group):
            return self.first_of_any(term.alternatives) if term.most != 0 else 0
        if term.is_an_action:
            return 1 << self._actions.setdefault(term.key, len(grammar.terminals) + len(self._actions))
        if term.rule is None:
            symbol = grammar.terminal_symbols.get(term.key)
            # What the analysis took apart is opaque here, so it might start with anything.
            return (1 << len(grammar.terminals)) - 1 if symbol is None else 1 << ~symbol
        if (inside := self._new_rule(term.rule)) is not None:
            return self.first_of_any(inside)
        return self._snapshot.prediction.first[self.symbol(term.rule)]
