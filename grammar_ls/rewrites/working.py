"""A rewrite with its working: the grammar after each step, and what was done."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.multiplying import multiplied
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.printing.rendering import render
from grammar_ls.rewrites.repeating import Repair, repeat
from grammar_ls.rewrites.terms import rules_in
from grammar_ls.text.edits import apply_edits
from grammar_ls.text.wording import listed, quoted

#: Of all the grammars that are shown, in characters.
_MOST_SHOWN = 20_000_000


class Step(NamedTuple):
    what: str
    text: str


def everywhere(rewrite: Rewrite, snapshot: Snapshot, argument: str = "", has_steps: bool = True) -> Repair:
    """Applies it to each rule until none is left."""

    def offers(repair: Repair, _: object) -> Iterator[list[Action]]:
        if not (rewrite.is_whole and repair.fixes):
            snapshot = repair.snapshot
            actions = (rewrite.offer(snapshot, Target(name, argument=argument)) for name in snapshot.document.rules)
            yield [action for action in actions if action]

    return repeat(Repair(snapshot, rounds=[] if has_steps else None), offers)


def steps_of(repair: Repair) -> list[Step]:
    """Does the actions of each round again, and looks on. The last text is the repair's own."""
    steps: list[Step] = []
    for before, actions, after in repair.rounds or ():
        own = list(_within(before, actions))
        if own and own[-1].text != after:
            is_tidied = len(before.edited(own[-1].text).document.rules) > len(before.edited(after).document.rules)
            own[-1:] = (
                [own[-1], Step("Remove the rules that nothing uses any more", after)]
                if is_tidied
                else [own[-1]._replace(text=after)]
            )
        steps += own
        if sum(len(step.text) for step in steps) > _MOST_SHOWN:
            raise Refused(f"the steps have more than {_MOST_SHOWN:,} characters")
    return steps


def _within(snapshot: Snapshot, actions: list[Action]) -> Iterator[Step]:
    draft = Draft(snapshot, actions[0].is_plain)
    draft.trail = trail = list[tuple[str, Draft]]()
    for action in actions:
        known, noted = set(draft.anchors), len(trail)
        with draft.step():
            action.run(draft)
        if len(trail) == noted:
            _note_each_new_rule(draft, action, [name for name in draft.anchors if name not in known])
    if len(trail) * len(snapshot.document.text) > _MOST_SHOWN:
        raise Refused(f"the steps have more than {_MOST_SHOWN:,} characters")
    for what, state in trail:
        yield Step(what, apply_edits(snapshot.document.text, list(state.edits) or render(state)))


def _note_each_new_rule(draft: Draft, action: Action, new: list[str]) -> None:
    """Factoring makes a rule for each prefix. With the later ones written out again, each is a step."""
    bodies = {name: draft.peek(name) for name in new}
    graph = [{new.index(used) for used in rules_in(body) if used in bodies} for body in bodies.values()]
    is_nested = all(min(reach(graph, row), default=len(new)) > index for index, row in enumerate(graph))
    is_a_factoring = action.title.startswith("Left-factor") and len(new) > 1 and is_nested and not draft.is_extended
    for count in range(1, len(new)) if is_a_factoring else ():
        state = draft.frozen()
        for later in reversed(new[count:]):
            body = {later: state.changed.pop(later)}
            del state.anchors[later]
            state.changed = {name: multiplied(own, body) for name, own in state.changed.items()}
        state.trail = draft.trail
        state.note(_factoring(state, new[count - 1]))
    draft.note(
        _factoring(draft, new[-1])
        if is_a_factoring
        else action.title + f", with the new {listed([quoted(name) for name in new])}" * bool(new)
    )


def _factoring(draft: Draft, rest: str) -> str:
    user = next((name for name, body in draft.changed.items() if name != rest and rest in rules_in(body)), rest)
    return f"Left-factor {quoted(user)}: what follows a shared prefix becomes {quoted(rest)}"
