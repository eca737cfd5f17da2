"""Most runs of a check ask for no fix and no verdict, so the code for those is loaded when one does."""

from collections.abc import Iterator

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.rewrites.actions import Action, Target


def local_cure(snapshot: Snapshot, name: str) -> Action | None:
    from grammar_ls.checks import ways_out as module

    return module.local_cure(snapshot, name)


def ways_out(snapshot: Snapshot, clash: Clash, name: str) -> Iterator[Action | None]:
    from grammar_ls.checks import ways_out as module

    return module.ways_out(snapshot, clash, name)


def with_verdict(snapshot: Snapshot, clash: Clash, finding: Finding) -> Finding:
    from grammar_ls.checks import verdicts

    return verdicts.with_verdict(snapshot, clash, finding)


def factoring(snapshot: Snapshot, name: str) -> Action | None:
    from grammar_ls.rewrites.transforms import left_factor

    return left_factor.offer(snapshot, Target(name))
