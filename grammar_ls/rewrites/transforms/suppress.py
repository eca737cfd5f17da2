"""Says in a comment that a rule ignores a finding."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.printing.directives import write_comment
from grammar_ls.settings.directives import MARK
from grammar_ls.settings.model import CODES
from grammar_ls.text.wording import quoted


def offer(snapshot: Snapshot, target: Target, title: str = "", reason: str = "") -> Action | None:
    code = target.argument
    if code not in CODES or code in snapshot.directives.suppressed.get(target.rule, ()):
        return None
    definition = snapshot.document.rules[target.rule][0]
    content = f"{MARK} ignore {code}" + (f" ({reason})" if reason else "")
    run = partial(write_comment, definition=definition, content=content)
    return Action(title or f"Ignore {code} in {quoted(target.rule)}", run, is_automatic=False)


SUPPRESS = Rewrite("suppress", "Say in a comment that a rule ignores a finding", offer, needs_rule=True)
