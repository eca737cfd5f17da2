"""Why an LR parser has a conflict."""

from enum import Enum, auto
from typing import NamedTuple

from grammar_ls.analysis.lr.automaton import Conflict, LrAutomaton
from grammar_ls.analysis.lr.canonical import SplitAutomaton, as_strong_as_lr1
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.syntax.tree import Marker
from grammar_ls.work.lazy_property import lazy_property


class Why(Enum):
    OPERATOR = auto()
    DANGLING_ELSE = auto()
    NESTED_LIST = auto()
    TWO_EMPTY_WAYS = auto()
    MERGED_STATES = auto()
    MID_RULE_ACTION = auto()
    TOO_EARLY = auto()


class ConflictCause(NamedTuple):
    why: Why
    #: The number of the rule to mend.
    rule: int


class Causes:
    """Symbols here are the automaton's own."""

    def __init__(self, snapshot: Snapshot, automaton: LrAutomaton) -> None:
        self.snapshot, self.automaton = snapshot, automaton
        self.productions = automaton.grammar.productions
        self._dangling: dict[int, dict[int, int]] = {}
        owners = snapshot.grammar.owners
        for found in snapshot.dangling_elses:
            for symbol in (found.choice, found.construct, found.short_end.parent, found.statement):
                self._dangling.setdefault(owners[symbol], {})[owners[found.holder.parent]] = found.tokens

    def rule_of(self, symbol: int) -> int:
        return self.snapshot.grammar.owners[self.automaton.grammar.sources[symbol][0][0]]

    def of(self, conflict: Conflict) -> list[tuple[ConflictCause, Conflict]]:
        """Its tokens may have different causes."""
        _, reduction, rival, left = conflict
        own, found = self.rule_of(reduction.symbol), []
        shares = (
            [(ConflictCause(Why.MERGED_STATES, own), left & ~self._in_lr1.get((reduction, rival), 0))]
            if rival
            else [
                *(
                    (ConflictCause(Why.DANGLING_ELSE, rule), tokens)
                    for rule, tokens in self._dangling.get(own, {}).items()
                ),
                *self._operators(conflict),
            ]
        )
        for cause, tokens in shares:
            found += [(cause, conflict._replace(tokens=tokens & left))] * bool(tokens & left)
            left &= ~tokens
        return [*found, (self._other_cause(conflict), conflict._replace(tokens=left))] if left else found

    @lazy_property
    def _in_lr1(self) -> dict[tuple[Production, Production | None], int]:
        automaton = self.automaton
        stronger = automaton if isinstance(automaton, SplitAutomaton) else as_strong_as_lr1(self.snapshot) or automaton
        found: dict[tuple[Production, Production | None], int] = {}
        for _, one, other, tokens in stronger.conflicts:
            found[one, other] = found[other or one, other and one] = found.get((one, other), 0) | tokens
        return found

    def _operators(self, conflict: Conflict) -> list[tuple[ConflictCause, int]]:
        """The reduction ends in an operand that an operator could take instead."""
        automaton, reduction, found = self.automaton, conflict.reduction, []
        if len(reduction.rhs) < 2 or reduction.rhs[-1] not in self._users_of_only(reduction.symbol):
            return []
        for production, dot in map(automaton.items.__getitem__, automaton.kernels[conflict.state]):
            if dot == 1 < len(production.rhs) and production.rhs[0] in self._users_of_only(production.symbol):
                tokens = first_of(production.rhs[1:], automaton.first, automaton.nullable)
                found.append((ConflictCause(Why.OPERATOR, self.rule_of(production.rhs[0])), tokens))
        return found

    @lazy_property
    def _unit_users(self) -> list[set[int]]:
        users: list[set[int]] = [set() for _ in self.productions]
        for symbol, alternatives in enumerate(self.productions):
            for rhs in alternatives:
                if len(rhs) == 1 and rhs[0] >= 0:
                    users[rhs[0]].add(symbol)
        return users

    def _users_of_only(self, symbol: int) -> set[int]:
        """The symbols that can be just this one."""
        return reach(self._unit_users, [symbol])

    def _items_of_list(self, symbol: int) -> set[int]:
        """For `list: list item` and `list: item list`."""
        pairs = (rhs for rhs in self.productions[symbol] if len(rhs) == 2 and symbol in rhs)
        return {rhs[rhs[0] == symbol] for rhs in pairs}

    @lazy_property
    def _outer_lists(self) -> dict[int, int]:
        """For each list, and each symbol that can be empty, a list of which it can be a whole item."""
        lists = {symbol: items for symbol in range(len(self.productions)) if (items := self._items_of_list(symbol))}
        inner = [*lists, *(symbol for symbol, rows in enumerate(self.productions) if () in rows)]
        holders = {item: outer for outer, items in lists.items() for item in items}
        found: dict[int, int] = {}
        for symbol in inner:
            if outers := sorted(holders[user] for user in self._users_of_only(symbol) if user in holders):
                found |= {symbol: outers[0], **dict.fromkeys(self._users_of_only(symbol) & holders.keys(), outers[0])}
        return {outer: outer for outer in found.values()} | found

    def _other_cause(self, conflict: Conflict) -> ConflictCause:
        automaton, helpers = self.automaton, self.snapshot.grammar.helpers
        sides = [one for one in (conflict.reduction, conflict.rival) if one and one.symbol != automaton.grammar.root]
        for side in sides:
            if type(helpers.get(automaton.grammar.sources[side.symbol][0][0])) is Marker:
                return ConflictCause(Why.MID_RULE_ACTION, self.rule_of(side.symbol))
        for side in sides:
            if side.symbol in self._outer_lists:
                return ConflictCause(Why.NESTED_LIST, self.rule_of(self._outer_lists[side.symbol]))
        if len(sides) == 2 and not sides[0].rhs and not sides[1].rhs:
            for symbol in sorted(self._users_of_only(sides[0].symbol) & self._users_of_only(sides[1].symbol)):
                if sum(is_nullable(rhs, automaton.nullable) for rhs in self.productions[symbol]) > 1:
                    return ConflictCause(Why.TWO_EMPTY_WAYS, self.rule_of(symbol))
        return ConflictCause(Why.TOO_EARLY, self.rule_of((sides or [conflict.reduction])[0].symbol))
