"""Rule trees as the runtime's expressions."""

import sys
from collections.abc import Callable, Sequence
from functools import lru_cache
from zlib import crc32

from grammar_ls.grammar.written_patterns import source_of
from grammar_ls.lexical.guesses import END_NAMES, guessed_character, known_pattern
from grammar_ls.lexical.lexing import lexing_of
from grammar_ls.runtime.automata import Automaton
from grammar_ls.runtime.characters import ANY_CHARACTER, merged, without
from grammar_ls.runtime.expressions import Expression, Unmatchable, any_of, loop, one_of, parts_of, row, string, widths
from grammar_ls.runtime.patterns import read_pattern
from grammar_ls.syntax import tree
from grammar_ls.syntax.document import Document

#: A file, and a rule's name there.
Home = tuple[Document, str]
_MOST_AUTOMATA_KEPT, _DEEPEST_CLASS = 4096, 8
UNMATCHABLE = "cannot be matched"

pattern_for = lru_cache(maxsize=1024)(read_pattern)


@lru_cache(maxsize=_MOST_AUTOMATA_KEPT)
def _kept_automaton(expression: Expression, rules: tuple[tuple[str, Expression], ...]) -> Automaton:
    """An automaton outlasts every edit that leaves its rules as they were."""
    return Automaton(expression, dict(rules))


def _with_recursion_in_front(option: Expression, itself: Expression) -> list[Expression]:
    """`(name letter)?` is `name letter`, or nothing."""
    inside = option[1][1:] if option[0] == "loop" and option[1][0] == "any" else option[1:2]
    is_hidden = option[0] == "loop" and option[2:4] == (0, 1) and any(itself in (one, *one[1:2]) for one in inside)
    return [*inside, row()] if is_hidden else [option]


