from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial

from grammar_ls.analysis.lookahead import Lookahead
from grammar_ls.analysis.sets import left_corners
from grammar_ls.analysis.shortest import Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.duplicate_alternative import repeats
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of, part_span, rule_name, sentence, token_list, written
from grammar_ls.grammar.model import END, members
from grammar_ls.rewrites import left_factoring
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

_MOST_RELATED = 10


def _find(snapshot: Snapshot) -> Iterable[Finding]:
    conflicts = _Conflicts(snapshot)
    choices = ((symbol, *conflicts.unexplained(symbol)) for symbol in snapshot.prediction.conflicts)
    findings = (conflicts.finding(symbol, rivals, tokens) for symbol, rivals, tokens in choices if tokens)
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

    def finding(self, symbol: int, rivals: list[int], tokens: int) -> Finding:
        snapshot, prediction = self.snapshot, self.prediction
        origins = snapshot.grammar.origins[symbol]
        name, on = rule_name(snapshot, symbol), token_list(snapshot, tokens)
        empties = [index for index in rivals if prediction.is_nullable(self.productions[symbol][index])]
        follows = prediction.follow[symbol] & tokens if empties else 0
        definition, node = snapshot.grammar.helpers.get(symbol, (None, None))
        places = (origins[index].span for index in rivals)
        span = (
            definition.span(node)
            if definition and node
            else next((s for s in places if s.start < s.end), head_of(snapshot, symbol))
        )
        related = [Related(origins[index].span, self.role(symbol, index, tokens)) for index in rivals[:_MOST_RELATED]]

        def texts(indexes: list[int], conjunction: str = "and") -> str:
            shown = [written(snapshot, origins[index].span) for index in indexes[:4]]
            return listed(shown + [""] * (len(indexes) - 4), conjunction, limit=3)

        if isinstance(node, Repeat):
            part = f"the {'option' if node.most == 1 else 'repetition'} {written(snapshot, span)}"
            related = related[:1] if len(empties) > 1 or not follows else []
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
        token = min(members(follows or tokens)[:2], key=lambda terminal: terminal == END)
        prefix, way = self.lookahead.approach(symbol, token) if follows else (self.lookahead.prefix(symbol), [])
        related += self.followers(way, token, span)
        message = f"{kind} conflict in {quoted(name)}: {reason}"
        example = None if prefix is None else prefix + (token,) * (token != END)
        if example:
            message += f". The input {sentence(snapshot, example)} gets here"
        if needed := self.lookahead.settled_by(symbol, rivals):
            message += f". {needed} tokens of lookahead would settle it"
        return Finding(
            "ll1-conflict",
            "warning",
            span,
            message,
            name,
            _ADVICE[kind],
            tuple(related),
            tuple(snapshot.label_set(tokens)),
            None if example is None else tuple(snapshot.labels(example)),
            partial(self.fixes, name),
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

LL1_CONFLICT = Check("ll1-conflict", _find, targets=("ll1",))
