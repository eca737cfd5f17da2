"""Edits that say something about the grammar and leave its rules alone."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.comments import write_comment, write_setting
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.layout import layout_of
from grammar_ls.rewrites.lifting import line_tail_end
from grammar_ls.rewrites.rendering import rule_separator
from grammar_ls.settings.directives import MARK
from grammar_ls.settings.model import CODES
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import quoted


def suppress(snapshot: Snapshot, target: Target, title: str = "", reason: str = "") -> Action | None:
    code = target.argument
    if code not in CODES or code in snapshot.directives.suppressed.get(target.rule, ()):
        return None
    definition = snapshot.document.rules[target.rule][0]
    content = f"{MARK} ignore {code}" + (f" ({reason})" if reason else "")
    run = partial(write_comment, definition=definition, content=content)
    return Action(title or f"Ignore {code} in {quoted(target.rule)}", run, is_automatic=False)


def set_start(snapshot: Snapshot, target: Target) -> Action | None:
    if snapshot.references.numbers[target.rule] in snapshot.start.rules:
        return None
    run = partial(write_setting, key="start", names=[target.rule])
    return Action(f"Make {quoted(target.rule)} the start rule", run, is_automatic=False)


def add_start(snapshot: Snapshot, target: Target) -> Action:
    names = [*snapshot.start_names, target.rule]
    return Action(
        f"Add {quoted(target.rule)} as another start rule",
        partial(write_setting, key="start", names=names),
        is_automatic=False,
    )


def declare_token(snapshot: Snapshot, target: Target) -> Action | None:
    name = target.argument or target.rule
    if snapshot.references.is_set_as_token(name):
        return None
    run = partial(write_setting, key="tokens", names=[*snapshot.settings.tokens, name])
    return Action(f"Declare {quoted(name)} as a token", run, is_automatic=False)


def create_rule(snapshot: Snapshot, target: Target) -> Action | None:
    """Below the first rule that uses the name, with a body that counts as unknown until it is written."""
    for undefined in snapshot.references.undefined:
        definition, use = undefined.uses[0]
        if target.argument == undefined.name or (not target.argument and definition.name == target.rule):
            return create_rule_for(definition, use)
    return None


def create_rule_for(definition: Definition, use: Name) -> Action:
    return Action(
        f"Create the rule {quoted(use.name)}",
        partial(_create, definition=definition, use=use),
        is_automatic=False,
    )


def _create(draft: Draft, definition: Definition, use: Name) -> None:
    document = draft.snapshot.document
    name = f"<{use.name}>" if use.angled else use.name
    layout = layout_of(document, definition).renamed(name)
    placeholder = "<to be written>" if document.notation.abnf else "..."
    head = layout.head.rstrip()[:-1] if layout.head.rstrip().endswith("|") else layout.head
    ending = layout.ending if layout.ending[:1] != "." else " ."
    text = rule_separator(draft, definition) + layout.indent + head + placeholder + ending
    end = line_tail_end(document, definition)
    draft.edits.append(Edit(end, end, text.replace("\n", draft.habits.line_end)))


CREATE_RULE = Rewrite("create-rule", "Add a rule for a name that has none", create_rule)
DECLARE_TOKEN = Rewrite("declare-token", "Say in a comment that a name is a token", declare_token, needs_rule=True)
SET_START = Rewrite("set-start", "Say in a comment which rule is the start", set_start, needs_rule=True)
SUPPRESS = Rewrite("suppress", "Say in a comment that a rule ignores a finding", suppress, needs_rule=True)
