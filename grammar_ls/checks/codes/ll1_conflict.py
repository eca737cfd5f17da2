from collections.abc import Callable, Collection, Iterable
from functools import cache, partial
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash, Clashes
from grammar_ls.analysis.ll.lookahead import Lookahead
from grammar_ls.analysis.sentences.shortest import Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of, part_span, rule_name, sentence, token_list, written
from grammar_ls.grammar.model import END
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import left_factor
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

_MOST_RELATED = 10


class _Wording(NamedTuple):
    """All of a finding but its places, which move with every edit."""

    kind: str
    message: str
    labels: tuple[str, ...]
    #: What to say at each of the first few rivals.
    roles: list[str]


def _find(snapshot: Snapshot, rules: Collection[str] = ()) -> Iterable[Finding]:
    conflicts, clashes = _Conflicts(snapshot), Clashes(snapshot)
    symbols = (symbol for symbol in snapshot.conflicting if not rules or rule_name(snapshot, symbol) in rules)
    findings = map(conflicts.finding, filter(None, map(clashes.at, symbols)))
    # A count such as `x{0,3}` is several choices in one place.
    return {(finding.span, finding.message): finding for finding in findings}.values()


class _Conflicts:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        self.fixes: Callable[[str], list[Action | None]] = cache(
            lambda name: [left_factor.offer(snapshot, Target(name), spares_dangling_else=True)]
        )
        self.lookahead = Lookahead(snapshot)

    def describe(self, clash: Clash) -> _Wording:
        snapshot = self.snapshot
        symbol, rivals, tokens, empties, follows = (
            clash.symbol,
            clash.rivals,
            clash.tokens,
            clash.empties,
            clash.follows,
        )
        on, node = token_list(snapshot, tokens), snapshot.grammar.helpers.get(symbol)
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
        return _Wording(kind, message, tuple(snapshot.label_set(tokens)), roles)

    def finding(self, clash: Clash) -> Finding:
        symbol, wording = clash.symbol, clash.noted(self.describe)
        snapshot, grammar = self.snapshot, self.snapshot.grammar
        sources, definitions = grammar.sources[symbol], snapshot.document.definitions
        spans = [
            definitions[sources[index].definition].span(sources[index].node) for index in clash.rivals[:_MOST_RELATED]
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
            details=partial(self.with_evidence, clash),
        )

    def with_evidence(self, clash: Clash, finding: Finding) -> Finding:
        snapshot, symbol, message = self.snapshot, clash.symbol, finding.message
        token = snapshot.in_order(clash.follows or clash.tokens)[0]
        prefix, way, is_cut_short = (
            self.lookahead.approach(symbol, token) if clash.follows else self.lookahead.arrival(symbol)
        )
        example = None if prefix is None else prefix + (token,) * (token != END)
        if example:
            message += f". The input {sentence(snapshot, example)} gets here"
        elif is_cut_short:
            message += ". No example is shown: the search for one stopped at its limit"
        if needed := self.lookahead.settled_by(symbol, clash.rivals):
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

CHECK = Check("ll1-conflict", _find, targets=("ll1",), run_in=_find)
