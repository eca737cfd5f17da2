"""A PEG as the runtime takes it."""

import re
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.lexical.guesses import END_NAMES
from grammar_ls.lexical.readings import ReadingPlan
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.runtime.characters import shorthand_class
from grammar_ls.runtime.expressions import Expression, Unmatchable, any_of, one_of, row, string
from grammar_ls.runtime.language import Language
from grammar_ls.runtime.ordered_parser import OrderedRules, ordered_engine
from grammar_ls.runtime.scanning import END_KIND
from grammar_ls.syntax import tree
from grammar_ls.syntax.document import Definition

#: pest marks a rule inside which nothing is skipped with `@` or `$`, and one where it is again with `!`.
_LOOSENESS = {"@": False, "$": False, "!": True}


class CompiledInOrder:
    def __init__(self, snapshot: Snapshot, rule: int) -> None:
        self.snapshot = snapshot
        self.document = document = snapshot.document
        self.is_of_tokens = document.notation.strings_match in ("words", "tokens")
        self._tokens: dict[object, LexicalToken] = {}
        #: The alternatives, by their numbers in a derivation.
        self.alternatives: dict[int, tree.Node] = {}
        names, numbers = snapshot.references.names, snapshot.references.numbers
        special = document.notation.dialect.declarations.special_names
        gaps = [numbers[name] for name in special if name in numbers]
        self._pending = [rule, *gaps]
        bodies: dict[int, Expression] = {}
        while self._pending:
            if (symbol := self._pending.pop()) not in bodies:
                bodies[symbol] = ("any", *(self._body(one.rule.body) for one in document.rules[names[symbol]]))
        groups = ((symbol, snapshot.left_recursion.component_of.get(symbol, ())) for symbol in bodies)
        recursions = {
            symbol: snapshot.references.in_order(one for one in group if one in bodies)
            for symbol, group in groups
            if group
        }
        marks = {symbol: self._looseness(document.rules[names[symbol]][0]) for symbol in bodies if gaps}
        looseness = {symbol: mark for symbol, mark in marks.items() if mark is not None} | dict.fromkeys(gaps, False)
        self.rules = OrderedRules(rule, bodies, recursions, gaps, looseness)
        self.names = {symbol: names[symbol] for symbol in bodies}
        tokens = list(map(self._whole, self._tokens.values()))
        self.labels = {token.kinds[0]: token.label for token in tokens}
        # A grammar that may have a lexer gets a second try, with spaces skipped.
        gaps_tried = [r"\s*"] if self.is_of_tokens else ["", *[r"\s*"] * document.notation.has_lexer]
        self.plans = [ReadingPlan("literal", tokens, spaces, ()) for spaces in gaps_tried]
        self.readings = [plan.reading() for plan in self.plans]
        kinds = {label: 1 << ~kind for kind, label in self.labels.items()}
        solid = (symbol for symbol in bodies if not snapshot.nullable[symbol])
        firsts = {symbol: snapshot.label_set(snapshot.prediction.first[symbol]) for symbol in solid}
        self.phrases = {symbol: sum(kinds.get(label, 0) for label in first) for symbol, first in firsts.items()}

    def language(self, wants_table: bool = True) -> Language:
        strings = frozenset(token.kinds[0] for token in self._tokens.values() if token.is_literal)
        return Language(self.readings, [ordered_engine(self.rules)], self.labels, self.names, strings, self.phrases)

    def _looseness(self, definition: Definition) -> bool | None:
        operator = self.document.source(definition.span(definition.rule.operator))
        return next((is_loose for mark, is_loose in _LOOSENESS.items() if mark in operator), None)

    def _body(self, node: tree.Node) -> Expression:
        match node:
            case tree.Choice():
                return ("any", *map(self._alternative, node.alternatives))
            case tree.Sequence():
                return row(*map(self._body, node.items))
            case tree.Repeat():
                separator = node.separator and self._body(node.separator)
                return ("loop", self._body(node.body), node.least, node.most, separator)
            case tree.Lookahead():
                return ("ahead", self._body(node.body), node.positive)
            case tree.Empty():
                return ("row",)
            case tree.Name() if (name := self.document.resolve(node)) is not None:
                self._pending.append(self.snapshot.references.numbers[name])
                return ("rule", self._pending[-1])
        return self._terminal(node)

    def _alternative(self, node: tree.Sequence) -> Expression:
        number = len(self.snapshot.references.names) + len(self.alternatives)
        self.alternatives[number] = node
        return ("taken", number, self._body(node))

    def _terminal(self, node: tree.Node) -> Expression:
        label = node.name if isinstance(node, tree.Name) else getattr(node, "text", "an exception")
        if isinstance(node, tree.Name | tree.Opaque) and label in END_NAMES:
            return ("end",)
        if isinstance(node, tree.Opaque) and label.startswith(("&", "!")):
            # A predicate is code, and is taken to hold.
            return ("row",)
        if isinstance(node, tree.Opaque) and label.endswith("|"):
            raise Unmatchable("a count has a separator or a variable")
        if node.shape() not in self._tokens:
            is_bare = isinstance(node, tree.Name) and self.document.notation.bare_words and label.islower()
            kinds = (END_KIND - 1 - len(self._tokens),)
            written = tree.Literal(0, 0, label) if is_bare else node
            self._tokens[node.shape()] = self.snapshot.lexicon.token_at(written, label, kinds)
        return ("token", self._tokens[node.shape()].kinds[0])

    def _whole(self, token: LexicalToken) -> LexicalToken:
        """A keyword is no part of a longer word, and no name."""
        is_a_word = token.is_literal and self.is_of_tokens and re.search(r".\w\Z", token.label)
        if not is_a_word and not (token.is_guessed and token.source):
            return token
        at_its_end = ("ahead", one_of(shorthand_class("w", False)), False)
        if is_a_word:
            return replace(token, expression=row(token.expression, at_its_end))
        keywords = [string(one.label) for one in self._tokens.values() if one.is_literal and one.label.isalpha()]
        is_no_keyword = [("ahead", row(any_of(*keywords), at_its_end), False)] * bool(keywords)
        return replace(
            token, expression=any_of(string(token.label), row(*is_no_keyword, token.expression[1])), source=""
        )
