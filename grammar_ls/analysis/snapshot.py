"""Everything known about one version of one file. Each fact is worked out when first asked for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from grammar_ls.analysis.guesses import sensible_settings
from grammar_ls.analysis.ll.dangling import DanglingElse, find_dangling_elses
from grammar_ls.analysis.ll.flat_productions import Forms
from grammar_ls.analysis.ll.prediction import Prediction
from grammar_ls.analysis.ll.twin_tokens import TwinAlternatives, Twins, twin_tokens
from grammar_ls.analysis.sentences.shortest import ENDLESS, Contexts, Shortest
from grammar_ls.analysis.sets import recursion
from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.nullable import terminating_symbols
from grammar_ls.analysis.sets.places import Places
from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.analysis.without_doubts import without_doubts
from grammar_ls.grammar.alphabet import Alphabet
from grammar_ls.grammar.graphs import Graph, cyclic_components, reach
from grammar_ls.grammar.imports import Imported
from grammar_ls.grammar.lowering import lower
from grammar_ls.grammar.model import END, Grammar, Symbols, members
from grammar_ls.grammar.outside import Outside, outside_of
from grammar_ls.grammar.parser_view import ParserView, parser_view
from grammar_ls.grammar.references import References
from grammar_ls.grammar.reuse import History, differing
from grammar_ls.grammar.start import Start, choose_start
from grammar_ls.grammar.token_rules import TokenRules, find_token_rules
from grammar_ls.lexical.lexicon import Lexicon
from grammar_ls.lexical.skipping import Skipped, skipped_in
from grammar_ls.settings.directives import read_directives
from grammar_ls.settings.model import Overrides, Settings
from grammar_ls.syntax.document import Document
from grammar_ls.work.budget import OutOfBudget
from grammar_ls.work.lazy_property import lazy_property

_Fact = TypeVar("_Fact")
_Key = TypeVar("_Key")


@dataclass(frozen=True)
class Configuration:
    """The settings from outside the file. Its own comments override `base`, and `flags` override those."""

    base: Settings = field(default_factory=Settings)
    flags: Overrides = field(default_factory=dict)
    imports: Imported = field(default_factory=Imported)
    #: Which grammar of a Markdown file is read.
    part: int = 0


class Snapshot:
    def __init__(
        self,
        text: str,
        suffix: str = "",
        configuration: Configuration | None = None,
        previous: "Snapshot | None" = None,
        spare: int = 0,
    ) -> None:
        """`spare` is as `grammar.numbering` has it."""
        self._spare = spare
        self.configuration = configuration = configuration or Configuration()
        outer = configuration.base.overridden(configuration.flags)
        # A comment can name the notation, but comments are only found by reading in some notation.
        first = Document(text, suffix, outer.preset, previous._first_reading if previous else None, configuration.part)
        self._first_reading: Document = first
        self.document = first
        self.directives = read_directives(first)
        self.settings = configuration.base.overridden(self.directives.overrides).overridden(configuration.flags)
        if self.settings.preset != outer.preset:
            earlier = previous.document if previous else None
            self.document = Document(text, suffix, self.settings.preset, earlier, configuration.part)
            self.directives = read_directives(self.document)
        self._start_on(self.document, previous.history if previous else History())
        if turned := sensible_settings(self, self._read_with):
            self.__dict__ = self._read_with(turned).__dict__

    def _start_on(self, document: Document, history: History) -> None:
        self.document = document
        self.target = self.settings.target or self.document.notation.target
        self.history: History = history
        #: Set only where strings and classes are spelled out.
        self.alphabet: Alphabet | None = None
        self._derived: dict[object, Any] = {}
        #: For the user: each search that has stopped early, and what that leaves open.
        self.shortfalls: dict[str, None] = {}
        self._orders: dict[int, list[int]] = {}

    def _on(self, document: Document) -> "Snapshot":
        """The same file and settings, read otherwise."""
        other = object.__new__(Snapshot)
        other.configuration, other.settings, other.directives = self.configuration, self.settings, self.directives
        other._first_reading, other._spare = self._first_reading, self._spare
        other._start_on(document, History())
        return other

    def _read_with(self, turned: dict[str, str]) -> "Snapshot":
        old = self.document
        return self._on(
            Document(old.text, old.suffix, old.preset._replace(turned=tuple(turned.items())), None, old.part)
        )

    @lazy_property
    def without_doubts(self) -> "Snapshot":
        """With the start and the tokens as they are, which might otherwise be guessed anew."""
        other = self.numbered_alike(without_doubts(self.document))
        other.start, other.tokens = self.start, self.tokens
        return other

    def edited(self, text: str) -> "Snapshot":
        return Snapshot(text, self.document.suffix, self.configuration, self, self._spare)

    def afresh(self) -> "Snapshot":
        """The same, with its symbols numbered in the order of the file, as the searches need."""
        copy = self._on(self.document)
        copy._spare = 0
        return copy

    def numbered_alike(self, document: Document | None = None) -> "Snapshot":
        """The same, with nothing worked out yet but the numbers of the rules."""
        copy = self._on(document or self.document)
        copy.history.updated("references", lambda _: self.references)
        return copy

    def by_characters(self, *others: "Snapshot") -> "Snapshot | None":
        """Where there is no lexer, the same with strings and classes spelled out, so that no two terminals overlap.

        Its letters also serve for the others, none of which may have a lexer. None if they are too many.
        """
        if any(snapshot.document.notation.has_lexer for snapshot in (self, *others)):
            return self
        copy = self.numbered_alike()
        copy.shortfalls = self.shortfalls
        try:
            copy.alphabet = Alphabet(ranges for one in others or (self,) for ranges in one.grammar.letters_in_use())
        except OutOfBudget:
            return None
        return copy

    def derived(self, make: Callable[["Snapshot"], _Fact]) -> _Fact:
        """What a later layer works out from this snapshot, kept for as long as the snapshot is."""
        if make not in self._derived:
            self._derived[make] = make(self)
        fact: _Fact = self._derived[make]
        return fact

    def derived_for(self, make: Callable[["Snapshot", _Key], _Fact], key: _Key) -> _Fact:
        """The same, for one rule or symbol at a time."""
        known: dict[_Key, _Fact] = self._derived.setdefault(make, {})
        if key not in known:
            known[key] = make(self, key)
        return known[key]

    def forget_derived(self) -> None:
        self._derived.clear()
        self.history = History()

    def _reach(self, stage: str, graph: Graph, roots: list[int]) -> set[int]:
        return self.history.kept(stage, (graph, roots), lambda: reach(graph, roots))

    def _cyclic(self, stage: str, graph: Graph) -> list[list[int]]:
        def update(earlier: tuple[Graph, list[list[int]]] | None) -> tuple[Graph, list[list[int]]]:
            if earlier is None or len(earlier[0]) > len(graph):
                return graph, cyclic_components(graph)
            # A cycle that is new passes through a row that changed.
            changed = differing(earlier[0], graph)
            return graph, cyclic_components(graph, reach(graph, changed).union(*earlier[1])) if changed else earlier[1]

        return self.history.updated(stage, update)[1]

    @lazy_property
    def outside(self) -> Outside:
        return outside_of(self.document, self.configuration.imports)

    @lazy_property
    def references(self) -> References:
        return self.history.updated(
            "references", partial(References, self.document, self.settings.tokens, self.outside, self._spare)
        )

    @lazy_property
    def start(self) -> Start:
        return choose_start(self.references, self.settings.start, self.history)

    @property
    def start_names(self) -> list[str]:
        return [self.references.names[rule] for rule in self.start.rules]

    @property
    def start_is_from_a_comment(self) -> bool:
        return "start" in self.directives.overrides and "start" not in self.configuration.flags

    def outside_problems(self) -> tuple[str, ...]:
        """What is wrong with the settings from outside the file. These have no place in it, so are no findings."""
        return () if self.start_is_from_a_comment or not self.settings.start else self.start.problems

    @lazy_property
    def tokens(self) -> TokenRules:
        return find_token_rules(self.references, self.start.rules, self.history)

    @lazy_property
    def grammar(self) -> Grammar:
        return self.history.updated("lowering", partial(lower, self.references, self.tokens, self.alphabet)).grammar

    @lazy_property
    def skipped(self) -> Skipped:
        return skipped_in(self.references, self.start.rules)

    @lazy_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.references, self.grammar, self.skipped, self.configuration.imports, self.target)

    @lazy_property
    def entries(self) -> list[int]:
        """The rules that need no user: the starts, what is skipped, and what the file's tool uses by itself."""
        skipped = (self.references.numbers.get(name) for name in self.skipped.names)
        return [*self.start.rules, *self.references.externally_used, *(rule for rule in skipped if rule is not None)]

    @lazy_property
    def structure(self) -> Structure:
        return self.history.updated("structure", partial(Structure, self.grammar.productions))

    @property
    def nullable(self) -> list[bool]:
        return self.structure.nullable

    @lazy_property
    def view(self) -> ParserView:
        return self.history.updated("view", partial(parser_view, self.grammar, self.nullable))

    @lazy_property
    def places(self) -> Places:
        return Places(self.view.productions)

    @lazy_property
    def shortest(self) -> Shortest:
        return self.history.updated("shortest", partial(Shortest, self.view.productions, self.structure.parents))

    @lazy_property
    def terminating(self) -> list[bool]:
        if ENDLESS not in self.shortest.lengths:
            return [True] * len(self.shortest.lengths)
        return terminating_symbols(self.grammar.productions)

    def terminates(self, rhs: Symbols) -> bool:
        terminating = self.terminating
        return all(terminating[symbol] for symbol in rhs if 0 <= symbol < len(terminating))

    @lazy_property
    def reachable(self) -> set[int]:
        """The rules that the start leads to, whether or not they terminate."""
        return self._reach("reachable", self.references.graph, list(self.start.rules))

    @lazy_property
    def with_examples(self) -> set[int]:
        return {self.references.numbers[example.rule] for example in self.directives.examples if example.rule}

    @lazy_property
    def pinned(self) -> set[int]:
        """The rules that must keep their names: something uses them that no rewrite can follow."""
        return self.with_examples.union(self.entries, *self.grammar.mentions.values())

    @lazy_property
    def useful(self) -> set[int]:
        """The symbols that some sentence needs, or that the file's tool uses by itself."""
        graph = list(self.structure.children)
        dead = [symbol for symbol, ends in enumerate(self.terminating) if not ends] if False in self.terminating else []
        for symbol in self.structure.with_parents([], dead):
            live = filter(self.terminates, self.grammar.productions[symbol])
            graph[symbol] = graph[symbol].intersection(item for rhs in live for item in rhs)
        for symbol, mentioned in self.grammar.mentions.items():
            graph[symbol] |= mentioned
        return self._reach("useful", graph, self.entries)

    @lazy_property
    def left_recursion(self) -> recursion.Recursion:
        return recursion.left_recursion(self.grammar, self.nullable, self._cyclic("left", self.structure.corners))

    @lazy_property
    def cycles(self) -> recursion.Recursion:
        return recursion.cycles(self.grammar, self.nullable, self._cyclic("left", self.structure.corners))

    @lazy_property
    def prediction(self) -> Prediction:
        opaque = dict(self.grammar.stand_ins.values())
        found = self.history.updated("sets", partial(FirstFollow, self.structure, self.start.rules, opaque))
        return self.history.updated("prediction", partial(Prediction, self.view, found, self.twins[0]))

    @lazy_property
    def twins(self) -> tuple[Twins, list[TwinAlternatives]]:
        return twin_tokens(self.lexicon, self.tokens, self.structure, self.history)

    @lazy_property
    def sure_conflicts(self) -> dict[int, int]:
        """Those that remain when nothing is assumed of what an exception leaves."""
        grammar, stand_ins = self.grammar, dict(self.grammar.stand_ins.values())
        unsure: list[int] = []
        for helper in grammar.exceptions:
            base = grammar.productions[helper][0]
            unsure += [helper] * (len(base) != 1 or (base[0] >= 0 and base[0] not in stand_ins))
        if not unsure:
            return self.prediction.conflicts
        unknowns = {symbol: ~(len(grammar.terminals) + number) for number, symbol in enumerate(unsure)}
        found = FirstFollow(self.structure, self.start.rules, stand_ins | unknowns)
        return Prediction(self.view, found, self.prediction.twins, None).conflicts

    @lazy_property
    def conflicting(self) -> list[int]:
        """The choices that are not LL(1), in the order of the file."""
        return sorted(self.prediction.conflicts, key=self.grammar.rank)

    @lazy_property
    def contexts(self) -> Contexts:
        return Contexts(self.shortest, self.start.rules, self.grammar.rank)

    @lazy_property
    def right_recursive_families(self) -> list[list[int]]:
        return self._cyclic("right", self.structure.endings)

    @lazy_property
    def dangling_elses(self) -> list[DanglingElse]:
        if not self.conflicting:
            return []
        grammar, starts, families = self.grammar, self.start.rules, self.right_recursive_families
        forms = self.history.updated("forms", partial(Forms, self.view))
        facts = (self.prediction, self.structure, self.shortest)
        find = partial(find_dangling_elses, *facts, grammar, starts, families, forms)
        inputs = (grammar.numbering, grammar.productions, grammar.terminals, grammar.helpers_of, grammar.places, starts)
        return self.history.kept("dangling", inputs, find)

    @lazy_property
    def conflicts_by_rule(self) -> dict[int, int]:
        """In the order of the file."""
        found: dict[int, int] = {}
        for symbol in self.conflicting:
            owner = self.grammar.owners[symbol]
            found[owner] = found.get(owner, 0) | self.prediction.conflicts[symbol]
        return found

    @property
    def has_ordered_choice(self) -> bool:
        return self.target == "peg" or self.document.notation.ordered_choice

    @property
    def is_ll1(self) -> bool:
        return not self.prediction.conflicts and self.tokens.rules.issuperset(self.left_recursion.rules)

    def follow(self, rule: int) -> int:
        return self.prediction.follow[self.view.stand_ins.get(rule, rule)]

    def labels(self, terminals: Iterable[int]) -> list[str]:
        table = self.grammar.terminals
        return [table[~terminal].label for terminal in terminals]

    def label_set(self, mask: int) -> list[str]:
        return sorted(set(self.labels(self.in_order(mask))))

    def in_order(self, mask: int) -> list[int]:
        """The terminals of a set by their labels, with the end of the input last. The list is shared."""
        if mask not in self._orders:
            table = self.grammar.terminals
            terminals = members(mask & ~(1 << ~END))
            self._orders[mask] = sorted(terminals, key=lambda terminal: table[~terminal]) + [END] * (mask >> ~END & 1)
        return self._orders[mask]
