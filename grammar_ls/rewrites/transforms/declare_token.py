"""Says in a comment that a name is a token."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.printing.directives import write_setting
from grammar_ls.text.wording import quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    name = target.argument or target.rule
    if snapshot.references.is_set_as_token(name):
        return None
    run = partial(write_setting, key="tokens", names=[*snapshot.settings.tokens, name])
    return Action(f"Declare {quoted(name)} as a token", run, is_automatic=False)


DECLARE_TOKEN = Rewrite("declare-token", "Say in a comment that a name is a token", offer, needs_rule=True)
