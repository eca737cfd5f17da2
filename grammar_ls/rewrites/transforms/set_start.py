"""Says in a comment which rule is the start."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.printing.directives import write_setting
from grammar_ls.text.wording import listed, quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    if snapshot.references.numbers[target.rule] in snapshot.start.rules:
        return None
    run = partial(write_setting, key="start", names=[target.rule])
    return Action(f"Make {quoted(target.rule)} the start rule", run, is_automatic=False)


def add_starts(snapshot: Snapshot, names: list[str]) -> Action:
    role = "another start rule" if len(names) == 1 else "start rules"
    return Action(
        f"Add {listed([quoted(name) for name in names], limit=3)} as {role}",
        partial(write_setting, key="start", names=[*snapshot.start_names, *names]),
        is_automatic=False,
    )


SET_START = Rewrite("set-start", "Say in a comment which rule is the start", offer, needs_rule=True)
