"""The item sets of the LR automaton."""

from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.explore.drawing.automata import MOST_STATES, automaton_svg
from grammar_ls.explore.tables.lr import METHODS
from grammar_ls.explore.views.lr_machine import LrView, has_room_for_lr1, lr_view, too_large
from grammar_ls.explore.views.markup import element, folded
from grammar_ls.explore.views.scene import Scene
from grammar_ls.work.pausing import pause_point

_ITEMS_IN_SIGHT, _MOST_ITEMS, _MOST_CONFLICTS = 12, 40, 5


def states_view(scene: Scene) -> str:
    html = _states(scene, scene.request.method)
    if scene.is_live or not has_room_for_lr1(scene):
        return html
    return html + folded(f"The canonical {METHODS['lr1']} states", _states(scene, "lr1"))


def _states(scene: Scene, method: str) -> str:
    if (view := lr_view(scene, method)) is None:
        return too_large(scene)
    is_small = len(view.automaton.kernels) <= MOST_STATES
    picture = (
        folded("The automaton, drawn", f'<figure tabindex="0">{automaton_svg(view.table)}</figure>') if is_small else ""
    )
    return (
        view.controls() + picture + f'<div class="states">{"".join(_state(view, state) for state in view.shown)}</div>'
    )


def _state(view: LrView, state: int) -> str:
    pause_point()
    scene, conflicts = view.scene, view.conflicts.get(state, [])
    items, size = list(view.table.items(state).items()), len(view.automaton.kernels[state])

    def rows(own: list[tuple[int, int | None]]) -> str:
        return scene.some_of(own, _MOST_ITEMS, lambda item: _item(view, state, *item))

    closure = f'<div class="closure">{rows(items[size:])}</div>' if items[size:] else ""
    parts = [
        f"<h4>State {state}</h4>",
        scene.some_of(conflicts, _MOST_CONFLICTS, lambda conflict: _conflict(view, conflict)),
        rows(items[:size]),
        folded(f"{len(items) - size:,} items of the closure", closure)
        if len(items) - size > _ITEMS_IN_SIGHT
        else closure,
    ]
    attributes = {
        "class": "state" + " troubled" * bool(conflicts),
        "id": f"{view.prefix}state-{state}",
        "tabindex": "-1",
    }
    return element("div", attributes | {"aria-current": "true" * (state == view.current)}, "".join(parts))


def _item(view: LrView, state: int, item: int, tokens: int | None) -> str:
    automaton = view.automaton
    production, dot = automaton.items[item]
    ahead = view.scene.terminals(tokens, 10) if tokens is not None else ""
    if (symbol := automaton.next_symbol[item]) is not None:
        action = f"{'shift' if symbol < 0 else 'go to'} {view.state_link(automaton.moves[state][symbol])}"
    elif production.symbol == view.table.root:
        action, ahead = "accept", ""
    else:
        action, ahead = f"reduce on {ahead}" if ahead else "reduce", ""
    whole = view.item(production, dot) + f", {ahead}" * bool(ahead)
    return f'<div class="item"><div>{whole}</div><div class="action">{action}</div></div>'


def _conflict(view: LrView, conflict: Conflict) -> str:
    kind = f'<span class="warning">{"Reduce" if conflict.rival else "Shift"}/reduce conflict</span>'
    rivals = " or ".join(view.item(one) for one in (conflict.reduction, conflict.rival) if one)
    tokens = view.scene.terminals(conflict.tokens, 6)
    return f'<div class="clash">{kind} on {tokens}: {"shift, or " * (not conflict.rival)}reduce {rivals}</div>'
