"""A grammar's rules with nothing left of its notation. Each name is a rule or a token, and places are the file's."""

import re
from dataclasses import dataclass, field, replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.exceptions import Expressions
from grammar_ls.grammar.lowering import terminal_key
from grammar_ls.grammar.written_patterns import expression_of, source_of
from grammar_ls.lexical.guesses import END_NAMES, looks_like_a_token
from grammar_ls.lexical.readings import tokens_among
from grammar_ls.runtime.characters import complement, in_both_cases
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
    any_case,
)


def sequence(*items: Node) -> Sequence:
    flat: list[Node] = []
    for item in items:
        flat += item.items if isinstance(item, Sequence) else [] if isinstance(item, Empty) else [item]
    return Sequence(0, 0, tuple(flat))


def choice(*options: Node) -> Choice:
    flat: list[Sequence] = []
    for option in map(sequence, options):
        only = option.items[0] if len(option.items) == 1 else None
        flat += only.alternatives if isinstance(only, Choice) else [option]
    return Choice(0, 0, tuple(flat))


def grouped(*options: Node) -> Node:
    whole = choice(*options)
    return whole.alternatives[0] if len(whole.alternatives) == 1 else whole


@dataclass
class Portable:
    rules: dict[str, Choice] = field(default_factory=dict)
    #: The names that are used and have no rule, each with its first place.
    tokens: dict[str, Name] = field(default_factory=dict)


def portable(snapshot: Snapshot, drops_the_end: bool = False) -> Portable:
    """A token such as `EOF` is left out of a tool's file, and for a tool that knows where its input ends."""
    document, result = snapshot.document, Portable()
    builtins = document.notation.dialect.declarations.builtins
    lexicon = snapshot.lexicon
    # In a syntax rule, `.` is then any token, and `~x` any other.
    has_wildcards = lexicon.manner == "ahead" and document.notation.exact is not None
    borrowed: dict[str, tuple[Node, int]] = {}

    def plain(node: Node, offset: int) -> Node:
        start, end = node.start + offset, node.end + offset
        match node:
            case CharSet() | Except(base=None) if has_wildcards and owner not in snapshot.tokens.rules:
                tokens = tokens_among(lexicon, node)
                words = (Literal(0, 0, one.label) if one.is_literal else Name(0, 0, one.label) for one in tokens)
                return grouped(*(plain(word, start) for word in words))
            case Literal(text=text) if ignores_case:
                return any_case(start, end, text)
            case CharSet() if ignores_case:
                return CharSet(start, end, "", in_both_cases(node.ranges))
            case Name() if (name := document.resolve(node)) is not None:
                return Name(start, end, name)
            case Name(name=name) if name.upper() in builtins:
                borrowed.setdefault(name.upper(), (builtins[name.upper()], start))
                return Name(start, end, name.upper())
            case Name(name=name) if name in END_NAMES and (document.notation.exact or drops_the_end):
                return Empty(start, end)
            case Name(name=name) if terminal_key(node, document.notation) == (
                "literal",
                name,
            ) and not looks_like_a_token(name):
                return Literal(start, end, name)
            case Name(name=name):
                result.tokens.setdefault(name, Name(start, end, name))
            case Choice():
                return grouped(*(plain(option, offset) for option in node.alternatives))
            case Sequence():
                return sequence(*(plain(item, offset) for item in node.items))
            case Repeat(separator=Node()):
                return plain(node.written_out(), offset)
            case Repeat():
                return Repeat(start, end, plain(node.body, offset), node.least, node.most)
            case Except() if ranges := Expressions(document).characters(node):
                if ignores_case and node.base is None:
                    return CharSet(start, end, "", complement(in_both_cases(complement(ranges))))
                return CharSet(start, end, "", ranges)
            case Except(base=base):
                return Except(start, end, base and plain(base, offset), plain(node.excluded, offset))
            case Opaque(text=text) if ranges := as_characters(text):
                return CharSet(start, end, "", ranges)
            case Lookahead():
                return Lookahead(start, end, plain(node.body, offset), node.positive)
        return replace(node, start=start, end=end)

    for name, definitions in document.rules.items():
        owner, ignores_case = snapshot.references.numbers[name], lexicon.traits((document, name)).any_case
        result.rules[name] = choice(*(plain(one.rule.body, one.offset) for one in definitions))
    while missing := [name for name in borrowed if name not in result.rules]:
        result.rules |= {name: choice(plain(*borrowed[name])) for name in missing}
    return result


def as_characters(written: str) -> CharRanges:
    """If it is a pattern of one plain class, its characters."""
    source = source_of(written) or ""
    expression = expression_of(source) if re.fullmatch(r"\[(?!\^)(?:[^\\]|\\[^dDsSwWpP])*\]", source) else None
    return expression[1][1] if expression and expression[1][0] == "set" else ()
