"""Writes the recursive-descent parser of an LL(1) grammar, with a method for each rule."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from string import Template

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.phrases import rule_name
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.explore.lexicon import END_NAMES, skipped
from grammar_ls.export.naming import Names
from grammar_ls.export.portable import looks_like_a_token
from grammar_ls.export.token_patterns import TokenPatterns, exactly
from grammar_ls.grammar.model import Symbols
from grammar_ls.rewrites.actions import Target
from grammar_ls.rewrites.draft import Refused
from grammar_ls.rewrites.performing import perform
from grammar_ls.rewrites.transforms import left_factor
from grammar_ls.syntax.tree import Lookahead, Name, Node, walk
from grammar_ls.syntax.writing import by_case
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import printable, quoted

_WIDTH = 100
#: Python allows few nested blocks, so a group below this depth gets a method of its own.
_DEEPEST_BLOCK = 6
_LONGEST_MATCH = """\
        longest = max(self.ends.values(), default=0)
        kinds = {kind for kind, end in self.ends.items() if end == longest}
        if longest - self.offset > 1:
            kinds = kinds & KEYWORDS or kinds
        self.ends = dict.fromkeys(kinds, longest)
"""
_CODES = ("non-terminating", "cycle", "left-recursion", "duplicate-alternative", "dangling-else", "ll1-conflict")


def python_parser(original: Snapshot) -> str:
    return _Generator(_as_ll1(original)).text()


def _as_ll1(original: Snapshot) -> Snapshot:
    """With an accepted dangling else factored, so that only a greedy choice is left of it."""
    if original.has_ordered_choice:
        raise Refused("choice is ordered in a PEG, and a predictive parser would accept another language")
    flags = {**original.configuration.flags, "target": "ll1", "lookahead": 1, "select": _CODES}
    snapshot = Snapshot(original.document.text, original.document.suffix, replace(original.configuration, flags=flags))
    live = {snapshot.grammar.names[rule] for rule in snapshot.reachable - snapshot.tokens.rules}
    for finding in (one for code in _CODES for one in run_check(snapshot, CHECKS[code]) if one.rule in live):
        line = snapshot.document.lines.line_of(finding.span.start) + 1
        way_out = (
            "accept it with its quick fix" if finding.code == "dangling-else" else "try `grammar-ls transform make-ll1`"
        )
        raise Refused(f"the grammar is not LL(1), so {way_out}. Line {line}: {finding.message.splitlines()[0]}")
    for name in dict.fromkeys(rule_name(snapshot, found.choice) for found in snapshot.dangling_elses):
        if action := left_factor.offer(snapshot, Target(name)):
            snapshot = perform(snapshot, [action]).snapshot
    for symbol in snapshot.prediction.reachable:
        solid = [rhs for rhs in snapshot.view.productions[symbol] if not snapshot.prediction.is_nullable(rhs)]
        is_stuck = symbol in snapshot.left_recursion.component_of or snapshot.prediction.clash(symbol, solid)
        if snapshot.view.is_syntax[symbol] and (is_stuck or not snapshot.terminating[symbol]):
            raise Refused(f"{quoted(rule_name(snapshot, symbol))} is not LL(1), so try `grammar-ls transform make-ll1`")
    return snapshot


def _literal(text: str) -> str:
    """A string in Python, in double quotes where that needs no escape."""
    written = repr(text)
    return f'"{written[1:-1]}"' if written[0] == "'" and '"' not in text else written


def _raw(pattern: str) -> str:
    quote = next((mark for mark in "\"'" if mark not in pattern), "")
    return (
        f"r{quote}{pattern}{quote}"
        if quote and pattern.isprintable() and not pattern.endswith("\\")
        else _literal(pattern)
    )


class _Generator:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.productions = snapshot.view.productions
        self.patterns = TokenPatterns(snapshot)
        self.namer = Names(by_case, (), ignores_case=False)
        self.methods: dict[int, str] = {}
        self.waiting: list[int] = []
        #: The kind of each terminal that is used, and the pattern of each kind.
        self.kinds: dict[int, str] = {}
        self.tokens: dict[str, str] = {}
        grammar = snapshot.grammar
        self.nodes: dict[int, tuple[Node, int]] = {
            item: (part, snapshot.document.definitions[source.definition].offset)
            for rows, sources in zip(grammar.productions, grammar.sources, strict=True)
            for rhs, source in zip(rows, sources, strict=False)
            for item, part in zip(rhs, source.parts, strict=True)
        }

    def text(self) -> str:
        snapshot = self.snapshot
        start = self.method_for(snapshot.start.rules[0])
        bodies = {symbol: "\n".join(self.method(symbol)) for symbol in self.waiting}
        keywords = [
            _literal(kind)
            for kind, pattern in self.tokens.items()
            if pattern in (exactly(kind), f"(?i:{exactly(kind)})")
        ]
        return Template(Path(__file__).with_name("parser_template.py.txt").read_text("utf-8")).substitute(
            tokens="\n".join(f"    {_literal(kind)}: {_raw(pattern)}," for kind, pattern in self.tokens.items()),
            keywords="\n".join(_wrapped("", "{", keywords, "}", 21)) if keywords else "set()",
            skipped=_raw(self.gap()),
            longest=_LONGEST_MATCH * snapshot.document.notation.has_lexer,
            methods="\n\n".join(bodies[symbol] for symbol in sorted(bodies, key=snapshot.grammar.rank)) + "\n",
            start=start,
        )

    def gap(self) -> str:
        nodes, is_given = skipped(self.snapshot)
        if not self.snapshot.document.notation.has_lexer:
            return ""
        own = [self.patterns.of(node) for node in nodes]
        # White space that a token starts with is the token's.
        kept = "".join(
            mark
            for mark in " \t\r\n"
            if any(re.match(pattern, mark) for pattern in self.tokens.values() if len(pattern) < 40)
        )
        spaces = [] if is_given else [rf"[^\S{exactly(kept)}]" if kept else r"\s"]
        return f"(?:{'|'.join([*spaces, *own])})*" if own else f"{spaces[0]}*"

    def method_for(self, symbol: int) -> str:
        if symbol not in self.methods:
            words = rule_name(self.snapshot, symbol) + " part" * (not self.snapshot.grammar.is_rule(symbol))
            self.methods[symbol] = f"parse_{self.namer.fresh(words)}"
            self.waiting.append(symbol)
        return self.methods[symbol]

    def method(self, symbol: int) -> Iterator[str]:
        document, name = self.snapshot.document, rule_name(self.snapshot, symbol)
        if not self.snapshot.grammar.is_rule(symbol):
            yield f"    def {self.methods[symbol]}(self, children: list[Node | Token]) -> None:"
            yield from self.choice(symbol, 2)
            return
        for definition in document.rules[name]:
            if any(isinstance(node, Lookahead) for node in walk(definition.rule.body)):
                raise Refused(f"{quoted(name)} holds a lookahead, which a predictive parser does not apply")
            # With the colon, no line can be taken for a comment that speaks to a tool.
            yield from (
                f"    #: {printable(line.expandtabs(4))}".rstrip()
                for line in LINE_END.split(document.source(definition.extent))
            )
        yield f"    def {self.methods[symbol]}(self) -> Node:"
        yield "        children: list[Node | Token] = []"
        yield from self.choice(symbol, 2)
        yield f"        return Node({_literal(printable(name))}, children)"

    def choice(self, symbol: int, depth: int) -> Iterator[str]:
        """The alternative that can be empty goes last, so an else binds to the nearest."""
        prediction, margin = self.snapshot.prediction, "    " * depth
        options = list(filter(self.snapshot.terminates, self.productions[symbol]))
        if len(options) == 1:
            yield from self.sequence(options[0], depth)
            return
        if symbol in self.snapshot.grammar.helpers and options[0][-1:] == (symbol,):
            yield from self.test("while", options[0][:-1], margin)
            yield from list(self.sequence(options[0][:-1], depth + 1)) or [f"{margin}    break"]
            return
        default = next((rhs for rhs in options if prediction.is_nullable(rhs)), None)
        tested = [rhs for rhs in options if rhs is not default and prediction.first_of(rhs)]
        for index, rhs in enumerate(tested):
            yield from self.test("elif" if index else "if", rhs, margin)
            yield from list(self.sequence(rhs, depth + 1)) or [f"{margin}    pass"]
        rest = (
            [f"{margin}    raise self.error()"]
            if default is None
            else list(self.sequence(default, depth + bool(tested)))
        )
        yield from [f"{margin}else:", *rest] if rest and tested else rest

    def test(self, keyword: str, rhs: Symbols, margin: str) -> list[str]:
        kinds = [self.kind(terminal) for terminal in self.snapshot.in_order(self.snapshot.prediction.first_of(rhs))]
        return _wrapped(margin, f"{keyword} self.at(", kinds, "):")

    def sequence(self, rhs: Symbols, depth: int) -> Iterator[str]:
        grammar, margin = self.snapshot.grammar, "    " * depth
        for item in rhs:
            if item in grammar.exceptions:
                raise Refused(f"{quoted(rule_name(self.snapshot, item))} holds an exception, which has no code")
            if item < 0:
                yield f"{margin}children.append(self.expect({self.kind(item)}))"
            elif grammar.is_rule(item):
                yield f"{margin}children.append(self.{self.method_for(item)}())"
            elif depth > _DEEPEST_BLOCK and item in grammar.helpers:
                yield f"{margin}self.{self.method_for(item)}(children)"
            else:
                yield from self.choice(item, depth)

    def kind(self, terminal: int) -> str:
        """As it is written in the parser."""
        label, _, is_literal, _ = self.snapshot.view.terminals[~terminal]
        node, offset = self.nodes.get(terminal, (Name(0, 0, label), 0))
        if label in END_NAMES and not is_literal and label not in self.snapshot.document.rules:
            return "END"
        if terminal not in self.kinds:
            kind = label if is_literal else printable(label)
            while kind in self.tokens:
                kind += "'"
            if isinstance(node, Name):
                pattern = exactly(label) if is_literal and not looks_like_a_token(label) else self.patterns.named(label)
            else:
                pattern = self.patterns.of(replace(node, start=node.start + offset))
            self.kinds[terminal], self.tokens[kind] = kind, pattern
        return _literal(self.kinds[terminal])


def _wrapped(margin: str, opening: str, items: list[str], closing: str, used: int = 0) -> list[str]:
    line = margin + opening + ", ".join(items) + closing
    if len(line) + used <= _WIDTH:
        return [line]
    lines = [""]
    for item in items:
        lines += [""] * (len(margin) + len(lines[-1]) + len(item) + 6 > _WIDTH and bool(lines[-1]))
        lines[-1] += f" {item},"
    return [margin + opening, *(f"{margin}   {line}" for line in lines), margin + closing]
