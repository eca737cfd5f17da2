from collections.abc import Callable, Collection, Iterable
from functools import cache, cached_property, partial
from itertools import compress, count
from typing import NamedTuple

from grammar_ls.analysis.lookahead import Lookahead
from grammar_ls.analysis.sets import left_corners
from grammar_ls.analysis.shortest import Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.duplicate_alternative import repeats
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of, part_span, rule_name, sentence, token_list, written
from grammar_ls.grammar.model import END
from grammar_ls.rewrites import left_factoring
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

_MOST_RELATED = 10


class _Wording(NamedTuple):
    """All of a finding but its places, which move with every edit."""

    kind: str
    message: str
    labels: tuple[str, ...]
    rivals: list[int]
    #: What to say at each of the first few rivals.
    roles: list[str]
    tokens: int
    #: Those of the tokens that can follow the choice, if it can be empty.
    follows: int


def _find(snapshot: Snapshot, rules: Collection[str] = ()) -> Iterable[Finding]:
    conflicts = _Conflicts(snapshot)
    symbols = (symbol for symbol in snapshot.conflicting if not rules or rule_name(snapshot, symbol) in rules)
    findings = (conflicts.finding(symbol, wording) for symbol in symbols if (wording := conflicts.wording(symbol)))
    # A count such as `x{0,3}` is several choices in one place.
    return {(finding.span, finding.message): finding for finding in findings}.values()


