"""One finding for each cause of LR conflicts, and an echo at each other production that it affects."""

from collections.abc import Iterator
from functools import cache, partial

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.automaton import Conflict, LrAutomaton
from grammar_ls.analysis.lr.canonical import parser_automaton
from grammar_ls.analysis.lr.causes import Causes, ConflictCause, Why
from grammar_ls.analysis.lr.open_conflicts import open_conflicts
from grammar_ls.analysis.lr.paths import Paths, paths_of
from grammar_ls.analysis.lr.precedence import rank_of_production, ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.sentences.ambiguity import proof_from
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding, Related
from grammar_ls.checks.phrases import LONGEST_EVIDENCE, NO_EXAMPLE, arrival, head_of, headline, sentence, token_list
from grammar_ls.checks.proof_wording import readings
from grammar_ls.grammar.model import END
from grammar_ls.parsing.branches import readable, symbol_text
from grammar_ls.rewrites.actions import Action
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.budget import Budget, OutOfBudget, share

_EXAMPLE_STEPS = 3000
#: For the search for a sentence with two derivations: in all, and at least and at most for one cause.
_PROOF_STEPS = (60_000, 200, 5000)
#: Of the symbols on each side of the dot.
_MOST_SHOWN = 16
#: What is wrong, and the way out in a file with declarations and in one without.
_WORDING = {
    Why.OPERATOR: (
        "{operator} has no precedence",
        "Declare how it binds, with `%left`, `%right`, `%nonassoc` or `%prec`.",
        "Give each level of operators a rule of its own.",
    ),
    Why.DANGLING_ELSE: (
        "it is a dangling else",
        "Bind it to the nearest with `%precedence`, or split the statements into matched and open ones.",
        "Split the statements into matched and open ones.",
    ),
    Why.NESTED_LIST: (
        "{rule} is a list of lists, or of what can be empty",
        "Flatten it into one list of single items.",
    ),
    Why.TWO_EMPTY_WAYS: ("{rule} can be empty in two ways", "Leave it one way to be empty."),
    Why.MERGED_STATES: (
        "LALR(1) merges two states",
        "An LR(1) parser has no such conflict: ask for one with `%define lr.type ielr`.",
        "An LR(1) parser has no such conflict. For LALR(1), inline one of the rules.",
    ),
    Why.MID_RULE_ACTION: (
        "an action comes too early",
        "The parser must choose this alternative before it runs the action. Move that past the next token.",
    ),
    Why.TOO_EARLY: ("it must decide too early", "Let the parser decide later: inline the rule, or merge the two."),
}


def lr_findings(snapshot: Snapshot) -> Iterator[Finding]:
    if snapshot.derived(parser_automaton) is None:
        message = "The grammar is too large to be checked for LR conflicts"
        yield Finding(
            "lr-conflict", "info", head_of(snapshot, snapshot.start.rules[0]), message, snapshot.start_names[0]
        )
    conflicts = open_conflicts(snapshot, with_dangling_else=True)
    if not conflicts or (paths := snapshot.derived(paths_of)) is None:
        return
    automaton, causes = paths.automaton, Causes(snapshot, paths.automaton)
    by_cause: dict[ConflictCause, list[Conflict]] = {}
    for conflict in conflicts:
        if conflict.reduction.symbol == automaton.grammar.root and conflict.rival:
            conflict = conflict._replace(reduction=conflict.rival, rival=conflict.reduction)
        for cause, part in causes.of(conflict):
            by_cause.setdefault(cause, []).append(part)
    steps = share(_PROOF_STEPS[0], len(by_cause), *_PROOF_STEPS[1:])
    for cause, own in by_cause.items():
        by_place: dict[tuple[Span, bool], list[Conflict]] = {}
        for conflict in sorted(own, key=lambda conflict: _has_a_rank(snapshot, automaton, conflict.reduction)):
            place = origin_of(snapshot, automaton, conflict.reduction).span
            by_place.setdefault((place, conflict.rival is None), []).append(conflict)
        fixes = cache(partial(_fixes, snapshot, automaton, cause, own))
        for number, at_one_place in enumerate(by_place.values()):
            finding = _finding(snapshot, paths, cause, at_one_place, 0 if number else steps)
            yield finding._replace(fixes=fixes, cause=cause)


def _has_a_rank(snapshot: Snapshot, automaton: LrAutomaton, production: Production) -> bool:
    origin = origin_of(snapshot, automaton, production)
    return bool(snapshot.derived(ranks)) and rank_of_production(snapshot, origin, production.rhs) is not None