class Translator(dict[str, Expression]):
    """It holds the rules that have been asked for. What is unknown becomes a character that no text has."""

    def __init__(
        self,
        documents: Sequence[Document],
        imported: Callable[[str], Home | None],
        ignores_case: Callable[[Home], bool],
        guesses: bool,
    ) -> None:
        self.documents = documents
        self.imported = imported
        self.ignores_case = ignores_case
        self.guesses = guesses
        self.lexing = lexing_of(documents[0].notation.dialect)
        #: What each such character stands for, and why it is unknown.
        self.unknowns: dict[int, tuple[str, str]] = {}
        self._homes: dict[str, Home] = {}
        self._depth = 0

    def automaton(self, expression: Expression) -> Automaton:
        names = {part[1] for part in parts_of(expression, self) if part[0] == "rule"}
        return _kept_automaton(expression, tuple((name, self[name]) for name in sorted(names)))

    def rule(self, home: Home) -> Expression:
        key = home[1] if home[0] is self.documents[0] else f"{home[1]} ({self.documents.index(home[0])})"
        self._homes[key] = home
        return ("rule", key)

    def __missing__(self, key: str) -> Expression:
        document, name = home = self._homes[key]
        # A rule that is asked for while it is made has only its width looked at.
        self[key] = loop(one_of(ANY_CHARACTER), 1)
        definitions, itself, any_case = document.rules[name], ("rule", key), self.ignores_case(home)
        if any(one.rule.damaged for one in definitions):
            self[key] = self.unknown(name, "has a syntax error")
            return self[key]
        options = [self.of(one, document, any_case) for part in definitions for one in part.rule.body.alternatives]
        options = [part for option in options for part in _with_recursion_in_front(option, itself)]
        rounds = [row(*option[2:]) for option in options if option[:2] == ("row", itself)]
        bases = self._either([option for option in options if itself != option and option[:2] != ("row", itself)])
        self[key] = row(bases, loop(any_of(*rounds))) if rounds else bases
        return self[key]

    def unknown(self, label: str, reason: str) -> Expression:
        code = sys.maxunicode + 1 + crc32(label.encode(errors="replace"))
        self.unknowns[code] = (label, reason)
        return ("set", ((code, code),))

    def pattern(self, source: str, written: str) -> Expression:
        try:
            return pattern_for(self.lexing.as_compiled(source))
        except Unmatchable as reason:
            return self.unknown(written, f"{UNMATCHABLE}: {reason}")

    def of(self, node: tree.Node, document: Document, any_case: bool = False) -> Expression:
        def inner(part: tree.Node) -> Expression:
            return self.of(part, document, any_case)

        match node:
            case tree.Name():
                return self._named(node, document)
            case tree.Literal(text=text) if node.any_case and not any_case:
                return row(*(string(mark, mark.isascii()) for mark in text))
            case tree.Literal(text=text):
                return string(text, any_case)
            case tree.CharSet(ranges=ranges):
                return one_of(ranges, any_case)
            case tree.Opaque(text=text) if (source := source_of(text)) is not None:
                # As a part of a token, it gives way to the rest like any other part.
                whole = self.pattern(source, text)
                part: Expression = whole[1] if whole[0] == "first" else whole
                return part
            case tree.Opaque(text=text):
                return self.unknown(text, "is prose" if text else "has no body")
            case tree.Choice(alternatives=options):
                return self._either(list(map(inner, options)))
            case tree.Sequence(items=items):
                parts = [*(self._before_more(item, inner) for item in items[:-1]), *map(inner, items[-1:])]
                return row(*parts)
            case tree.Repeat(separator=tree.Node()):
                return inner(node.written_out())
            case tree.Repeat():
                return loop(inner(node.body), node.least, node.most, node.is_lazy)
            case tree.Except(base=base):
                whole, less = inner(base) if base else one_of(ANY_CHARACTER), inner(node.excluded)
                if whole[0] == less[0] == "set" and max(whole[1] + less[1], default=(0, 0))[1] <= sys.maxunicode:
                    return one_of(without(whole[1], less[1]))
                return ("minus", whole, less)
            case tree.Lookahead():
                return ("ahead", inner(node.body), node.positive)
        return row()

    def _before_more(self, node: tree.Node, translate: Callable[[tree.Node], Expression]) -> Expression:
        """Where more follows, `x*?` is reluctant rather than an optional loop."""
        if isinstance(node, tree.Repeat) and not node.separator:
            body = node.body
            is_marked = isinstance(body, tree.Repeat) and body.body.end < body.end == node.end - 1
            if isinstance(body, tree.Repeat) and is_marked and (node.least, node.most, body.most) == (0, 1, None):
                return loop(translate(body.body), body.least, None, is_lazy=True)
            has_a_dot = (isinstance(part, tree.CharSet) and part.text == "." for part in tree.walk(body))
            if self.lexing.dot_gives_way and any(has_a_dot):
                return loop(translate(body), node.least, node.most, is_lazy=True)
        return translate(node)

    def _either(self, options: list[Expression]) -> Expression:
        if options and all(option[0] == "set" for option in options):
            return one_of(merged(bounds for option in options for bounds in option[1]))
        if self.lexing.rules_are_patterns and len(options) > 1:
            options.sort(key=lambda option: widths(option, self)[::-1], reverse=True)
        return any_of(*options)

    def _class_or_rule(self, rule: Expression) -> Expression:
        """A rule for one character becomes a class, which is one step to an automaton."""
        if self._depth >= _DEEPEST_CLASS:
            return rule
        self._depth += 1
        try:
            return body if (body := self[rule[1]])[0] == "set" else rule
        finally:
            self._depth -= 1

    def _named(self, use: tree.Name, document: Document) -> Expression:
        name = document.resolve(use)
        if home := (document, name) if name is not None else self.imported(use.name):
            return self._class_or_rule(self.rule(home))
        if builtin := document.notation.dialect.declarations.builtins.get(use.name.upper()):
            return self.of(builtin, document)
        if use.name in END_NAMES:
            return ("anchor", r"\Z")
        guess = guessed_character(use.name) if self.guesses else None
        if source := known_pattern(document, use.name) or guess:
            part: Expression = pattern_for(source)[1]
            return part
        if not use.angled and (document.notation.bare_words or use.name.isdigit()):
            return string(use.name)
        unknown = self.unknown(use.name, "has no rule")
        return any_of(unknown, string(use.name)) if self.guesses else unknown
