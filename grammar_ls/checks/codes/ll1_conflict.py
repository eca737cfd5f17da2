from collections.abc import Collection, Iterable, Iterator
from functools import partial, reduce
from operator import or_
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash, Clashes
from grammar_ls.analysis.ll.emptiness import EmptySource, upset_choices
from grammar_ls.analysis.ll.lookahead import LookaheadSearch, is_decided_by
from grammar_ls.analysis.ll.open_operands import OpenOperand, open_operands
from grammar_ls.analysis.sentences.shortest import Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.empty_wording import remove_bar, stray_bar
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.on_demand import local_cure, ways_out, with_verdict
from grammar_ls.checks.phrases import (
    NO_EXAMPLE,
    arrival,
    head_of,
    headline,
    part_span,
    rule_name,
    token_list,
    written,
)
from grammar_ls.checks.rivals import comes_of_an_overlap
from grammar_ls.grammar.model import END
from grammar_ls.rewrites.actions import Action
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_MOST_RELATED = 10
#: Every conflict is tried with so many tokens, and so few steps, without being asked.
_QUICK_LOOKAHEAD, _QUICK_STEPS = 3, 100
_EXPRESSION = lazy_pattern(r"(?i)exp|term|factor|unary|cond|formula|value|^`.{1,2}`$")
_UNSURE = "This rests on an exception, so it may not be real."


class _Wording(NamedTuple):
    """All of a finding but its places, which move with every edit."""

    message: str
    advice: str
    labels: tuple[str, ...]
    #: What to say at each of the first few rivals.
    roles: list[str]


def _find(snapshot: Snapshot, rules: Collection[str] = ()) -> Iterable[Finding]:
    conflicts = _Conflicts(snapshot)
    symbols = (symbol for symbol in snapshot.conflicting if not rules or rule_name(snapshot, symbol) in rules)
    clashes = list(filter(None, map(Clashes(snapshot).at, symbols)))
    if (most := snapshot.settings.lookahead) > 1:
        clashes = [clash for clash in clashes if not is_decided_by(snapshot, clash, most)]
    upset = upset_choices(snapshot) if snapshot.settings.reports("ambiguity") else {}
    operands = open_operands(snapshot, [clash for clash in clashes if clash.tokens & ~upset.get(clash.symbol, 0)])
    levels: dict[OpenOperand, list[Clash]] = {}
    # A count such as `x{0,3}` is several choices in one place.
    findings: dict[tuple[Span, str], Finding] = {}
    for clash in clashes:
        finding = conflicts.finding(clash)
        if not clash.tokens & ~upset.get(clash.symbol, 0) or comes_of_an_overlap(snapshot, clash.symbol, clash.rivals):
            finding = finding.as_echo()
        elif not clash.tokens & snapshot.sure_conflicts.get(clash.symbol, 0):
            finding = finding._replace(severity="info").with_evidence(_UNSURE)
        elif causes := operands.get(clash.symbol):
            levels.setdefault(causes[0], []).append(clash)
            finding = finding._replace(cause=causes[0])
        findings[finding.span, finding.message] = finding
    return [*(conflicts.at_operand(operands[group[0].symbol], group) for group in levels.values()), *findings.values()]


def _fixes(snapshot: Snapshot, clash: Clash, source: EmptySource | None, bar: Span | None) -> Iterator[Action | None]:
    name = rule_name(snapshot, clash.symbol)
    yield local_cure(snapshot, name)
    yield remove_bar(snapshot, source, bar) if source and bar else None
    yield from ways_out(snapshot, clash, name)


def _rule_at_the_end(snapshot: Snapshot, symbol: int) -> int:
    """A group has no name, so the rule that it ends in speaks for it."""
    symbols = [symbol]
    for one in symbols:
        if snapshot.grammar.is_rule(one) and one not in snapshot.tokens.rules:
            return one
        symbols += sorted(snapshot.structure.endings[one].difference(symbols), key=snapshot.grammar.rank)
    return symbol


