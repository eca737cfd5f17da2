"""The item sets of the LR automaton."""

from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.explore.views.lr_machine import TOO_LARGE, Machine, machine_of
from grammar_ls.explore.views.markup import element, folded
from grammar_ls.explore.views.scene import Scene
from grammar_ls.work.pausing import pause_point

_ITEMS_IN_SIGHT, _MOST_ITEMS, _MOST_CONFLICTS = 12, 40, 5


def states_view(scene: Scene) -> str:
    if (machine := machine_of(scene, scene.request.method)) is None:
        return TOO_LARGE
    return (
        machine.controls() + f'<div class="states">{"".join(_state(machine, state) for state in machine.shown)}</div>'
    )


def _state(machine: Machine, state: int) -> str:
    pause_point()
    kernel, conflicts = machine.automaton.kernels[state], machine.conflicts.get(state, [])
    added = machine.automaton.closure(kernel)[len(kernel) :]
    closure = f'<div class="closure">{_items(machine, state, added)}</div>' * bool(added)
    parts = [
        f"<h4>State {state}</h4>",
        *(_conflict(machine, conflict) for conflict in conflicts[:_MOST_CONFLICTS]),
        f'<p class="warning">and {len(conflicts) - _MOST_CONFLICTS:,} more</p>' * (len(conflicts) > _MOST_CONFLICTS),
        _items(machine, state, list(kernel)),
        folded(f"{len(added):,} items of the closure", closure) if len(added) > _ITEMS_IN_SIGHT else closure,
    ]
    style = "state" + " troubled" * bool(conflicts)
    return element("div", {"class": style, "id": f"state-{state}", "tabindex": "-1"}, "".join(parts))


def _items(machine: Machine, state: int, items: list[int]) -> str:
    automaton = machine.automaton

    def row(item: int) -> str:
        production, dot = automaton.items[item]
        if (symbol := automaton.next_symbol[item]) is not None:
            action = f"{'shift' if symbol < 0 else 'go to'} {machine.state_link(automaton.moves[state][symbol])}"
        elif production.symbol == automaton.grammar.root:
            action = "accept"
        elif machine.method == "lr0":
            action = "reduce"
        else:
            action = f"reduce on {machine.scene.terminals(machine.lookahead(state, production), 10)}"
        return f'<p class="item"><span>{machine.item(production, dot)}</span><span class="action">{action}</span></p>'

    more = len(items) - _MOST_ITEMS
    return "".join(map(row, items[:_MOST_ITEMS])) + f'<p class="faint">and {more:,} more</p>' * (more > 0)


def _conflict(machine: Machine, conflict: Conflict) -> str:
    kind = f'<span class="warning">{"Reduce" if conflict.rival else "Shift"}/reduce conflict</span>'
    rivals = " or ".join(machine.item(one) for one in (conflict.reduction, conflict.rival) if one)
    tokens = machine.scene.terminals(conflict.tokens, 6)
    return f'<p class="clash">{kind} on {tokens}: {"shift, or " * (not conflict.rival)}reduce {rivals}</p>'