def _finding(snapshot: Snapshot, paths: Paths, cause: ConflictCause, conflicts: list[Conflict], steps: int) -> Finding:
    automaton, known = paths.automaton, snapshot.derived(ranks)
    state, reduction, rival, own_tokens = nearest = min(conflicts, key=lambda conflict: paths.costs[conflict.state])
    tokens = 0
    for conflict in conflicts:
        tokens |= conflict.tokens
        own_tokens |= conflict.tokens if conflict[:3] == nearest[:3] else 0
    token = min(
        snapshot.in_order(own_tokens), key=lambda one: (snapshot.labels([one])[0] in known, one not in reduction.rhs)
    )
    origin = origin_of(snapshot, automaton, reduction)
    competitor, dot = (
        (rival, len(rival.rhs)) if rival else automaton.items[automaton.kernels[automaton.moves[state][token]][0] - 1]
    )
    other = origin_of(snapshot, automaton, competitor)
    reason, *advice = _WORDING[cause.why]
    is_its_own = snapshot.labels([token])[0] in known and not _has_a_rank(snapshot, automaton, reduction)
    operator = "this alternative" if is_its_own else token_list(snapshot, 1 << ~token)
    reason = reason.format(operator=operator, rule=quoted(snapshot.grammar.names[cause.rule]))
    kind = f"{'Reduce' if rival else 'Shift'}/reduce conflict in {quoted(origin.definition.name)}"
    lines = [
        headline(
            *(f"{kind} on {token_list(snapshot, tokens, limit)}: {reason}" for limit in (5, 1)), f"{kind}: {reason}"
        ),
        f"reduce {_item(snapshot, automaton, reduction, len(reduction.rhs))}",
        f"{'reduce' if rival else 'shift '} {_item(snapshot, automaton, competitor, dot)}",
    ]
    return Finding(
        "lr-conflict",
        "warning",
        origin.span if origin.span.start < origin.span.end else origin.definition.head,
        "\n".join(lines),
        origin.definition.name,
        advice[0 if known or snapshot.document.notation.mid_rule_actions else -1],
        (Related(other.span, "This can be reduced too" if rival else "This can shift"),),
        tuple(snapshot.label_set(tokens)),
        details=partial(_with_evidence, snapshot, paths, nearest._replace(tokens=1 << ~token), cause, steps),
    )


def _with_evidence(
    snapshot: Snapshot, paths: Paths, conflict: Conflict, cause: ConflictCause, steps: int, finding: Finding
) -> Finding:
    finding = _with_example(snapshot, paths, conflict, finding)
    if not steps or cause.why is Why.MERGED_STATES:
        return finding
    try:
        proof = proof_from(snapshot, paths, conflict, Budget(steps), Budget(10 * steps))
    except OutOfBudget:
        proof = None
    if proof is None:
        return finding
    if cause.why is Why.TOO_EARLY:
        message = finding.message.replace(_WORDING[cause.why][0], "the grammar is ambiguous", 1)
        finding = finding._replace(message=message, advice="Rewrite the rules so that only one tree is left.")
    whole = sentence(snapshot, proof.sentence) if proof.sentence else "The empty input"
    finding = finding.with_evidence(f"{whole} has two derivations:", *readings(snapshot, *proof.fork))
    return finding._replace(trees=partial(readable, snapshot, *proof.trees))


def _with_example(snapshot: Snapshot, paths: Paths, conflict: Conflict, finding: Finding) -> Finding:
    token = ~(conflict.tokens.bit_length() - 1)
    try:
        symbols = paths.reaching(conflict.state, conflict.reduction, token, Budget(_EXAMPLE_STEPS))
    except OutOfBudget:
        return finding.with_evidence(NO_EXAMPLE)
    if symbols is None or (prefix := paths.shortest.sentence(symbols)) is None:
        return finding
    example = tuple(snapshot.labels(prefix + (token,) * (token != END)))
    return finding.with_evidence(arrival(snapshot, prefix, token))._replace(example=example)


def _fixes(
    snapshot: Snapshot, automaton: LrAutomaton, cause: ConflictCause, conflicts: list[Conflict]
) -> list[Action | None]:
    from grammar_ls.checks.lr_cures import cures  # Most runs ask for no fix.

    return list(cures(snapshot, automaton, cause, conflicts))


def _item(snapshot: Snapshot, automaton: LrAutomaton, production: Production, dot: int) -> str:
    def text(symbol: int) -> str:
        return symbol_text(snapshot, symbol if symbol < 0 else automaton.grammar.sources[symbol][0][0])

    rhs = production.rhs
    before = ["…"] * (dot > _MOST_SHOWN) + [text(symbol) for symbol in rhs[max(dot - _MOST_SHOWN, 0) : dot]]
    after = [text(symbol) for symbol in rhs[dot : dot + _MOST_SHOWN]] + ["…"] * (len(rhs) > dot + _MOST_SHOWN)
    return quoted(" ".join([text(production.symbol), "→", *before, "•", *after]), LONGEST_EVIDENCE)