class _Conflicts:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        self.lookahead = LookaheadSearch(snapshot)

    def describe(self, clash: Clash) -> _Wording:
        snapshot = self.snapshot
        kind = "LL(1)" if len(clash.empties) > 1 else "FIRST/FOLLOW" if clash.follows else "FIRST/FIRST"
        title = f"{kind} conflict in {quoted(rule_name(snapshot, clash.symbol))}"
        reason, detail = self.reason(clash)
        full = reason.replace("@", token_list(snapshot, clash.tokens))
        first = headline(
            f"{title}: {full}", f"{title}: {reason.replace('@', token_list(snapshot, clash.tokens, 1))}", title
        )
        lines = [first, *[f"{full[0].upper()}{full[1:]}."] * (first == title), *filter(None, [detail])]
        is_repeat = isinstance(snapshot.grammar.helpers.get(clash.symbol), Repeat)
        shown = (
            clash.rivals[: len(clash.empties) > 1 or not clash.follows] if is_repeat else clash.rivals[:_MOST_RELATED]
        )
        roles = [self.role(clash.symbol, index, clash.tokens) for index in shown]
        starts = [self.productions[clash.symbol][index][:1] for index in clash.rivals]
        advice = _FACTORING if kind == "FIRST/FIRST" and len(set(starts)) < len(starts) else _ADVICE[kind]
        return _Wording("\n".join(lines + self.twins(clash)), advice, tuple(snapshot.label_set(clash.tokens)), roles)

    def reason(self, clash: Clash) -> tuple[str, str]:
        """The gist, with `@` for the tokens, and a line that names the alternatives."""
        snapshot = self.snapshot

        def texts(indexes: list[int]) -> str:
            first = [written(snapshot, snapshot.grammar.origins[clash.symbol][index].span) for index in indexes[:4]]
            return listed(first + [""] * (len(indexes) - 4), limit=3)

        if isinstance(node := snapshot.grammar.helpers.get(clash.symbol), Repeat):
            part = "this option" if node.most == 1 else "this repetition"
            return f"{part} has two ways to be empty" if len(
                clash.empties
            ) > 1 else f"@ can both start and follow {part}", ""
        if len(clash.empties) > 1:
            return "more than one alternative can be empty", f"They are {texts(clash.empties)}."
        if clash.follows and len(clash.rivals) > 1:
            starters = texts([index for index in clash.rivals if index not in clash.empties])
            return "@ can start an alternative, and follow the empty one", f"It can start {starters}."
        return f"@ can start {len(clash.rivals)} alternatives".replace(
            " 2 ", " two "
        ), f"They are {texts(clash.rivals)}."

    def twins(self, clash: Clash) -> list[str]:
        return [
            f"The tokens {listed(list(map(quoted, self.snapshot.labels((one, other)))))} both match {quoted(text)}."
            for (one, other), text in self.prediction.twins.items()
            if clash.tokens >> ~one & clash.tokens >> ~other & 1
        ][:1]

    def at_operand(self, operands: tuple[OpenOperand, ...], clashes: list[Clash]) -> Finding:
        snapshot, origins = self.snapshot, self.snapshot.grammar.origins
        uses = [operand.use for operand in operands]
        span, *others = (part_span(origins[parent][index], position) for parent, index, position in uses)
        name, tokens = rule_name(snapshot, uses[0].parent), reduce(or_, (clash.tokens for clash in clashes))
        whole = quoted(rule_name(snapshot, _rule_at_the_end(snapshot, operands[0].whole)))
        part = "operand" if _EXPRESSION.search(whole) else "part"
        title = f"FIRST/FOLLOW conflict in {quoted(name)}"
        return Finding(
            "ll1-conflict",
            "warning",
            span,
            headline(f"{title}: this {part} ends in a whole {whole}", f"{title}: this {part} is open at its end", title)
            + f"\nA {token_list(snapshot, tokens)} after it can continue the inner {whole} or the outer one.",
            name,
            f"Close the {part} with a delimiter, or move it up to the loosest level.",
            tuple(Related(other, f"This {part} does so too") for other in others[:_MOST_RELATED]),
            tuple(snapshot.label_set(tokens)),
            automatic_fix=lambda: None,
            fixes=partial(ways_out, snapshot, clashes[0], name),
            details=partial(self.with_evidence, clashes[0]),
            judge=partial(with_verdict, snapshot, clashes[0]),
            cause=operands[0],
            is_cause=True,
        )

    def finding(self, clash: Clash) -> Finding:
        symbol, wording = clash.symbol, clash.noted(self.describe)
        snapshot, grammar = self.snapshot, self.snapshot.grammar
        sources, definitions = grammar.sources[symbol], grammar.origins.definitions_of(symbol)
        spans = [
            definitions[sources[index].definition].span(sources[index].node) for index in clash.rivals[:_MOST_RELATED]
        ]
        if symbol in grammar.helpers:
            span = grammar.helper_span(symbol)
        else:
            span = next((span for span in spans if span.start < span.end), None) or head_of(snapshot, symbol)
        name = rule_name(snapshot, symbol)
        source = EmptySource(symbol, clash.empties[-1]) if clash.empties else None
        bar = source and stray_bar(snapshot, source)
        return Finding(
            "ll1-conflict",
            "warning",
            bar or span,
            wording.message + "\nThe last bar, with nothing after it, is an empty alternative." * bool(bar),
            name,
            wording.advice,
            tuple(map(Related, spans, wording.roles)),
            wording.labels,
            automatic_fix=partial(local_cure, snapshot, name),
            fixes=partial(_fixes, snapshot, clash, source, bar),
            details=partial(self.with_evidence, clash),
            judge=partial(with_verdict, snapshot, clash),
        )

    def with_evidence(self, clash: Clash, finding: Finding) -> Finding:
        snapshot, symbol = self.snapshot, clash.symbol
        token = snapshot.in_order(clash.follows or clash.tokens)[0]
        prefix, way, is_cut_short = (
            self.lookahead.approach(symbol, token) if clash.follows else self.lookahead.arrival(symbol)
        )
        example = None if prefix is None else prefix + (token,) * (token != END)
        lines = [NO_EXAMPLE] * is_cut_short if prefix is None else [arrival(snapshot, prefix, token)]
        has_tokens = snapshot.document.notation.has_lexer
        if has_tokens and (needed := self.lookahead.settled_by(clash, _QUICK_LOOKAHEAD, _QUICK_STEPS)):
            lines.append(f"{needed} tokens of lookahead would decide it.")
        return finding.with_evidence(*lines)._replace(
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
                return [
                    *notes,
                    Related(
                        part_span(origin, position), f"This can end with the part in doubt, and {after} can follow"
                    ),
                ]
            # A rule that ends in another, after some text of its own, is the likely cause.
            if position and snapshot.grammar.is_rule(rhs[position]) and len(notes) < 2:
                note = f"{quoted(rule_name(snapshot, parent))} ends with this, so its FOLLOW set counts too"
                notes.append(Related(part_span(origin, position), note))
        return notes


#: Only for a written prefix. One that lies inside other rules cannot always be brought out.
_FACTORING = "Left-factor the alternatives, so that the choice comes where they differ."
_ADVICE = {
    "FIRST/FIRST": "Move the choice to where they differ, or allow a stronger parser with `lookahead` or `target`.",
    "FIRST/FOLLOW": "One token cannot tell whether this part is there. Add a delimiter, or merge it with what follows.",
    "LL(1)": "Leave only one way to be empty.",
}

CHECK = Check("ll1-conflict", _find, targets=("ll1",), run_in=_find)
