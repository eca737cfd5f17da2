"""The ACTION and GOTO table."""

from collections.abc import Iterable

from grammar_ls.analysis.lr.states import Production
from grammar_ls.explore.views.lr_machine import METHODS, TOO_LARGE, Machine, machine_of
from grammar_ls.explore.views.markup import code, column_heads, element, folded, header, note, table
from grammar_ls.explore.views.scene import Scene
from grammar_ls.work.pausing import pause_point

_MOST_COLUMNS, _MOST_LISTED = 150, 10


def table_view(scene: Scene) -> str:
    if scene.is_live:
        return _view(scene, scene.request.method)
    return "".join(folded(title, _view(scene, key), is_open=key == "lalr1") for key, title in METHODS.items())


def _view(scene: Scene, method: str) -> str:
    if (machine := machine_of(scene, method)) is None:
        return TOO_LARGE
    return machine.controls() + (_Table(machine).html() if machine.shown else "")


class _Table:
    def __init__(self, machine: Machine) -> None:
        self.machine, self.automaton = machine, machine.automaton
        productions = dict.fromkeys(production for production, _ in self.automaton.items)
        #: In the order of the file, from 1, as textbooks count them.
        self.numbers = {production: number for number, production in enumerate(productions, 1)}

    def html(self) -> str:
        machine, automaton, snapshot = self.machine, self.automaton, self.machine.scene.snapshot
        used, reduced = 0, set()
        for state in machine.shown:
            used |= automaton.shifts[state]
            for production in automaton.reductions[state]:
                used |= machine.lookahead(state, production)
                reduced.add(production)
        terminals = snapshot.in_order(used)
        gotos = sorted({symbol for state in machine.shown for symbol in automaton.moves[state] if symbol >= 0})
        is_grid = len(terminals) + len(gotos) <= _MOST_COLUMNS
        key = "s: shift and go to that state; r: reduce by that production; acc: accept."
        key += " A grey cell is a conflict that the file settles." * any(
            machine.contested.get(state, 0) != machine.open_tokens(state) for state in machine.shown
        )
        body = self.grid(terminals, gotos) if is_grid else self.listing()
        return note(key) + body + self.legend(one for one in reduced if one.symbol != automaton.grammar.root)

    def reduction(self, production: Production) -> str:
        if production.symbol == self.automaton.grammar.root:
            return "acc"
        return self.machine.rule_link(production, f"r{self.numbers[production]}")

    def grid(self, terminals: list[int], gotos: list[int]) -> str:
        machine = self.machine

        def row(state: int) -> str:
            pause_point()
            moves, unsettled, contested = (
                self.automaton.moves[state],
                machine.open_tokens(state),
                machine.contested.get(state, 0),
            )
            reductions = [
                (self.reduction(one), machine.lookahead(state, one)) for one in self.automaton.reductions[state]
            ]
            cells = []
            for terminal in terminals:
                actions = [machine.state_link(moves[terminal], "s")] if terminal in moves else []
                actions += [html for html, tokens in reductions if tokens >> ~terminal & 1]
                style = "conflict" if unsettled >> ~terminal & 1 else "settled" * (contested >> ~terminal & 1)
                cells.append(element("td", {"class": style, "title": style}, "<br>".join(actions)))
            cells += [
                f'<td class="goto">{machine.state_link(moves[one]) if one in moves else ""}</td>' for one in gotos
            ]
            return f"<tr><th>{machine.state_link(state)}</th>{''.join(cells)}</tr>"

        labels = [machine.symbol(symbol) for symbol in (*terminals, *gotos)]
        head = f"<tr><td></td>{column_heads(labels, sum(map(len, labels)) > 40)}</tr>"
        return table("grid actions", "LR table", head, map(row, machine.shown))

    def listing(self) -> str:
        """Where the symbols are too many for columns."""
        machine, scene = self.machine, self.machine.scene

        def moves(state: int, are_shifts: bool) -> str:
            own = [(symbol, to) for symbol, to in self.automaton.moves[state].items() if (symbol < 0) == are_shifts]
            shown = [
                f"{code(machine.symbol(symbol))}&nbsp;{machine.state_link(to, 's' * are_shifts)}"
                for symbol, to in own[:_MOST_LISTED]
            ]
            return ", ".join(shown) + f" and {len(own) - len(shown):,} more" * (len(own) > len(shown))

        def row(state: int) -> str:
            pause_point()
            actions = [moves(state, are_shifts=True)]
            for one in self.automaton.reductions[state][:_MOST_LISTED]:
                actions.append(
                    f"{self.reduction(one)} on {scene.terminals(machine.lookahead(state, one), _MOST_LISTED)}"
                )
            if tokens := machine.open_tokens(state):
                actions.append(f'<span class="warning">Conflict</span> on {scene.terminals(tokens, _MOST_LISTED)}')
            cell = element("td", {"class": "conflict" * bool(tokens)}, "<br>".join(filter(None, actions)))
            return f"<tr><th>{machine.state_link(state)}</th>{cell}<td>{moves(state, are_shifts=False)}</td></tr>"

        return table("list", "LR table", header("State", "ACTION", "GOTO"), map(row, machine.shown))

    def legend(self, productions: Iterable[Production]) -> str:
        ordered = sorted(productions, key=self.numbers.__getitem__)
        items = "".join(f'<li value="{self.numbers[one]}">{self.machine.item(one)}</li>' for one in ordered)
        return f'<ol class="productions">{items}</ol>'
