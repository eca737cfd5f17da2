from collections.abc import Iterator
from functools import cache, cached_property, partial

from grammar_ls.analysis.sets import left_corners
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.duplicate_alternative import repeats
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import part_span, rule_name, token_list, written
from grammar_ls.grammar.model import members
from grammar_ls.rewrites import left_factoring
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

_MOST_RELATED = 10
_SEARCH_LIMIT = 200


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    @cache
    def fixes(name: str) -> list[Action | None]:
        return [left_factoring.offer(snapshot, Target(name), spares_dangling_else=True)]

    conflicts = _Conflicts(snapshot)
    reported = set()
    for symbol in snapshot.prediction.conflicts:
        rivals, tokens = conflicts.unexplained(symbol)
        if not tokens:
            continue
        span, message, advice, related = conflicts.describe(symbol, rivals, tokens)
        if (span, message) not in reported:
            reported.add((span, message))
            name = rule_name(snapshot, symbol)
            labels = tuple(snapshot.label_set(tokens))
            yield Finding(
                "ll1-conflict",
                "warning",
                span,
                message,
                name,
                advice,
                related,
                labels,
                fixes=partial(fixes, name),
            )


class _Conflicts:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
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
        aside = {index for index, _ in repeats(snapshot.grammar.origins[symbol])} | self.dangling.get(symbol, set())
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
        terminals = set(members(tokens))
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

    def describe(self, symbol: int, rivals: list[int], tokens: int) -> tuple[Span, str, str, tuple[Related, ...]]:
        snapshot, prediction = self.snapshot, self.prediction
        alternatives, origins = self.productions[symbol], snapshot.grammar.origins[symbol]
        rule, on = quoted(rule_name(snapshot, symbol)), token_list(snapshot, tokens)
        empties = [index for index in rivals if prediction.is_nullable(alternatives[index])]
        follows = prediction.follow[symbol] & tokens if empties else 0
        follower = self.follower(symbol, follows) if follows else ()
        definition, node = snapshot.grammar.helpers.get(symbol, (None, None))
        if definition and isinstance(node, Repeat):
            span = definition.span(node)
            what = "option" if node.most == 1 else "repetition"
            if len(empties) > 1:
                message = f"LL(1) conflict in {rule}: the {what} {written(snapshot, span)} has two ways to be empty, before {on}"
                return (
                    span,
                    message,
                    f"Make sure that what the {what} holds cannot be empty.",
                    (Related(origins[0].span, "This can be empty"), *follower),
                )
            message = (
                f"FIRST/FOLLOW conflict in {rule}: {on} can both start and follow the {what} {written(snapshot, span)}"
            )
            return (
                span,
                message,
                _FOLLOW_ADVICE,
                (Related(origins[0].span, f"This can start with {on}"), *follower),
            )

        shown = rivals[:_MOST_RELATED]
        related = tuple(Related(origins[index].span, self.role(symbol, index, tokens)) for index in shown)
        spans = [origins[index].span for index in shown]
        span = (
            definition.span(node)
            if definition and node
            else next((s for s in spans if s.start < s.end), origins[0].definition.head)
        )
        competitors = listed([written(snapshot, span) for span in spans[:4]] + [""] * (len(rivals) - 4), limit=3)
        if len(empties) > 1:
            message = f"LL(1) conflict in {rule} on {on}: more than one of {competitors} can be empty"
            return span, message, "Leave only one way to be empty.", related + follower
        if follows:
            message = f"FIRST/FOLLOW conflict in {rule}: {on} can come next in each of {competitors}, as the choice can be empty"
            return span, message, _FOLLOW_ADVICE, related + follower
        overlap = "both" if len(rivals) == 2 else "more than one of"
        message = f"FIRST/FIRST conflict in {rule}: {on} can start {overlap} {competitors}"
        return (
            span,
            message,
            "Left-factor the alternatives, so that the choice comes where they differ.",
            related,
        )

    def role(self, symbol: int, index: int, tokens: int) -> str:
        rhs = self.productions[symbol][index]
        if starts := self.prediction.first_of(rhs) & tokens:
            return f"This can start with {token_list(self.snapshot, starts)}"
        return "This can be empty"

    @cached_property
    def uses(self) -> dict[int, list[tuple[int, int, int]]]:
        found: dict[int, list[tuple[int, int, int]]] = {}
        for parent in range(len(self.snapshot.grammar.productions)):
            for index, rhs in enumerate(self.productions[parent]):
                for position, item in enumerate(rhs):
                    if item >= 0:
                        found.setdefault(item, []).append((parent, index, position))
        return found

    def follower(self, symbol: int, tokens: int) -> tuple[Related, ...]:
        """The nearest place where one of the tokens comes after the symbol."""
        prediction = self.prediction
        queue, seen, budget = [symbol], {symbol}, _SEARCH_LIMIT
        for item in queue:
            for parent, index, position in self.uses.get(item, ())[:budget]:
                budget -= 1
                if parent not in prediction.reachable and symbol in prediction.reachable:
                    continue
                rhs = self.productions[parent][index]
                for later in range(position + 1, len(rhs)):
                    if met := prediction.first_of(rhs[later : later + 1]) & tokens:
                        place = part_span(self.snapshot.grammar.origins[parent][index], later)
                        return (Related(place, f"Here {token_list(self.snapshot, met)} can follow it"),)
                    if not prediction.is_nullable(rhs[later : later + 1]):
                        break
                else:
                    if parent not in seen and prediction.follow[parent] & tokens:
                        seen.add(parent)
                        queue.append(parent)
        return ()


_FOLLOW_ADVICE = (
    "One token does not tell whether to take this part or skip it. Add a delimiter, or merge it with what follows."
)

LL1_CONFLICT = Check("ll1-conflict", _find, targets=("ll1",))
