"""Decides which rules spell out a token. For LL and LR purposes such a rule is one terminal."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.references import References
from grammar_ls.grammar.reuse import History, differing
from grammar_ls.runtime.characters import merged
from grammar_ls.syntax.tree import (
    CharRanges,
    CharSet,
    Choice,
    Empty,
    Except,
    Literal,
    Lookahead,
    Name,
    Node,
    Opaque,
    Repeat,
    Sequence,
    walk,
)
from grammar_ls.work.lazy_pattern import lazy_pattern

#: What grammars without a lexer put between tokens.
SPACES = lazy_pattern(r"(?i)\s*|_+|o?ws?p?|sp|(?:white[-_ ]?)?spaces?|blanks?")
_LONG_RUN = 8
_LETTERS = lazy_pattern("letter|alpha|unicode.char", re.IGNORECASE)
#: It starts with a digit or a class of them, after any sign.
_REGEX_OF_A_NUMBER = lazy_pattern(r"""[rR#]?[/"']\^?[-+(\[\]?:]*(?:\\d\]?|\[?[0-9](?:-[0-9])?\]|[0-9]\|)""")

#: Names that authors leave undefined, since everyone knows the characters.
_CHARACTER_NAME = lazy_pattern(
    r"(?:(?:ascii|unicode|upper|lower|(?:upper|lower)[-_ ]?case|hex|dec|decimal|octal|binary|non[-_ ]?zero)[-_ ]?)?"
    r"(?:letter|alpha|alphanum|digit)|(?:any|non|not)[-_ ].*(?:char|character|quote|newline|space)|any|character",
    re.IGNORECASE,
)


class _Spelling(NamedTuple):
    """What is known of an expression that is built from characters alone."""

    #: The characters it can start with, roughly.
    first: CharRanges = ()
    is_one_character: bool = False
    has_class: bool = False
    is_unbounded: bool = False
    #: Only set for a whole rule.
    has_keyword: bool = False

    def starts_with(self, characters: str) -> bool:
        return any(low <= ord(character) <= high for character in characters for low, high in self.first)

    @property
    def is_operator(self) -> bool:
        is_mark = self.is_one_character and not self.has_class and not self.starts_with("xX1_")
        return is_mark and self.starts_with("+*,;")

    @property
    def is_word(self) -> bool:
        """A whole identifier, number or string, rather than a part of one."""
        return self.is_unbounded and self.starts_with("xX1\"'")


@dataclass(frozen=True)
class TokenRules:
    rules: frozenset[int]
    #: For the tokens that are always one character, which ones.
    characters: dict[int, CharRanges]
    #: Those that the file does not say are tokens.
    inferred: frozenset[int] = frozenset()
    #: All rules that are built from characters alone, whether or not they are tokens.
    spelled_out: Collection[int] = field(default=(), compare=False)


class _NotLexical(Exception):
    pass


def find_token_rules(references: References, starts: tuple[int, ...], history: History) -> TokenRules:
    notation, declared = references.document.notation, _declared(references)
    if not notation.has_lexer and not declared:
        return TokenRules(frozenset(), {})
    guesses = history.updated("guesses", lambda earlier: _Guesses(references, earlier))
    inferred = guesses.tokens - declared if notation.has_lexer and not notation.token_case else set()
    has_refusals = any(entry.startswith("!") for entry in references.token_patterns)
    refused = (
        rule
        for rule in inferred | declared
        if has_refusals and references.token_setting(references.names[rule]) is False
    )
    tokens = (inferred | declared).difference(starts, refused)
    graph = references.graph
    rules = history.kept("token rules", (tokens, starts, graph), lambda: _with_their_parts(tokens, starts, graph))
    spellings = ((rule, guesses.spellings.get(rule)) for rule in rules)
    return TokenRules(
        rules,
        {rule: spelling.first for rule, spelling in spellings if spelling and spelling.is_one_character},
        frozenset(inferred & rules),
        guesses.spellings.keys(),
    )


def _with_their_parts(tokens: set[int], starts: tuple[int, ...], graph: list[set[int]]) -> frozenset[int]:
    """A rule that only tokens use is a part of them."""
    inside = reach(graph, tokens)
    outside_graph = [() if number in tokens else successors for number, successors in enumerate(graph)]
    syntactic = reach(outside_graph, [*starts, *(set(range(len(graph))) - inside)])
    return frozenset(tokens | (inside - syntactic))


class _Guesses:
    """The rules that are built from characters alone, and those of them that are tokens."""

    def __init__(self, references: References, earlier: "_Guesses | None") -> None:
        graph, has_lower_case_rules = references.graph, not all(map(str.isupper, references.names))
        self.premises, self.readings = (references.numbering.lineage, has_lower_case_rules), references.readings
        if earlier and earlier.premises != self.premises:
            earlier = None
        stale = set(differing(earlier.readings if earlier else (), self.readings))
        self.spellings: dict[int, _Spelling] = dict(earlier.spellings) if earlier else {}
        self.tokens: set[int] = set(earlier.tokens) if earlier else set()
        for gone in range(len(self.readings), len(earlier.readings) if earlier else 0):
            self.spellings.pop(gone, None)
            self.tokens.discard(gone)
        # What was built on a changed rule is in doubt too.
        for rule in reach(references.users, stale) if stale & self.spellings.keys() else ():
            stale |= {rule} if self.spellings.pop(rule, None) else set()
        self.tokens -= stale
        finder = _Finder(references, self.spellings, has_lower_case_rules)
        # How many rules each still waits for. Testing them all again would be quadratic in a long choice.
        awaited = {rule: len(graph[rule].difference(self.spellings) - {rule}) for rule in stale}
        ready = sorted(rule for rule in stale if not awaited[rule])
        while ready:
            rule = ready.pop()
            if finder.is_token(rule):
                self.tokens.add(rule)
            for user in references.users[rule] if rule in self.spellings else ():
                if user in self.spellings or rule not in graph[user]:
                    continue
                left = awaited[user] - 1 if user in awaited else len(graph[user].difference(self.spellings) - {user})
                awaited[user] = left
                ready += [user] * (not left)


def is_named_as_a_token(name: str, case: str) -> bool:
    """`case` is the notation's `token_case`."""
    return case == ("upper" if name.lstrip("_")[:1].isupper() else "lower")


def _declared(references: References) -> set[int]:
    document = references.document
    case = document.notation.token_case
    found: set[int] = set()
    if not case and not references.token_patterns and document.token_section == len(document.text):
        return found
    for number, (name, definitions) in zip(references.numbering.order, document.rules.items(), strict=True):
        by_case = is_named_as_a_token(name, case)
        if by_case or definitions[0].offset > document.token_section or references.is_set_as_token(name):
            found.add(number)
    return found


class _Finder:
    """Rules are shown to it after those they use."""

    def __init__(self, references: References, spellings: dict[int, _Spelling], has_lower_case_rules: bool) -> None:
        self.references = references
        self.spellings = spellings
        self.has_lower_case_rules = has_lower_case_rules
        self.name = ""
        self.allows_keywords = self.saw_keyword = False

    def is_token(self, number: int) -> bool:
        self.name = self.references.names[number]
        definitions = self.references.document.rules[self.name]
        if any(definition.rule.damaged for definition in definitions):
            return False
        self.allows_keywords = self.has_lower_case_rules and self.name.isupper() and len(self.name) > 2
        alternatives = [item for definition in definitions for item in definition.rule.body.alternatives]
        self.saw_keyword = False
        try:
            spelling = self.rule(alternatives)
            self.spellings[number] = spelling._replace(has_keyword=self.saw_keyword)
            if len(alternatives) == 1 and all(isinstance(item, Opaque) for item in alternatives[0].items):
                return spelling.has_class
            # A choice among whole words is syntax: a parser must still tell `name` from `number`.
            return spelling.has_class and not any(
                len(items) == 1 and isinstance(items[0], Name) and self.of(items[0]).is_word
                for items in (alternative.items for alternative in alternatives)
                if not self.recurses(items)
            )
        except _NotLexical:
            return False

    def recurses(self, items: tuple[Node, ...]) -> list[int]:
        return [index for index, item in enumerate(items) if isinstance(item, Name) and item.name == self.name]

    def rule(self, alternatives: list[Sequence]) -> _Spelling:
        parts = []
        sides: set[bool] = set()
        for alternative in alternatives:
            items = alternative.items
            if items and isinstance(last := items[-1], Repeat) and last.most == 1:
                inner = last.body.alternatives[0].items if isinstance(last.body, Choice) else (last.body,)
                items = items[:-1] + inner if self.recurses(inner) else items
            places = self.recurses(items)
            if places and places not in ([0], [len(items) - 1]):
                raise _NotLexical
            sides.update(place == 0 for place in places)
            rest = tuple(item for index, item in enumerate(items) if index not in places)
            parts.append(self.repeated(rest) if places else self.sequence(rest))
        if len(sides) > 1:
            raise _NotLexical
        return _either(parts)

    def of(self, node: Node) -> _Spelling:
        match node:
            case Literal(text=text):
                return self.literal(text)
            case Name():
                return self.named(node)
            case CharSet(ranges=ranges):
                return _Spelling(ranges, is_one_character=True, has_class=True)
            case Opaque(text=text):
                is_regex = (
                    text[0] in "/rR#"
                    and text.rstrip("imslux)").endswith(tuple("/\"'"))
                    and ("+" in text or "*" in text)
                )
                if not is_regex:
                    return _described(text)
                kind = "digit" if _REGEX_OF_A_NUMBER.match(text) else "letter"
                return _described(kind)._replace(is_unbounded=True)
            case Choice(alternatives=alternatives):
                return _either([self.sequence(alternative.items) for alternative in alternatives])
            case Repeat(body=body, most=None):
                return self.repeated((body,))
            case Repeat(body=body):
                inner = self.of(body)
                return _Spelling(inner.first, False, inner.has_class, inner.is_unbounded)
            case Except(base=base):
                inner = self.of(base) if base else _Spelling()
                return _Spelling(inner.first, False, inner.has_class or not base, inner.is_unbounded)
            case Lookahead():
                return _Spelling()
        return _Spelling()

    def keyword(self) -> None:
        """A rule with a keyword in it, by name or spelled out, is syntax unless it is named as a token is."""
        if not self.allows_keywords:
            raise _NotLexical
        self.saw_keyword = True

    def literal(self, text: str) -> _Spelling:
        if len(text) > 1 and text[:2].isalpha():
            self.keyword()
        return _Spelling(((ord(text[0]), ord(text[0])),), is_one_character=len(text) == 1)

    def named(self, use: Name) -> _Spelling:
        document = self.references.document
        name = document.resolve(use)
        if name is not None:
            if (spelling := self.spellings.get(self.references.numbers[name])) is None:
                raise _NotLexical
            if spelling.has_keyword:
                self.keyword()
            return spelling
        if builtin := document.notation.dialect.declarations.builtins.get(use.name.upper()):
            return self.of(builtin)
        if _CHARACTER_NAME.fullmatch(use.name):
            return _described(use.name)
        if use.name.lower() in ("number", "num") and self.is_beside_a_letter(use):
            return _described("digit")
        if len(use.name) == 1 and not use.angled and (document.notation.bare_words or use.name.isdigit()):
            return self.literal(use.name)
        raise _NotLexical

    def is_beside_a_letter(self, use: Name) -> bool:
        """In `letter (letter | number)*`, a number is one digit."""
        nodes = (node for one in self.references.document.rules[self.name] for node in walk(one.rule.body))
        choices = (
            [item for option in node.alternatives for item in option.items]
            for node in nodes
            if isinstance(node, Choice)
        )
        return any(
            use in items and any(isinstance(one, Name) and _LETTERS.search(one.name) for one in items)
            for items in choices
        )

    def sequence(self, items: tuple[Node, ...]) -> _Spelling:
        items = tuple(item for item in items if not isinstance(item, Empty))
        parts = [self.of(item) for item in items]
        if len(parts) < 2:
            return parts[0] if parts else _Spelling()
        # What follows a whole identifier is another token.
        if isinstance(items[0], Name) and parts[0].is_word and parts[0].starts_with("xX"):
            raise _NotLexical
        words = [isinstance(item, Name) and part.is_word for item, part in zip(items, parts, strict=True)]
        if any(words[at] and words[at + 1] and parts[at].starts_with("xX") for at in range(len(parts) - 1)):
            raise _NotLexical
        is_assignment = any(isinstance(item, Literal) and item.text in ("=", ":=") for item in items[1:-1])
        if is_assignment and not self.allows_keywords and any(map(self.holds_word, items)):
            raise _NotLexical
        first = merged(parts[0].first + parts[1].first) if isinstance(items[0], Repeat) else parts[0].first
        return _Spelling(first, False, any(part.has_class for part in parts), any(part.is_unbounded for part in parts))

    def repeated(self, items: tuple[Node, ...]) -> _Spelling:
        inner = self.sequence(items)
        if inner.is_unbounded and any(self.holds_word(item) for item in items):
            raise _NotLexical
        if self.joins_letters(items):
            raise _NotLexical
        return _Spelling(inner.first, False, inner.has_class, is_unbounded=True)

    def joins_letters(self, items: tuple[Node, ...]) -> bool:
        """An operator or a comma with a rule for letters or digits: a sum or a list of one-character names."""
        if len(items) == 1 and isinstance(items[0], Choice):
            return any(self.joins_letters(alternative.items) for alternative in items[0].alternatives)
        if len(items) != 2:
            return False
        return any(
            self.of(mark).is_operator and isinstance(operand, Name) and self.of(operand).starts_with("aAxX1")
            for mark, operand in (items, items[::-1])
        )

    def holds_word(self, node: Node) -> bool:
        if isinstance(node, Name):
            return self.named(node).is_word
        return not isinstance(node, Except) and any(map(self.holds_word, node.children()))


def _described(text: str) -> _Spelling:
    """A description is taken at its word: "any letter" can start an identifier."""
    is_a_name = text[:1] + text[-1:] == "[]" and text[1:-1].isidentifier()
    first = "x" if _LETTERS.search(text) else "1" * ("digit" in text.lower())
    return _Spelling(tuple((ord(mark), ord(mark)) for mark in first), has_class=bool(first) or not is_a_name)


def _either(parts: list[_Spelling]) -> _Spelling:
    if len(parts) == 1:
        return parts[0]
    singles = [part for part in parts if part.is_one_character]
    alphanumeric = sum(chr(min(part.first[0][0], 0x10FFFF)).isalnum() for part in singles if part.first)
    blanks = sum(part.starts_with(" \t\r\n") for part in singles)
    is_long_run = alphanumeric >= _LONG_RUN or len(singles) >= 3 * _LONG_RUN or blanks == len(singles) > 1
    return _Spelling(
        merged(bounds for part in parts for bounds in part.first),
        is_one_character=len(singles) == len(parts),
        has_class=is_long_run or any(part.has_class for part in parts),
        is_unbounded=any(part.is_unbounded for part in parts),
    )
