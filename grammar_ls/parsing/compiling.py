"""A grammar, from one of its rules, as the runtime takes it."""

from itertools import chain

from grammar_ls.analysis.lr.actions import Actions, actions_of
from grammar_ls.analysis.lr.automaton import built_automaton
from grammar_ls.analysis.lr.grammar import lr_grammar
from grammar_ls.analysis.lr.precedence import has_precedence
from grammar_ls.analysis.sentences.derivations import for_the_runtime
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Symbols
from grammar_ls.grammar.token_rules import is_named_as_a_token
from grammar_ls.lexical.readings import ReadingPlan, plans_for
from grammar_ls.runtime.general_parser import Productions, general_engine
from grammar_ls.runtime.language import END as END_LABEL
from grammar_ls.runtime.language import Language
from grammar_ls.runtime.results import Engine
from grammar_ls.runtime.scanning import Reading
from grammar_ls.runtime.table_parser import Table, table_engine
from grammar_ls.text.wording import printable
from grammar_ls.work.lazy_property import lazy_property


class Compiled:
    def __init__(self, snapshot: Snapshot, rule: int) -> None:
        self.snapshot = snapshot
        self.rule = rule
        grammar = snapshot.grammar
        #: The view's productions, with each exception one terminal.
        self.rows = grammar.exact(snapshot.view.productions)
        for helper in grammar.exceptions:
            self.rows[helper] += [()] * snapshot.nullable[helper]
        #: Those that the rule leads to and that terminate, the nearest first.
        self.used: dict[int, dict[int, Symbols]] = {}
        symbols, seen = [rule], {rule}
        for symbol in symbols:
            own = self.used[symbol] = {n: rhs for n, rhs in enumerate(self.rows[symbol]) if snapshot.terminates(rhs)}
            symbols += [item for item in dict.fromkeys(chain(*own.values())) if item >= 0 and item not in seen]
            seen.update(*own.values())
        self.terminals = sorted((item for item in seen if item < 0), key=lambda item: grammar.terminals[~item])
        self.names = {symbol: grammar.names[symbol] for symbol in self.used if grammar.is_rule(symbol)}

    @property
    def is_a_token(self) -> bool:
        """A start is no token to the analysis, even where the case of its name makes it one to the tool."""
        case, name = self.snapshot.document.notation.token_case, self.snapshot.grammar.names[self.rule]
        return self.rule in self.snapshot.tokens.rules or is_named_as_a_token(name, case)

    @lazy_property
    def plans(self) -> list[ReadingPlan]:
        return plans_for(self.snapshot.lexicon, self.terminals, self.is_a_token)

    @lazy_property
    def readings(self) -> list[Reading]:
        return [plan.reading() for plan in self.plans]

    @lazy_property
    def labels(self) -> dict[int, str]:
        """The kind of each terminal in a tree. No two are the same, save for the ends of the text."""
        found, taken = {}, set()
        for terminal in self.terminals:
            label, _, is_literal, _ = self.snapshot.view.terminals[~terminal]
            label = label if is_literal else printable(label)
            while label in taken:
                label += "'"
            taken.add(label)
            found[terminal] = END_LABEL if self.snapshot.lexicon.is_end(terminal) else label
        return found

    @lazy_property
    def productions(self) -> Productions:
        return for_the_runtime(self.used, self.rule, looks_ahead=True)

    @lazy_property
    def places(self) -> list[tuple[int, int]]:
        """For each of those productions, its symbol and its number there."""
        return [(symbol, index) for symbol, own in self.used.items() for index in own]

    @lazy_property
    def phrases(self) -> dict[int, int]:
        productions = self.productions
        firsts = dict.fromkeys(self.names, 0)
        for (symbol, _), first in zip(productions.bodies, productions.firsts, strict=True):
            if symbol in firsts:
                firsts[symbol] |= first
        return {symbol: first for symbol, first in firsts.items() if first > 0 and first.bit_count() > 1}

    @lazy_property
    def actions(self) -> Actions | None:
        snapshot = self.snapshot
        if snapshot.start.rules == (self.rule,) and self.used.keys().isdisjoint(snapshot.grammar.exceptions):
            return snapshot.derived(actions_of)
        if self.rule in snapshot.tokens.rules:
            return None
        automaton = built_automaton(lr_grammar(snapshot, (self.rule,), self.rows))
        return Actions(snapshot, automaton) if automaton else None

    @lazy_property
    def table(self) -> Table | None:
        """A rule keeps its number in it. None if it is too large."""
        if (actions := self.actions) is None:
            return None
        automaton, grammar = actions.automaton, actions.automaton.grammar
        origins = enumerate(rows[0][0] for rows in grammar.sources[:-1])
        symbols = {own: origin if origin in self.names else len(self.rows) + own for own, origin in origins}
        places = [(symbol, index) for symbol in symbols for index in range(len(grammar.productions[symbol]))]
        numbers = {place: number for number, place in enumerate(places)}
        moves, reductions = [], []
        for state, finished in enumerate(automaton.reductions):
            row = {symbols.get(symbol, symbol): target for symbol, target in actions.moves(state).items()}
            can_end = any(one.symbol == grammar.root for one in finished)
            moves.append(row | {END: len(automaton.moves)} if can_end else row)
            own = (one for one in sorted(finished) if one.symbol != grammar.root)
            reductions.append([(numbers[one[:2]], actions.lookahead(state, one)) for one in own])
        shapes = [(symbols[symbol], len(grammar.productions[symbol][index])) for symbol, index in places]
        return Table(
            shapes,
            [*moves, {}],
            [*reductions, []],
            bool(actions.lost) and not actions.is_a_preference,
            bool(actions.lost) and actions.is_a_preference,
        )

    def language(self, wants_table: bool = True) -> Language:
        """For a short text, building the table takes longer than the general parser does."""
        table = self.table if wants_table or has_precedence(self.snapshot) else None
        table = table if table and (wants_table or table.has_precedence) else None
        engines: list[Engine] = [table_engine(table)] if table else []
        engines += [] if table and table.has_precedence else [general_engine(self.productions)]
        strings = frozenset(one for one in self.terminals if self.snapshot.view.terminals[~one].is_literal)
        return Language(self.readings, engines, self.labels, self.names, strings, self.phrases)
