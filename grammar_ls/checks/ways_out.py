"""The fixes for an LL(1) conflict."""

from grammar_ls.analysis.ll.conflicts import Clashes
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.determinism.levels import LOCAL
from grammar_ls.rewrites.determinism.plans import plan_cure
from grammar_ls.rewrites.transforms import left_factor


def local_cure(snapshot: Snapshot, name: str) -> Action | None:
    """For all the conflicts of a rule at once."""
    known = snapshot.derived(_local_cures)
    if name not in known:
        rule = snapshot.references.numbers[name]
        choices = filter(snapshot.prediction.conflicts.__contains__, (rule, *snapshot.grammar.helpers_of[rule]))
        clashes = list(filter(None, map(snapshot.derived(Clashes).at, choices)))
        known[name] = left_factor.action_for(plan_cure(snapshot, clashes, LOCAL), name) if clashes else None
    return known[name]


def _local_cures(_: Snapshot) -> dict[str, Action | None]:
    return {}
