"""The tokens that a scanner knows, in their order, and the ways in which it reads a text."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from grammar_ls.lexical.lexicon import Lexicon, sole_item
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.lexical.translation import Home
from grammar_ls.lexical.writing import exactly
from grammar_ls.runtime.characters import holds
from grammar_ls.runtime.expressions import string, widths
from grammar_ls.runtime.scanning import KEYWORD_RANK, SKIPPED_RANK, Reading
from grammar_ls.syntax.tree import CharSet, Except, Literal, Name, Node, walk

#: More than any run of white space in Unicode
_SOME_CHARACTERS = 12


class ReadingPlan(NamedTuple):
    """A reading before its automata are made."""

    manner: str
    tokens: list[LexicalToken]
    spaces: str
    ends: tuple[int, ...]

    def reading(self) -> Reading:
        return Reading(self.manner, [token.matcher for token in self.tokens], self.spaces, self.ends)


def plans_for(lexicon: Lexicon, terminals: Collection[int], is_a_token: bool = False) -> list[ReadingPlan]:
    """A tool has one. A plain file is read with white space skipped, and failing that, just as it is written."""
    ends, is_given = tuple(filter(lexicon.is_end, terminals)), lexicon.skipped.is_given
    if lexicon.manner == "ahead" and not is_a_token:
        tokens = scanned_ahead(lexicon)
        has_lexer = any(token.rule is not None for token in tokens) or len(lexicon.documents) > 1
        return [
            ReadingPlan(
                "ahead", tokens + [_white_space(lexicon, len(tokens))] * (not (has_lexer and is_given)), "", ends
            )
        ]
    own = list(lexicon.used_by(terminals))
    if lexicon.manner == "literal" or is_a_token:
        return [ReadingPlan("literal", own, "", ends)]
    tokens = own + lexicon.skipped_tokens
    if lexicon.manner != "fitting":
        tokens = ranked(lexicon, [one for one in tokens if not (one.kinds and is_always_skipped(lexicon, one))])
        return [ReadingPlan(lexicon.manner, tokens, "" if is_given else r"\s*", ends)]
    if is_given:
        return [
            ReadingPlan("fitting", [*tokens, _white_space(lexicon, SKIPPED_RANK)], "", ends),
            ReadingPlan("literal", own, "", ends),
        ]
    kept = spaces_read(own)
    gaps = dict.fromkeys(map(_gap, (kept, kept.replace(" ", ""), "")))
    return [*(ReadingPlan("fitting", tokens, gap, ends) for gap in gaps), ReadingPlan("literal", own, "", ends)]


def by_labels(lexicon: Lexicon, terminals: Collection[int]) -> ReadingPlan:
    """For a sentence that names its tokens, as in `number + number`."""
    own = list(lexicon.used_by(terminals))
    named = [
        LexicalToken(token.label, string(word), token.translator, token.kinds, rank=KEYWORD_RANK)
        for token in map(lexicon.token, terminals)
        if not token.is_literal
        for word in names_of(lexicon, token)
    ]
    spelled = [token for token in own if token.is_literal or lexicon.lexing.manner == "fitting"]
    kept = spaces_read([token for token in own if token.is_literal]).replace(" ", "")
    return ReadingPlan("fitting", spelled + named, _gap(kept), tuple(filter(lexicon.is_end, terminals)))


def names_of(lexicon: Lexicon, token: LexicalToken) -> list[str]:
    return [token.label, *(text for text, name in lexicon.document.notation.token_aliases if name == token.label)]


def _gap(kept: str) -> str:
    return rf"[^\S{exactly(kept)}]*" if kept else r"\s*"


def _white_space(lexicon: Lexicon, rank: int) -> LexicalToken:
    return LexicalToken(
        "white space", lexicon.guessing.pattern(r"\s", ""), lexicon.guessing, (), rank=rank, source=r"\s"
    )


def spaces_read(tokens: list[LexicalToken]) -> str:
    """The white space that tokens ask for, which can start with nothing else."""
    found: set[str] = set()
    for token in tokens:
        classes = token.automaton.start.classes()
        ranges = [bounds for own in classes for bounds in own]
        codes = {
            code
            for low, high in ranges[:_SOME_CHARACTERS]
            for code in range(low, min(high, low + _SOME_CHARACTERS) + 1)
        }
        if all(code < 0x10000 and chr(code).isspace() for code in codes):
            found.update(map(chr, codes))
    return "".join(sorted(found))


def ranked(lexicon: Lexicon, tokens: list[LexicalToken]) -> list[LexicalToken]:
    """By priority, and then the widest first. A string wins its own text from a pattern of its priority
    that is not skipped.
    """

    def order(token: LexicalToken) -> tuple[int, int, int, str]:
        own = lexicon.lexing.tie_break(lexicon.document, token.label) if lexicon.lexing.tie_break else 0
        length = (not token.is_literal and own) or len(token.source or token.string or "")
        return -token.traits.priority, -widths(token.expression, token.translator)[1], -length, token.label

    result = [replace(token, rank=2 * rank) for rank, token in enumerate(sorted(tokens, key=order))]
    for token in (token for token in result if is_a_string(token)):
        patterns = (other for other in result if not is_a_string(other) and other.kinds)
        token.outranks = frozenset(one.rank for one in patterns if one.traits.priority == token.traits.priority)
    return result


def is_always_skipped(lexicon: Lexicon, token: LexicalToken) -> bool:
    """A lexer that runs before the parser drops it even where a rule asks for it."""
    return lexicon.manner in ("ranked", "ahead") and not token.is_literal and token.label in lexicon.skipped.names


def is_a_string(token: LexicalToken) -> bool:
    return token.string is not None and not token.source


def scanned_ahead(lexicon: Lexicon) -> list[LexicalToken]:
    """The strings of the syntax that no rule is for, and then the token rules in their order."""
    table, nodes, terminals = lexicon.grammar.terminals, lexicon.nodes, lexicon.syntax_terminals
    named = {table[~one].label: one for one in terminals if one in lexicon.rules or isinstance(nodes[one], Name)}
    strings = {table[~one].label: one for one in terminals if isinstance(nodes.get(one), Literal)}
    homes = [home for home in _token_rules(lexicon) if not lexicon.traits(home).is_fragment]
    texts = {name: only.text for document, name in homes if isinstance(only := sole_item((document, name)), Literal)}
    given = {*(name for _, name in homes), *(lexicon.traits(home).given_as for home in homes)}
    tokens = [replace(lexicon.token(one)) for text, one in strings.items() if text not in texts.values()]
    for home in homes:
        traits = lexicon.traits(home)
        name = traits.given_as or home[1]
        kinds = tuple(one for one in (named.get(name), strings.get(texts.get(name, ""))) if one is not None)
        tokens.append(lexicon.rule_token(home, home[1], () if traits.is_skipped else kinds or (stray_kind(lexicon),)))
    # What only code gives is guessed, and matches last.
    tokens += map(
        replace, lexicon.used_by([one for name, one in named.items() if name not in given and one not in lexicon.rules])
    )
    for wildcard in (one for one in terminals if isinstance(nodes.get(one), CharSet | Except)):
        for token in tokens:
            token.kinds += (wildcard,) * bool(token.kinds and _is_among(token, nodes[wildcard]))
    for rank, token in enumerate(tokens):
        token.rank = rank
    return tokens


def stray_kind(lexicon: Lexicon) -> int:
    """For a token that no rule asks for."""
    return ~len(lexicon.grammar.terminals)


def _token_rules(lexicon: Lexicon) -> Iterator[Home]:
    seen = set()
    for document in lexicon.documents:
        for name in document.rules:
            if name not in seen and name.lstrip("!")[:1].isupper() == (document.notation.token_case == "upper"):
                seen.add(name)
                yield document, name


def tokens_among(lexicon: Lexicon, wildcard: Node) -> list[LexicalToken]:
    return [one for one in scanned_ahead(lexicon) if one.kinds and not one.traits.given_as and _is_among(one, wildcard)]


def _is_among(token: LexicalToken, node: Node) -> bool:
    """In a syntax rule, `.` is any token, and `~x` any other."""
    if isinstance(node, CharSet):
        return len(token.string or "") != 1 or holds(node.ranges, ord(token.string or ""))
    leaves = (part for part in walk(node) if isinstance(part, Name | Literal))
    return all(part.name != token.label if isinstance(part, Name) else part.text != token.string for part in leaves)
