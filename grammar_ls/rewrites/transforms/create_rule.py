"""Adds a rule for a name that has none."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.lifting import line_tail_end
from grammar_ls.rewrites.printing.layout import layout_of
from grammar_ls.rewrites.printing.rendering import rule_separator
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    """Below the first rule that uses the name, with a body that counts as unknown until it is written."""
    for undefined in snapshot.references.undefined:
        definition, use = undefined.uses[0]
        if target.argument == undefined.name or (not target.argument and definition.name == target.rule):
            return action_for(definition, use)
    return None


def action_for(definition: Definition, use: Name) -> Action:
    return Action(
        f"Create the rule {quoted(use.name)}",
        partial(_create, definition=definition, use=use),
        is_automatic=False,
    )


def _create(draft: Draft, definition: Definition, use: Name) -> None:
    document = draft.snapshot.document
    name = f"<{use.name}>" if use.angled else use.name
    layout = layout_of(document, definition).renamed(name)
    placeholder = draft.habits.style.placeholder
    head = layout.head.rstrip()[:-1] if layout.head.rstrip().endswith("|") else layout.head
    ending = layout.ending if layout.ending[:1] != "." else " ."
    text = rule_separator(draft, definition) + layout.indent + head + placeholder + ending
    end = line_tail_end(document, definition)
    draft.edits.append(Edit(end, end, text.replace("\n", draft.habits.line_end)))


CREATE_RULE = Rewrite("create-rule", "Add a rule for a name that has none", offer)
