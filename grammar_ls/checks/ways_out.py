"""The fixes for an LL(1) conflict."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.analysis.ll.conflicts import Clash, clashes_in
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.phrases import rule_name
from grammar_ls.checks.verdicts import verdict_on
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.determinism.levels import INSIDE, LOCAL
from grammar_ls.rewrites.determinism.plans import plan_cure
from grammar_ls.rewrites.transforms import left_factor, make_ll1, suppress
from grammar_ls.rewrites.transforms.change_setting import change_setting
from grammar_ls.text.wording import quoted


def local_cure(snapshot: Snapshot, name: str) -> Action | None:
    """For all the conflicts of a rule at once."""
    return snapshot.derived_for(_find_local_cure, name)


def cure_inside(snapshot: Snapshot, name: str) -> Action | None:
    """What can be done without opening another rule, or choosing among readings."""
    clashes = clashes_in(snapshot, name)
    return left_factor.action_for(plan_cure(snapshot, clashes, INSIDE), name) if clashes else None


def _find_local_cure(snapshot: Snapshot, name: str) -> Action | None:
    clashes = clashes_in(snapshot, name)
    return left_factor.action_for(plan_cure(snapshot, clashes, LOCAL), name) if clashes else None


def _find_factoring(snapshot: Snapshot, name: str) -> Action | None:
    action = left_factor.offer(snapshot, Target(name))
    return action and replace(action, can_be_preferred=False)


def ways_out(snapshot: Snapshot, clash: Clash, name: str) -> Iterator[Action | None]:
    """What the verdict calls for. `name` is the rule in which the conflict is reported."""
    verdict = verdict_on(snapshot, clash, is_quick=True)
    if verdict.name == "fixable" and not verdict.is_local:
        yield make_ll1.offer(snapshot, Target(rule_name(snapshot, clash.symbol)))
    if local_cure(snapshot, name) is None and (factoring := snapshot.derived_for(_find_factoring, name)):
        yield factoring
    if verdict.tokens_needed:
        title = f"Set `lookahead={verdict.tokens_needed}`, which decides it"
        yield change_setting(title, "lookahead", str(verdict.tokens_needed))
    if verdict.name == "lr":
        yield change_setting("Set `target=lr`, which has no conflict here", "target", "lr")
    if clash.follows and verdict.name != "fixable":
        title = f"Accept the greedy reading in {quoted(name)}"
        action = suppress.offer(snapshot, Target(name, argument="ll1-conflict"), title, "the greedy reading is meant")
        yield action and replace(action, can_be_preferred=False)
