"""How far a fix goes. Those above `mechanical` make a choice that only the author can judge."""

from dataclasses import replace

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import rules_in
from grammar_ls.settings.model import FIX_LEVELS

TIDY, MECHANICAL, LOCAL, RESTRUCTURING = FIX_LEVELS
ABOVE_THE_LEVEL = "it goes beyond the level that was asked for"


def makes_a_choice(level: str) -> bool:
    return FIX_LEVELS.index(level) > FIX_LEVELS.index(MECHANICAL)


def level_of_step(draft: Draft, action: Action, removed: set[str]) -> str:
    """By what it has just done. `removed` is what the draft had removed before."""
    if action.level:
        return action.level
    changed = [name for name, alternatives in draft.before.items() if alternatives is not None]
    looked_into = (name for name in draft.opened - draft.before.keys() if draft.peek(name)[0].items)
    if draft.has_chosen or len(changed) > 1 or draft.removed != removed or any(looked_into):
        return LOCAL
    used = {name for rule in changed for name in rules_in(draft.before[rule] or ())}
    if any(not draft.is_entry(name) and not set(draft.users(name)) - {name} for name in used):
        return LOCAL
    return MECHANICAL if len(changed) < len(draft.before) else TIDY


def at_most(level: str, action: Action) -> Action:
    """The same, but refused if it goes further."""

    def run(draft: Draft) -> None:
        removed = set(draft.removed)
        action.run(draft)
        if FIX_LEVELS.index(level_of_step(draft, action, removed)) > FIX_LEVELS.index(level):
            raise Refused(ABOVE_THE_LEVEL)

    return replace(action, run=run) if not makes_a_choice(level) else action
