"""Writes the recursive descent of an LL(1) grammar, with a method for each rule."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.phrases import rule_name
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.export.naming import Names
from grammar_ls.export.python_text import literal, wrapped
from grammar_ls.grammar.model import Symbols
from grammar_ls.parsing.compiling import Compiled
from grammar_ls.rewrites.actions import Target
from grammar_ls.rewrites.performing import perform
from grammar_ls.rewrites.transforms import left_factor
from grammar_ls.syntax.features.style import by_case
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import printable

#: Python allows few nested blocks, so a group below this depth gets a method of its own.
_DEEPEST_BLOCK = 6
_CODES = ("non-terminating", "cycle", "left-recursion", "duplicate-alternative", "dangling-else", "ll1-conflict")


def as_ll1(original: Snapshot) -> Snapshot | None:
    """With an accepted dangling else factored, so that only a greedy choice is left of it. None if it is not LL(1)."""
    if original.has_ordered_choice:
        return None
    flags = {**original.configuration.flags, "target": "ll1", "lookahead": 1, "select": _CODES}
    snapshot = Snapshot(original.document.text, original.document.suffix, replace(original.configuration, flags=flags))
    live = {snapshot.grammar.names[rule] for rule in snapshot.reachable - snapshot.tokens.rules}
    if any(one.rule in live for code in _CODES for one in run_check(snapshot, CHECKS[code])):
        return None
    for name in dict.fromkeys(rule_name(snapshot, found.choice) for found in snapshot.dangling_elses):
        if action := left_factor.offer(snapshot, Target(name)):
            snapshot = perform(snapshot, [action]).snapshot
    for symbol in snapshot.prediction.reachable:
        solid = [rhs for rhs in snapshot.view.productions[symbol] if not snapshot.prediction.is_nullable(rhs)]
        is_stuck = symbol in snapshot.left_recursion.component_of or snapshot.prediction.clash(symbol, solid)
        is_unfit = is_stuck or not snapshot.terminating[symbol] or symbol in snapshot.grammar.exceptions
        if snapshot.view.is_syntax[symbol] and is_unfit:
            return None
    # The target may choose among a tool's ways of scanning.
    return Snapshot(snapshot.document.text, snapshot.document.suffix, original.configuration)


class Descent:
    def __init__(self, compiled: Compiled) -> None:
        self.snapshot = snapshot = compiled.snapshot
        self.labels = compiled.labels
        self.productions = snapshot.view.productions
        self.namer = Names(by_case, (), ignores_case=False)
        self.names: dict[int, str] = {}
        self.waiting: list[int] = []
        #: The symbols that can end in each other, by the number of their group.
        self.families = {one: number for number, group in enumerate(snapshot.right_recursive_families) for one in group}
        self.start = self.method_for(compiled.rule)

    def methods(self) -> str:
        bodies = {symbol: "\n".join(self.method(symbol)) for symbol in self.waiting}
        return "\n\n".join(bodies[symbol] for symbol in sorted(bodies, key=self.snapshot.grammar.rank))

    def method_for(self, symbol: int) -> str:
        if symbol not in self.names:
            words = rule_name(self.snapshot, symbol) + " part" * (not self.snapshot.grammar.is_rule(symbol))
            self.names[symbol] = f"parse_{self.namer.fresh(words)}"
            self.waiting.append(symbol)
        return self.names[symbol]

    def method(self, symbol: int) -> Iterator[str]:
        document, name = self.snapshot.document, rule_name(self.snapshot, symbol)
        if not self.snapshot.grammar.is_rule(symbol):
            yield f"    def {self.names[symbol]}(self, children: list[Node | Token]) -> None:"
            yield from self.choice(symbol, 2, None)
            return
        for definition in document.rules[name]:
            # With the colon, no line can be taken for a comment that speaks to a tool.
            lines = LINE_END.split(document.source(definition.extent))
            yield from (f"    #: {printable(line.expandtabs(4))}".rstrip() for line in lines)
        yield from ["    @with_tail_calls"] * (symbol in self.families)
        yield f"    def {self.names[symbol]}(self) -> Node:"
        yield "        children: list[Node | Token] = []"
        yield from self.choice(symbol, 2, self.families.get(symbol))
        yield f"        return Node({literal(printable(name))}, children)"

    def choice(self, symbol: int, depth: int, family: int | None) -> Iterator[str]:
        """The alternative that can be empty goes last, so an else binds to the nearest.

        Where nothing of the rule follows, `family` is that of the rule.
        """
        prediction, margin = self.snapshot.prediction, "    " * depth
        options = list(filter(self.snapshot.terminates, self.productions[symbol]))
        if len(options) == 1:
            yield from self.sequence(options[0], depth, family)
            return
        if symbol in self.snapshot.grammar.helpers and options[0][-1:] == (symbol,):
            yield from self.test("while", options[0][:-1], margin)
            yield from list(self.sequence(options[0][:-1], depth + 1, None)) or [f"{margin}    break"]
            return
        default = next((rhs for rhs in options if prediction.is_nullable(rhs)), None)
        tested = [rhs for rhs in options if rhs is not default and prediction.first_of(rhs)]
        for index, rhs in enumerate(tested):
            yield from self.test("elif" if index else "if", rhs, margin)
            yield from list(self.sequence(rhs, depth + 1, family)) or [f"{margin}    pass"]
        failure = [f"{margin}    raise self.error()"]
        rest = failure if default is None else list(self.sequence(default, depth + bool(tested), family))
        yield from [f"{margin}else:", *rest] if rest and tested else rest

    def test(self, keyword: str, rhs: Symbols, margin: str) -> list[str]:
        kinds = [self.kind(terminal) for terminal in self.snapshot.in_order(self.snapshot.prediction.first_of(rhs))]
        return wrapped(margin, f"{keyword} self.at(", kinds, "):")

    def sequence(self, rhs: Symbols, depth: int, family: int | None) -> Iterator[str]:
        grammar, margin = self.snapshot.grammar, "    " * depth
        for place, item in enumerate(rhs, 1):
            ending = family if place == len(rhs) else None
            if item < 0:
                yield f"{margin}children.append(self.expect({self.kind(item)}))"
            elif grammar.is_rule(item) and ending is not None and self.families.get(item) == ending:
                yield f"{margin}self.end_with(self.{self.method_for(item)}, children)"
            elif grammar.is_rule(item):
                yield f"{margin}children.append(self.{self.method_for(item)}())"
            elif depth > _DEEPEST_BLOCK and item in grammar.helpers:
                yield f"{margin}self.{self.method_for(item)}(children)"
            else:
                yield from self.choice(item, depth, ending)

    def kind(self, terminal: int) -> str:
        """As it is written in the parser."""
        return "END" if self.snapshot.lexicon.is_end(terminal) else literal(self.labels[terminal])
