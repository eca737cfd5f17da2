from collections.abc import Iterator
from functools import partial
from math import inf

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.automaton import Automaton, Conflict, automaton_of
from grammar_ls.analysis.lr.open_conflicts import open_conflicts
from grammar_ls.analysis.lr.paths import Paths, paths_of
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import LONGEST_EVIDENCE, NO_EXAMPLE, arrival, head_of, headline, token_list
from grammar_ls.grammar.model import END
from grammar_ls.parsing.branches import symbol_text
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.transforms import inline
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.budget import Budget, OutOfBudget

_EXAMPLE_STEPS = 3000
_MOST_RULES_IN_A_TRIAL = 300
#: Of the symbols on each side of the dot.
_MOST_SHOWN = 16


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    if snapshot.derived(automaton_of) is None:
        message = "The grammar is too large to be checked for LR conflicts"
        yield Finding(
            "lr-conflict", "info", head_of(snapshot, snapshot.start.rules[0]), message, snapshot.start_names[0]
        )
    if (paths := snapshot.derived(paths_of)) is None:
        return
    automaton = paths.automaton
    by_place: dict[tuple[Span, bool], list[Conflict]] = {}
    for conflict in open_conflicts(snapshot, automaton, with_dangling_else=True):
        if conflict.reduction.symbol == automaton.grammar.root and conflict.rival:
            conflict = conflict._replace(reduction=conflict.rival, rival=conflict.reduction)
        by_place.setdefault(
            (origin_of(snapshot, automaton, conflict.reduction).span, conflict.rival is None), []
        ).append(conflict)
    for conflicts in by_place.values():
        yield _finding(snapshot, paths, conflicts)


def _finding(snapshot: Snapshot, paths: Paths, conflicts: list[Conflict]) -> Finding:
    automaton = paths.automaton
    state, reduction, rival, own_tokens = min(conflicts, key=lambda conflict: paths.costs[conflict.state])
    tokens = 0
    for conflict in conflicts:
        tokens |= conflict.tokens
    token = snapshot.in_order(own_tokens)[0]
    origin = origin_of(snapshot, automaton, reduction)
    name = origin.definition.name
    competitor, dot = (
        (rival, len(rival.rhs)) if rival else automaton.items[automaton.kernels[automaton.moves[state][token]][0] - 1]
    )
    other = origin_of(snapshot, automaton, competitor)
    kind = f"{'Reduce' if rival else 'Shift'}/reduce conflict"
    lines = [
        headline(
            *(f"{kind} in {quoted(name)} on {token_list(snapshot, tokens, limit)}" for limit in (5, 1)),
            f"{kind} in {quoted(name)}",
        ),
        f"reduce {_item(snapshot, automaton, reduction, len(reduction.rhs))}",
        f"{'reduce' if rival else 'shift '} {_item(snapshot, automaton, competitor, dot)}",
    ]
    return Finding(
        "lr-conflict",
        "warning",
        origin.span if origin.span.start < origin.span.end else origin.definition.head,
        "\n".join(lines),
        name,
        "Unless the grammar is ambiguous here, let the parser decide later: inline the rule that it must reduce.",
        (Related(other.span, "This can be reduced too" if rival else "This can shift"),),
        tuple(snapshot.label_set(tokens)),
        details=partial(_with_example, snapshot, paths, state, reduction, token),
        fixes=partial(_fixes, snapshot, sorted({name, *[other.definition.name] * bool(rival)})),
    )


def _with_example(
    snapshot: Snapshot, paths: Paths, state: int, reduction: Production, token: int, finding: Finding
) -> Finding:
    try:
        symbols = paths.reaching(state, reduction, token, Budget(_EXAMPLE_STEPS))
    except OutOfBudget:
        return finding.with_evidence(NO_EXAMPLE)
    if symbols is None or (prefix := paths.shortest.sentence(symbols)) is None:
        return finding
    example = tuple(snapshot.labels(prefix + (token,) * (token != END)))
    return finding.with_evidence(arrival(snapshot, prefix, token))._replace(example=example)


def _fixes(snapshot: Snapshot, names: list[str]) -> Iterator[Action | None]:
    """Inlining puts off a reduction. It is offered only if a trial shows that it cures the conflict."""
    from grammar_ls.rewrites.performing import perform  # Most runs ask for no fix.

    if len(snapshot.document.rules) > _MOST_RULES_IN_A_TRIAL:
        return
    for chosen in [*([name] for name in names), *[names] * (len(names) > 1)]:
        action = inline.offer_for(snapshot, chosen)
        outcome = action and perform(snapshot, [action])
        if outcome and outcome.done and _count_conflicts(outcome.snapshot) < _count_conflicts(snapshot):
            yield action
            return


def _count_conflicts(snapshot: Snapshot) -> float:
    automaton = snapshot.derived(automaton_of)
    return inf if automaton is None else len(open_conflicts(snapshot, automaton, with_dangling_else=True))


def _item(snapshot: Snapshot, automaton: Automaton, production: Production, dot: int) -> str:
    def text(symbol: int) -> str:
        return symbol_text(snapshot, symbol if symbol < 0 else automaton.grammar.sources[symbol][0][0])

    rhs = production.rhs
    before = ["…"] * (dot > _MOST_SHOWN) + [text(symbol) for symbol in rhs[max(dot - _MOST_SHOWN, 0) : dot]]
    after = [text(symbol) for symbol in rhs[dot : dot + _MOST_SHOWN]] + ["…"] * (len(rhs) > dot + _MOST_SHOWN)
    return quoted(" ".join([text(production.symbol), "→", *before, "•", *after]), LONGEST_EVIDENCE)


CHECK = Check("lr-conflict", _find, targets=("lr",))
