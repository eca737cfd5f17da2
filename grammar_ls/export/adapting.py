"""Rewrites rules with only what the target notation has. What it cannot say is noted, and stands as a token."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.export.naming import Names
from grammar_ls.export.portable import Portable, choice, grouped, portable, sequence
from grammar_ls.export.token_forms import in_the_target, prepare_tokens, token_of
from grammar_ls.grammar.alphabet import letters_of
from grammar_ls.grammar.repetition import written_out
from grammar_ls.grammar.written_patterns import can_be_empty, expression_of, source_of
from grammar_ls.lexical.guesses import guessed_pattern, known_pattern
from grammar_ls.lexical.readings import plans_for, spaces_read
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.lexical.writing import as_pattern
from grammar_ls.syntax.characters import character
from grammar_ls.syntax.features.dialect import Dialect
from grammar_ls.syntax.tree import (
    CharRanges,
    CharSet,
    Choice,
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
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted

#: A class with more characters, or a count with more rounds, is not written out.
_MOST_WRITTEN_OUT = 300
_PLAIN_WORDS = re.compile(r"[A-Za-z][\w,.-]*(?: [\w,.()+-]+)+", re.ASCII)


class Loss(NamedTuple):
    span: Span
    message: str


@dataclass
class Adapted:
    source: Portable
    #: The new name of each of the source's rules and tokens.
    names: dict[str, str]
    rules: dict[str, Choice] = field(default_factory=dict)
    #: For each of the source's rules, the rules that were made for it.
    helpers: dict[str, list[str]] = field(default_factory=dict)
    token_rules: set[str] = field(default_factory=set)
    undefined: dict[str, str] = field(default_factory=dict)
    #: How the target names what is skipped, and the white space that it skips too. None if there is no lexer.
    skipped: list[str] | None = None
    spaces: str = ""
    #: The token rules that are only declared, each with its pattern if it has one.
    declared: dict[str, str] = field(default_factory=dict)
    losses: list[Loss] = field(default_factory=list)
    #: The source's rules that have a loss.
    inexact: set[str] = field(default_factory=set)


class Adapter:
    def __init__(self, snapshot: Snapshot, target: str, dialect: Dialect, wrong: Collection[str] = ()) -> None:
        """The `wrong` token rules are written from their automata."""
        self.snapshot = snapshot
        self.style = style = dialect.style
        self.target = target
        self.is_for_lr = dialect.fixes.get("target") == "lr"
        knows_tokens = style.lexer in ("own", "needed") or style.declares_tokens
        source, lexicon = portable(snapshot, drops_the_end=knows_tokens), snapshot.lexicon
        is_plain = lexicon.manner == "fitting" and not snapshot.skipped.is_given
        self.spaces_read = spaces_read(list(lexicon.used_by(lexicon.syntax_terminals))) if is_plain else ""
        self.has_lexer = snapshot.document.notation.has_lexer and " " not in self.spaces_read
        self.tokens = prepare_tokens(snapshot, source, style, wrong) if self.has_lexer and knows_tokens else set()
        self.splits_strings = style.lexer == "needed" and not self.has_lexer
        ignores_case = bool(dialect.fixes.get("ignore_case"))
        entry = [style.entry[0]] * (snapshot.start_names != [style.entry[0]] or bool(style.entry[1]))
        core = dialect.declarations.builtins.keys() - {name.upper() for name in source.rules}
        self.namer = Names(style.name, [*style.reserved, *entry, *core], ignores_case)
        outside = [name for name in source.rules if name in self.tokens and style.declares_tokens]
        others = [name for name in (*source.rules, *source.tokens) if name not in self.tokens or not outside]
        names = self.namer.for_all(others, {*self.tokens, *source.tokens}.__contains__)
        names |= {name: self.namer.fresh(name.upper(), is_token=True) for name in outside}
        self.result = Adapted(source, names, token_rules={names[name] for name in self.tokens})
        self.cuts = sorted(
            {cut for ranges in self._all_characters() for low, high in ranges for cut in (low, high + 1)}
        )
        self.owner = ""
        self._is_in_a_token = False
        self._made: dict[object, Name] = {}

    def _all_characters(self) -> list[CharRanges]:
        nodes = (
            (node for body in self.result.source.rules.values() for node in walk(body)) if self.splits_strings else ()
        )
        return [
            ranges
            for node in nodes
            for ranges in (
                letters_of(node) if isinstance(node, Literal) else [node.ranges] if isinstance(node, CharSet) else []
            )
        ]

    def run(self) -> Adapted:
        result = self.result
        if self.style.declares_tokens:
            self._leave_tokens_to_the_lexer()
        for name, body in result.source.rules.items():
            self.owner, result.helpers[name] = name, []
            result.rules[result.names[name]] = choice(*map(self.adapted, body.alternatives))
        for name, use in result.source.tokens.items():
            self._declare(name, use)
        if self.has_lexer:
            lexicon = self.snapshot.lexicon
            result.skipped = [gap for token in lexicon.skipped_tokens if (gap := self._gap(token))]
            plan = plans_for(lexicon, lexicon.syntax_terminals)[0]
            if plan.spaces or any(not token.kinds and token.source == r"\s" for token in plan.tokens):
                kept = [token for token in lexicon.skipped_tokens if token.label in self.tokens]
                marks = (mark for mark in " \t\r\n" if not any(token.takes(mark) for token in kept))
                result.spaces = "".join(mark for mark in marks if mark not in self.spaces_read)
        return result

    def _leave_tokens_to_the_lexer(self) -> None:
        source, names = self.result.source, self.result.names
        source.rules = {name: body for name, body in source.rules.items() if name not in self.tokens}
        used = {node.name: None for body in source.rules.values() for node in walk(body) if isinstance(node, Name)}
        source.tokens = {name: use for name, use in source.tokens.items() if name in used}
        for name in filter(self.tokens.__contains__, used):
            self.result.undefined[names[name]] = name
            self.result.declared[names[name]] = as_pattern(token_of(self.snapshot, name).automaton) or ""

    def _gap(self, token: LexicalToken) -> str:
        """How the target names something that is skipped between tokens. Empty if it cannot."""
        if token.label in self.tokens or self.style.lexer not in ("own", "needed"):
            return self.result.names.get(token.label, "")
        if not token.unknowns and not token.automaton.start.accepts and (body := self._body_of(token)):
            if self.style.pattern:
                return self.style.pattern(getattr(body, "text", ""))
            return self._token(token.label if token.label.isidentifier() else "skipped", body).name
        place = self.snapshot.document.rules.get(token.label, self.snapshot.document.definitions)
        self.result.losses.append(
            Loss(place[0].head, f"{self.target} cannot skip {quoted(token.label)} between tokens")
        )
        return ""

    def _body_of(self, token: LexicalToken) -> Node | None:
        """For a token rule of the target."""
        if self.style.pattern and token.source:
            return Opaque(0, 0, token.source)
        body = in_the_target(token.automaton, self.style)
        was_inside, self._is_in_a_token = self._is_in_a_token, True
        adapted = body and self.adapted(body)
        self._is_in_a_token = was_inside
        return adapted

    @property
    def is_in_a_token(self) -> bool:
        return self._is_in_a_token or self.owner in self.tokens

    def _declare(self, name: str, use: Name) -> None:
        new, known = self.result.names[name], known_pattern(self.snapshot.document, name)
        is_wanted = (known or guessed_pattern(name)) if self.style.pattern else known and self.style.lexer == "needed"
        if is_wanted and (body := self._body_of(self.snapshot.lexicon.token_at(use, name, ()))):
            self.result.rules[new] = choice(body)
            self.result.token_rules.add(new)
            self.result.helpers[self.owner].append(new)
            return
        self.result.undefined[new] = name
        if self.style.lexer == "none":
            self.result.losses.append(
                Loss(Span(use.start, use.end), f"{quoted(name)} has no rule, and {self.target} has no lexer")
            )

    def adapted(self, node: Node) -> Node:
        style = self.style
        match node:
            case Name(name=name):
                return Name(0, 0, self.result.names[name])
            case Sequence(items=items):
                return sequence(*map(self.adapted, items))
            case Choice(alternatives=options):
                return self._either(*map(self.adapted, options))
            case Literal() if self.splits_strings or (node.any_case and not style.any_case(node.text)):
                return self._spelled(node)
            case Literal(text=text) if not style.can_quote(text):
                return self._spelled(node)
            case CharSet(ranges=ranges):
                return self._characters(node, ranges)
            case Repeat() if max(node.least, node.most or 0) <= _MOST_WRITTEN_OUT:
                return self._repeat(self.adapted(node.body), node.least, node.most)
            case Repeat():
                return self._lost(node, "so large a count")
            case Except(base=Node() as base) if style.has_exceptions:
                return Except(0, 0, self.adapted(base), self.adapted(node.excluded))
            case Except(base=Node()) if spelled := self._exception(node):
                return spelled
            case Except(base=base):
                lost = self._lost(node, "this exception", stands_in=base is None)
                return lost if base is None else self.adapted(base)
            case Lookahead():
                return self._lost(node, "a lookahead", stands_in=False)
            case Opaque(text=text) if expression_of(source_of(text)) and (spelled := self._pattern(node)):
                return spelled
            case Opaque(text=text):
                if style.prose and _PLAIN_WORDS.fullmatch(words := text.strip("?<> ")):
                    return Opaque(0, 0, words)
                return self._lost(node, "this prose" if source_of(text) is None else "this regular expression")
        return node

    def _pattern(self, node: Opaque) -> Node | None:
        """A lexer gives no empty token, so one that can be empty becomes an option."""
        if self.style.lexer not in ("own", "needed") or self.splits_strings:
            return None
        token, is_optional = self.snapshot.lexicon.token_at(node, node.text, ()), can_be_empty(node.text)
        if is_optional:
            token = replace(token, expression=("minus", token.expression, ("row",)), source="")
        if (body := self._body_of(token)) is None:
            return None
        if not self.style.pattern:
            self.result.inexact.add(self.owner)
            body = body if self.is_in_a_token else self._token(f"{self.owner} text", body)
        self.result.inexact.update([self.owner] * is_optional)
        return self._repeat(body, 0, 1) if is_optional else body

    def _exception(self, node: Except) -> Node | None:
        """In a syntax rule, it is one token."""
        lexicon = self.snapshot.lexicon
        if self.style.lexer not in ("own", "needed") or self.splits_strings or self.is_in_a_token:
            return None
        token = lexicon.token_at(node, "", ())
        if token.unknowns or token.automaton.start.accepts or (body := self._body_of(token)) is None:
            return None
        self.result.inexact.add(self.owner)
        return body if self.style.pattern else self._token(f"{self.owner} text", body)

    def _lost(self, node: Node, what: str, stands_in: bool = True) -> Node:
        span, result = Span(node.start, node.end), self.result
        text = " ".join(self.snapshot.document.source(span).split()) or self.owner
        result.inexact.add(self.owner)
        message = f"{self.target} cannot say {what}: {quoted(text, 200)}"
        if not stands_in:
            result.losses.append(Loss(span, f"{message} is not applied"))
            return sequence()
        if self.is_in_a_token:
            # A lexer has no token that is only declared.
            result.losses.append(Loss(span, f"{message} stands as plain text"))
            return Literal(0, 0, text)
        name = self.namer.fresh(f"{self.owner} text".upper(), is_token=True)
        result.undefined[name] = name
        result.losses.append(Loss(span, f"{message} is now the token {quoted(name)}"))
        return Name(0, 0, name)

    def _rule(self, role: str, key: object, is_token: bool = False) -> tuple[Name, bool]:
        """The name for a helper, and whether it is new and needs a body."""
        is_new = key not in self._made
        if is_new:
            self._made[key] = Name(0, 0, self.namer.fresh(role if is_token else f"{self.owner} {role}", is_token))
            self.result.helpers[self.owner].append(self._made[key].name)
            self.result.token_rules.update([self._made[key].name] * is_token)
        return self._made[key], is_new

    def _either(self, *options: Node, role: str = "choice") -> Node:
        whole = grouped(*options)
        if not isinstance(whole, Choice):
            return whole
        present = [option for option in whole.alternatives if option.items]
        if self.style.group:
            return (
                whole
                if len(present) == len(whole.alternatives)
                else self._repeat(grouped(*present), 0, 1)
                if present
                else sequence()
            )
        name, is_new = self._rule(role, whole.shape())
        if is_new:
            self.result.rules[name.name] = whole
        return name

    def _repeat(self, body: Node, least: int, most: int | None) -> Node:
        if not sequence(body).items or most == 0:
            return sequence()
        if (least, most) in self.style.repeats:
            return Repeat(0, 0, body, least, most)
        return sequence(*written_out([body], least, most, self._option, self._loop))

    def _option(self, items: list[Node]) -> list[Node]:
        body = items[0] if len(items) == 1 else sequence(*items)
        return [Repeat(0, 0, body, 0, 1) if self.style.group else self._either(body, sequence(), role="opt")]

    def _loop(self, items: list[Node]) -> list[Node]:
        [body] = items
        if (0, None) in self.style.repeats:
            return [Repeat(0, 0, body, 0, None)]
        name, is_new = self._rule("list", ("loop", body.shape()))
        # A generator of LR parsers prefers its lists to recurse on the left.
        rounds = sequence(name, body) if self.is_for_lr else sequence(body, name)
        self.result.rules |= {name.name: choice(rounds, sequence())} if is_new else {}
        return [name]

    def _spelled(self, node: Literal) -> Node:
        letters = letters_of(node)
        if self.style.lexer == "needed" and not self.splits_strings and not self.is_in_a_token:
            return self._token(node.text, sequence(*(CharSet(0, 0, "", ranges) for ranges in letters)))
        return sequence(*(self._characters(node, ranges) for ranges in letters))

    def _token(self, role: str, body: Node) -> Name:
        name, is_new = self._rule(role, ("token", body.shape()), is_token=True)
        self.result.rules |= {name.name: choice(body)} if is_new else {}
        return name

    def _characters(self, node: Node, ranges: CharRanges) -> Node:
        if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
            mark = character(ranges[0][0])
            return Literal(0, 0, mark) if self.style.can_quote(mark) else self._lost(node, "this character")
        if self.splits_strings:
            # Tokens must not overlap, so a class is a choice among the stretches that no other class cuts.
            stretches = (
                pair
                for pair in zip(self.cuts, self.cuts[1:], strict=False)
                if any(low <= pair[0] <= high for low, high in ranges)
            )
            return self._either(*(self._stretch(low, end - 1) for low, end in stretches))
        if self.style.characters and ranges:
            whole = CharSet(0, 0, "", ranges)
            return self._token("character", whole) if self.style.lexer == "needed" and not self.is_in_a_token else whole
        if not 0 < sum(high + 1 - low for low, high in ranges) <= _MOST_WRITTEN_OUT:
            return self._lost(node, "such a class")
        marks = [character(code) for low, high in ranges for code in range(low, high + 1)]
        if not all(map(self.style.can_quote, marks)):
            return self._lost(node, "such a class")
        return self._either(*(Literal(0, 0, mark) for mark in marks), role="character")

    def _stretch(self, low: int, high: int) -> Node:
        return (
            Literal(0, 0, character(low))
            if low == high
            else self._token(f"X{low:02X} to X{high:02X}", CharSet(0, 0, "", ((low, high),)))
        )