class _Conflicts:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        self.fixes: Callable[[str], list[Action | None]] = cache(
            lambda name: [left_factoring.offer(snapshot, Target(name), spares_dangling_else=True)]
        )
        self.lookahead = Lookahead(snapshot)
        self.repeats = snapshot.derived(repeats)
        shared = (
            snapshot.grammar.numbering,
            list(compress(count(), snapshot.nullable)),
            False in snapshot.terminating and snapshot.terminating,
            snapshot.left_recursion.component_of,
        )
        self.epoch = snapshot.history.kept("what all conflicts depend on", shared, object)
        self.dangling: dict[int, set[int]] = {}
        for found in snapshot.dangling_elses:
            self.dangling.setdefault(found.choice, set()).add(found.rivals[0])

    @cached_property
    def hiding(self) -> dict[int, int]:
        """For each symbol that is empty in front of a left recursion, the tokens that the recursion brings."""
        found: dict[int, int] = {}
        component_of, nullable = self.snapshot.left_recursion.component_of, self.snapshot.view.nullable
        for symbol, component in component_of.items():
            for rhs in self.productions[symbol]:
                corners = list(left_corners(rhs, nullable))
                last = max((index for index, corner in enumerate(corners) if corner in component), default=0)
                pending = corners[:last]
                while pending:
                    item = pending.pop()
                    if self.prediction.first[symbol] & ~found.get(item, 0):
                        found[item] = found.get(item, 0) | self.prediction.first[symbol]
                        pending += [
                            inner
                            for body in self.productions[item]
                            if self.prediction.is_nullable(body)
                            for inner in body
                        ]
        return found

    def unexplained(self, symbol: int) -> tuple[list[int], int]:
        """The alternatives that still compete, and on what, once those that other findings explain are set aside."""
        snapshot, prediction = self.snapshot, self.prediction
        alternatives = self.productions[symbol]
        component = snapshot.left_recursion.component_of.get(symbol, frozenset())
        aside = {index for index, _ in self.repeats.get(symbol, ())} | self.dangling.get(symbol, set())
        kept = [
            index
            for index, rhs in enumerate(alternatives)
            if index not in aside
            and snapshot.terminates(rhs)
            and (not component or component.isdisjoint(left_corners(rhs, snapshot.view.nullable)))
        ]
        tokens = prediction.conflicts[symbol]
        if len(kept) < len(alternatives):
            tokens = prediction.clash(symbol, [alternatives[index] for index in kept])
        if symbol in self.hiding:
            solid = [alternatives[index] for index in kept if not prediction.is_nullable(alternatives[index])]
            tokens &= ~self.hiding[symbol] | prediction.clash(symbol, solid)
        terminals = set(snapshot.in_order(tokens))
        rivals = [
            index
            for index in kept
            if (
                rhs[0] in terminals
                if (rhs := alternatives[index]) and rhs[0] < 0
                else prediction.predict(symbol, rhs) & tokens
            )
        ]
        return rivals, tokens

    def wording(self, symbol: int) -> _Wording | None:
        """None if other findings explain the conflict. It is kept until something that it reads changes."""
        snapshot, prediction = self.snapshot, self.prediction
        inputs = (
            self.epoch,
            snapshot.grammar.sources[symbol],
            [prediction.first[corner] for corner in snapshot.structure.corners[symbol]],
            snapshot.nullable[symbol] and prediction.follow[symbol],
            self.dangling.get(symbol),
            self.hiding.get(symbol),
        )
        return snapshot.history.kept(("conflict", symbol), inputs, partial(self.describe, symbol))

    def describe(self, symbol: int) -> _Wording | None:
        snapshot, prediction = self.snapshot, self.prediction
        rivals, tokens = self.unexplained(symbol)
        if not tokens:
            return None
        on, node = token_list(snapshot, tokens), snapshot.grammar.helpers.get(symbol)
        empties = [index for index in rivals if prediction.is_nullable(self.productions[symbol][index])]
        follows = prediction.follow[symbol] & tokens if empties else 0
        shown = rivals[:_MOST_RELATED]

        def texts(indexes: list[int], conjunction: str = "and") -> str:
            first = [written(snapshot, snapshot.grammar.origins[symbol][index].span) for index in indexes[:4]]
            return listed(first + [""] * (len(indexes) - 4), conjunction, limit=3)

        if isinstance(node, Repeat):
            kind = "option" if node.most == 1 else "repetition"
            part = f"the {kind} {written(snapshot, snapshot.grammar.helper_span(symbol))}"
            shown = shown[: len(empties) > 1 or not follows]
            reason = (
                f"{part} has two ways to be empty, before {on}"
                if len(empties) > 1
                else f"{on} can both start and follow {part}"
            )
        elif len(empties) > 1:
            reason = f"more than one of {texts(empties)} can be empty, before {on}"
        elif follows and len(rivals) > 1:
            starters = texts([index for index in rivals if index not in empties], "or")
            reason = f"{on} can start {starters}, and can also follow the choice, which can be empty"
        else:
            reason = f"{on} can start {'both' if len(rivals) == 2 else 'more than one of'} {texts(rivals)}"
        kind = "LL(1)" if len(empties) > 1 else "FIRST/FOLLOW" if follows else "FIRST/FIRST"
        message = f"{kind} conflict in {quoted(rule_name(snapshot, symbol))}: {reason}"
        roles = [self.role(symbol, index, tokens) for index in shown]
        return _Wording(kind, message, tuple(snapshot.label_set(tokens)), rivals, roles, tokens, follows)

    def finding(self, symbol: int, wording: _Wording) -> Finding:
        snapshot, grammar = self.snapshot, self.snapshot.grammar
        sources, definitions = grammar.sources[symbol], snapshot.document.definitions
        spans = [
            definitions[sources[index].definition].span(sources[index].node) for index in wording.rivals[:_MOST_RELATED]
        ]
        if symbol in grammar.helpers:
            span = grammar.helper_span(symbol)
        else:
            span = next((span for span in spans if span.start < span.end), None) or head_of(snapshot, symbol)
        name = rule_name(snapshot, symbol)
        return Finding(
            "ll1-conflict",
            "warning",
            span,
            wording.message,
            name,
            _ADVICE[wording.kind],
            tuple(map(Related, spans, wording.roles)),
            wording.labels,
            fixes=partial(self.fixes, name),
            details=partial(self.with_evidence, symbol, wording),
        )

    def with_evidence(self, symbol: int, wording: _Wording, finding: Finding) -> Finding:
        snapshot, message = self.snapshot, finding.message
        token = snapshot.in_order(wording.follows or wording.tokens)[0]
        prefix, way = self.lookahead.approach(symbol, token) if wording.follows else (self.lookahead.prefix(symbol), [])
        example = None if prefix is None else prefix + (token,) * (token != END)
        if example:
            message += f". The input {sentence(snapshot, example)} gets here"
        if needed := self.lookahead.settled_by(symbol, wording.rivals):
            message += f". {needed} tokens of lookahead would settle it"
        return finding._replace(
            message=message,
            related=(*finding.related, *self.followers(way, token, finding.span)),
            example=None if example is None else tuple(snapshot.labels(example)),
        )

    def role(self, symbol: int, index: int, tokens: int) -> str:
        rhs = self.productions[symbol][index]
        if starts := self.prediction.first_of(rhs) & tokens:
            return f"This can start with {token_list(self.snapshot, starts)}"
        return "This can be empty"

    def followers(self, way: list[Use], token: int, own: Span) -> list[Related]:
        """Where the token comes after the choice, and the rules that carry it there."""
        snapshot = self.snapshot
        notes: list[Related] = []
        for parent, index, position in way:
            rhs, origin = self.productions[parent][index], snapshot.grammar.origins[parent][index]
            after = token_list(snapshot, 1 << ~token)
            starters = (
                later
                for later in range(position + 1, len(rhs))
                if self.prediction.first_of(rhs[later : later + 1]) >> ~token & 1
            )
            later = next(starters, None)
            if later is not None and part_span(origin, later) != own:
                return [*notes, Related(part_span(origin, later), f"Here {after} can follow it")]
            if later is not None:
                return [*notes, Related(part_span(origin, position), f"This can end in it, with {after} next")]
            # A rule that ends in another, after some text of its own, is the likely cause.
            if position and snapshot.grammar.is_rule(rhs[position]) and len(notes) < 2:
                note = f"{quoted(rule_name(snapshot, parent))} ends in this, so what follows it can follow here"
                notes.append(Related(part_span(origin, position), note))
        return notes


_ADVICE = {
    "FIRST/FIRST": "Left-factor the alternatives, so that the choice comes where they differ.",
    "FIRST/FOLLOW": "One token cannot tell whether this part is there. Add a delimiter, or merge it with what follows.",
    "LL(1)": "Leave only one way to be empty.",
}

LL1_CONFLICT = Check("ll1-conflict", _find, targets=("ll1",), run_in=_find)
