"""What to do about an LL(1) conflict. The first verdict that can be shown counts."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash, clashes_in
from grammar_ls.analysis.ll.lookahead import LookaheadSearch
from grammar_ls.analysis.ll.other_views import from_its_root, without_overlaps
from grammar_ls.analysis.ll.two_ways import two_ways
from grammar_ls.analysis.lr.contested import lr_decides
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.checks.phrases import rule_name
from grammar_ls.checks.whole_file import is_small
from grammar_ls.rewrites.determinism.levels import BOLD, LOCAL, RESTRUCTURING, grammar_size, rule_size
from grammar_ls.rewrites.determinism.plans import plan_cure
from grammar_ls.rewrites.draft import obstacle
from grammar_ls.rewrites.transforms.make_ll1 import make_ll1
from grammar_ls.settings.model import MOST_LOOKAHEAD
from grammar_ls.text.wording import quoted
from grammar_ls.work.budget import Budget, OutOfBudget

#: Each search for one conflict gets a share of the file's steps, within bounds.
_STEPS_IN_A_FILE, _STEPS_FOR_A_SYMBOL = 100_000, 500
_FEWEST_STEPS, _QUICK_STEPS, _MOST_STEPS = 200, 2000, 20_000
#: Rewrites are only tried out where conflicts are fewer than rules, and than this.
_MOST_TRIALS = 60
#: A rewrite walks the whole rule. Beyond this, it is tried once for all the rule's conflicts, and not for each.
_MOST_SYMBOLS_WALKED = 10_000
_STEPS_IN_A_STEP_OF_REWRITING = 6


class Verdict(NamedTuple):
    name: str
    evidence: str
    advice: str
    #: With `fixable`, whether `fix` does it.
    is_local: bool = False
    example: tuple[str, ...] | None = None
    tokens_needed: int = 0


_UNKNOWN = Verdict("unknown", "No cure and no ambiguity was found within the search's limits.", "")


def verdict_on(snapshot: Snapshot, clash: Clash, is_quick: bool = False) -> Verdict:
    """If `is_quick`, it leaves out what would keep an editor waiting."""
    share = (_STEPS_IN_A_FILE + _STEPS_FOR_A_SYMBOL * grammar_size(snapshot)) // len(snapshot.prediction.conflicts)
    steps = min(max(share, _FEWEST_STEPS), _QUICK_STEPS if is_quick else _MOST_STEPS)
    pool = Budget(max(share // _STEPS_IN_A_STEP_OF_REWRITING, _FEWEST_STEPS))
    if verdict := _fixable(snapshot, clash, pool):
        return verdict
    exact = without_overlaps(snapshot, clash)
    for judge in (_ambiguous, _lookahead, *[_lr] * (not is_quick or is_small(snapshot))):
        with suppress(OutOfBudget):
            if verdict := judge(*exact, Budget(steps)):
                return verdict
    return (not is_quick and _fixable_in_steps(snapshot, clash, pool)) or _UNKNOWN


def with_verdict(snapshot: Snapshot, clash: Clash, finding: Finding) -> Finding:
    verdict = verdict_on(snapshot, clash)
    example = finding.example if verdict.example is None else verdict.example
    advice = verdict.advice or finding.advice
    # The verdict comes last, and once.
    lines = [line for line in finding.message.split("\n") if line != verdict.evidence]
    return finding._replace(
        message="\n".join([*lines, verdict.evidence]), verdict=verdict.name, advice=advice, example=example
    )


def _fixable(snapshot: Snapshot, clash: Clash, pool: Budget) -> Verdict | None:
    name = rule_name(snapshot, clash.symbol)
    if name in snapshot.document.doubts or obstacle(snapshot, name):
        return None
    if snapshot.derived(_conflict_counts)[name] * rule_size(snapshot, name) > _MOST_SYMBOLS_WALKED:
        return _rewrite(is_local=True) if snapshot.derived_for(_is_cured_as_a_whole, name) else None
    for level in (LOCAL, RESTRUCTURING):
        plan = plan_cure(snapshot, [clash], level, None if level is LOCAL else pool)
        if plan.is_complete and plan.growth <= grammar_size(snapshot):
            return _rewrite(is_local=level is LOCAL)
    return None


def _is_cured_as_a_whole(snapshot: Snapshot, name: str) -> bool:
    return plan_cure(snapshot, clashes_in(snapshot, name), LOCAL).is_complete


def _conflict_counts(snapshot: Snapshot) -> Counter[str]:
    return Counter(rule_name(snapshot, symbol) for symbol in snapshot.prediction.conflicts)


def _fixable_in_steps(snapshot: Snapshot, clash: Clash, pool: Budget) -> Verdict | None:
    """The cure may hand the conflict on to callers. Only trying it shows whether it then goes."""
    if len(snapshot.prediction.conflicts) > min(_MOST_TRIALS, len(snapshot.document.rules)):
        return None
    name = rule_name(snapshot, clash.symbol)
    if not snapshot.left_recursion.rules and not plan_cure(snapshot, [clash], BOLD, pool).bench.bodies:
        return None
    after = make_ll1(snapshot.afresh(), name, pool).snapshot
    heirs = (after.grammar.names[rule] for rule in after.conflicts_by_rule)
    is_gone = not any(heir == name or heir not in snapshot.document.rules for heir in heirs)
    return _rewrite(is_local=False) if is_gone and len(after.conflicting) < len(snapshot.conflicting) else None


def _rewrite(is_local: bool) -> Verdict:
    command = "fix" if is_local else "transform make-ll1"
    advice = f"`grammar-ls {command}` makes that rewrite, as does the editor's quick fix."
    return Verdict("fixable", "A rewrite removes it, and keeps the language.", advice, is_local)


def _ambiguous(snapshot: Snapshot, clash: Clash, budget: Budget) -> Verdict | None:
    is_reached = clash.symbol in snapshot.prediction.reachable
    snapshot, clash = from_its_root(snapshot, clash)
    if (proof := two_ways(snapshot, clash, budget)) is None:
        return None
    example = tuple(
        snapshot.prediction.shared_text(token, proof.twins[token]) if token in proof.twins else label
        for token, label in zip(proof.sentence, snapshot.labels(proof.sentence), strict=True)
    )
    subject = quoted(" ".join(example), limit=200) if example else "the empty input"
    advice = "No lookahead settles this. Rewrite the rules for the reading that you mean"
    advice += ", or accept the greedy one." if clash.follows else "."
    if not is_reached:
        root = quoted(rule_name(snapshot, proof.trees[0].symbol))
        return Verdict("ambiguous", f"It is ambiguous: in {root}, {subject} has two parse trees.", advice)
    return Verdict("ambiguous", f"It is ambiguous: {subject} has two parse trees.", advice, example=example)


def _lookahead(snapshot: Snapshot, clash: Clash, budget: Budget) -> Verdict | None:
    if (count := snapshot.derived(LookaheadSearch).settled_by(clash, MOST_LOOKAHEAD, budget.left)) is None:
        return None
    advice = f"Set `lookahead={count}` if your parser can look that far."
    return Verdict("lookahead", f"{count} tokens of lookahead would decide it.", advice, tokens_needed=count)


def _lr(snapshot: Snapshot, clash: Clash, budget: Budget) -> Verdict | None:
    snapshot, clash = from_its_root(snapshot, clash)
    # The automaton takes tokens that match the same text for different ones.
    if snapshot.prediction.overlaps.has_different_pair(clash.tokens) or not lr_decides(snapshot, clash, budget):
        return None
    return Verdict("lr", "An LALR(1) parser has no conflict here.", "Set `target=lr` if such a parser will do.")
