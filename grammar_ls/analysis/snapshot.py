"""Everything known about one version of one file. Each fact is worked out when first asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from grammar_ls.analysis import recursion, sets
from grammar_ls.analysis.dangling import DanglingElse, find_dangling_elses
from grammar_ls.analysis.ll import Prediction
from grammar_ls.analysis.shortest import Contexts, Shortest
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.lowering import lower
from grammar_ls.grammar.model import Grammar, Symbols, members
from grammar_ls.grammar.parser_view import ParserView, parser_view
from grammar_ls.grammar.references import References
from grammar_ls.grammar.start import Start, choose_start
from grammar_ls.grammar.token_rules import TokenRules, find_token_rules
from grammar_ls.settings.directives import read_directives
from grammar_ls.settings.model import Overrides, Settings
from grammar_ls.syntax.document import Document

_Fact = TypeVar("_Fact")


@dataclass(frozen=True)
class Configuration:
    """The settings from outside the file. Its own comments override `base`, and `flags` override those."""

    base: Settings = field(default_factory=Settings)
    flags: Overrides = field(default_factory=dict)


class Snapshot:
    def __init__(
        self,
        text: str,
        suffix: str = "",
        configuration: Configuration | None = None,
        previous: "Snapshot | None" = None,
    ) -> None:
        self.configuration = configuration = configuration or Configuration()
        outer = configuration.base.overridden(configuration.flags)
        # A comment can name the notation, but comments are only found by reading in some notation.
        self._first_reading: Document = Document(
            text, suffix, outer.notation, previous._first_reading if previous else None
        )
        self.document = self._first_reading
        self.directives = read_directives(self.document)
        self.settings = configuration.base.overridden(self.directives.overrides).overridden(configuration.flags)
        if self.settings.notation != outer.notation:
            self.document = Document(text, suffix, self.settings.notation, previous.document if previous else None)
            self.directives = read_directives(self.document)
        self._derived: dict[object, Any] = {}
        self.target = self.settings.target or self.document.notation.target

    def derived(self, make: Callable[["Snapshot"], _Fact]) -> _Fact:
        """What a later layer works out from this snapshot, kept for as long as the snapshot is."""
        if make not in self._derived:
            self._derived[make] = make(self)
        fact: _Fact = self._derived[make]
        return fact

    def edited(self, text: str) -> "Snapshot":
        return Snapshot(text, self.document.suffix, self.configuration, previous=self)

    @cached_property
    def references(self) -> References:
        return References(self.document, self.settings.tokens)

    @cached_property
    def start(self) -> Start:
        return choose_start(self.references, self.settings.start)

    @property
    def start_names(self) -> list[str]:
        return [self.references.names[rule] for rule in self.start.rules]

    @property
    def start_is_from_a_comment(self) -> bool:
        return "start" in self.directives.overrides and "start" not in self.configuration.flags

    def outside_problems(self) -> tuple[str, ...]:
        """What is wrong with the settings from outside the file. These have no place in it, so are no findings."""
        return () if self.start_is_from_a_comment or not self.settings.start else self.start.problems

    @cached_property
    def grammar(self) -> Grammar:
        return lower(self.references, self.start.rules)

    @cached_property
    def tokens(self) -> TokenRules:
        return find_token_rules(self.references, self.start.rules)

    @cached_property
    def nullable(self) -> list[bool]:
        return sets.nullable_symbols(self.grammar.productions)

    @cached_property
    def terminating(self) -> list[bool]:
        return sets.terminating_symbols(self.grammar.productions)

    def terminates(self, rhs: Symbols) -> bool:
        terminating = self.terminating
        return all(terminating[symbol] for symbol in rhs if 0 <= symbol < len(terminating))

    @cached_property
    def reachable(self) -> set[int]:
        """The rules that the start leads to, whether or not they terminate."""
        return reach(self.references.graph, self.start.rules)

    @cached_property
    def useful_graph(self) -> list[set[int]]:
        """Which symbol uses which, once the productions that cannot terminate are dropped."""
        productions = self.grammar.productions
        if not all(self.terminating):
            productions = [list(filter(self.terminates, alternatives)) for alternatives in productions]
        graph = sets.uses_graph(productions)
        for symbol, mentioned in self.grammar.mentions.items():
            graph[symbol] |= mentioned
        return graph

    @cached_property
    def useful(self) -> set[int]:
        """The symbols that some sentence needs, or that the file's tool uses by itself."""
        return reach(self.useful_graph, [*self.start.rules, *self.references.externally_used])

    @cached_property
    def left_recursion(self) -> recursion.Recursion:
        return recursion.left_recursion(self.grammar, self.nullable)

    @cached_property
    def cycles(self) -> recursion.Recursion:
        return recursion.cycles(self.grammar, self.nullable, self.left_recursion)

    @cached_property
    def view(self) -> ParserView:
        return parser_view(self.grammar, self.tokens, self.nullable)

    @cached_property
    def prediction(self) -> Prediction:
        return Prediction(self.view, self.start.rules)

    @cached_property
    def shortest(self) -> Shortest:
        return Shortest(self.view.productions)

    @cached_property
    def contexts(self) -> Contexts:
        return Contexts(self.shortest, self.start.rules)

    @cached_property
    def dangling_elses(self) -> list[DanglingElse]:
        return find_dangling_elses(self.prediction, self.start.rules, lambda: self.shortest)

    @cached_property
    def conflicts_by_rule(self) -> dict[int, int]:
        found: dict[int, int] = {}
        for symbol, tokens in self.prediction.conflicts.items():
            owner = self.grammar.owners[symbol]
            found[owner] = found.get(owner, 0) | tokens
        return found

    @property
    def is_ll1(self) -> bool:
        return not self.prediction.conflicts and self.tokens.rules.issuperset(self.left_recursion.rules)

    def follow(self, rule: int) -> int:
        return self.prediction.follow[self.view.stand_ins.get(rule, rule)]

    def labels(self, terminals: Symbols) -> list[str]:
        return [self.view.terminals[~terminal].label for terminal in terminals]

    def label_set(self, mask: int) -> list[str]:
        return sorted(set(self.labels(tuple(members(mask)))))
