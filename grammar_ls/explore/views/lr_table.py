"""The ACTION and GOTO table."""

from collections.abc import Iterable

from grammar_ls.analysis.lr.states import Production
from grammar_ls.explore.tables.lr import METHODS
from grammar_ls.explore.views.lr_machine import LrView, has_room_for_lr1, lr_view, too_large
from grammar_ls.explore.views.markup import code, column_heads, element, folded, header, note, table
from grammar_ls.explore.views.scene import Scene
from grammar_ls.work.pausing import pause_point

_MOST_COLUMNS, _MOST_LISTED = 150, 10


def table_view(scene: Scene) -> str:
    if scene.is_live:
        return _view(scene, scene.request.method)
    methods = [key for key in METHODS if key != "lr1" or has_room_for_lr1(scene)]
    return "".join(folded(METHODS[key], _view(scene, key), is_open=key == "lalr1") for key in methods)


def _view(scene: Scene, method: str) -> str:
    if (view := lr_view(scene, method)) is None:
        return too_large(scene)
    return view.controls() + (_Grid(view).html() if view.shown else "")


class _Grid:
    def __init__(self, view: LrView) -> None:
        self.view, self.table, self.automaton = view, view.table, view.automaton

    def html(self) -> str:
        view, automaton = self.view, self.automaton
        used, reduced = 0, set()
        for state in view.shown:
            used |= automaton.shifts[state]
            for production in automaton.reductions[state]:
                used |= automaton.lookaheads[state, production]
                reduced.add(production)
        terminals = [terminal for terminal in self.table.terminals if used >> ~terminal & 1]
        gotos = sorted({symbol for state in view.shown for symbol in automaton.moves[state] if symbol >= 0})
        key = "s: shift and go to that state; r: reduce by that production; acc: accept."
        key += " In a grey cell, precedence has struck out the loser." * bool(self.table.actions.lost)
        body = self.grid(terminals, gotos) if len(terminals) + len(gotos) <= _MOST_COLUMNS else self.listing()
        return note(key) + body + self.legend(one for one in reduced if one.symbol != self.table.root)

    def action(self, action: int | Production) -> str:
        if isinstance(action, int):
            return self.view.state_link(action, "s")
        return self.view.rule_link(action, self.table.action_text(action))

    def row(self, state: int, html: str) -> str:
        pause_point()
        current = {"aria-current": "true" * (state == self.view.current)}
        return element("tr", current, f"<th>{self.view.state_link(state)}</th>{html}")

    def cell(self, state: int, terminal: int) -> str:
        actions, losers = self.table.cell(state, terminal)
        style = "conflict" if len(actions) > 1 else "settled" * bool(losers)
        lines = [*map(self.action, actions), *(f"<s>{self.table.action_text(one)}</s>" for one in losers)]
        return element("td", {"class": style, "title": style}, "<br>".join(lines))

    def grid(self, terminals: list[int], gotos: list[int]) -> str:
        def row(state: int) -> str:
            moves = self.automaton.moves[state]
            targets = (self.view.state_link(moves[one]) if one in moves else "" for one in gotos)
            cells = [
                *(self.cell(state, one) for one in terminals),
                *(f'<td class="goto">{one}</td>' for one in targets),
            ]
            return self.row(state, "".join(cells))

        labels = [self.table.symbol(symbol) for symbol in (*terminals, *gotos)]
        head = f"<tr><td></td>{column_heads(labels, sum(map(len, labels)) > 40)}</tr>"
        return table("grid actions", "LR table", head, map(row, self.view.shown))

    def listing(self) -> str:
        """Where the symbols are too many for columns."""
        view, scene, actions = self.view, self.view.scene, self.table.actions

        def moves(state: int, are_shifts: bool) -> str:
            own = [move for move in actions.moves(state).items() if (move[0] < 0) == are_shifts]
            prefix = "s" * are_shifts
            return scene.some_of(
                own,
                _MOST_LISTED,
                lambda move: f"{code(self.table.symbol(move[0]))}&nbsp;{view.state_link(move[1], prefix)} ",
            )

        def row(state: int) -> str:
            def reduction(one: Production) -> str:
                return (
                    f"<div>{self.action(one)} on {scene.terminals(actions.lookahead(state, one), _MOST_LISTED)}</div>"
                )

            html = moves(state, are_shifts=True) + scene.some_of(
                self.automaton.reductions[state], _MOST_LISTED, reduction
            )
            if tokens := self.table.open_tokens.get(state):
                html += f'<div><span class="warning">Conflict</span> on {scene.terminals(tokens, _MOST_LISTED)}</div>'
            cell = element("td", {"class": "conflict" * bool(tokens)}, html)
            return self.row(state, f"{cell}<td>{moves(state, are_shifts=False)}</td>")

        return table("list", "LR table", header("State", "ACTION", "GOTO"), map(row, view.shown))

    def legend(self, productions: Iterable[Production]) -> str:
        numbers = self.table.numbers
        ordered = sorted(productions, key=numbers.__getitem__)
        items = "".join(f'<li value="{numbers[one]}">{self.view.item(one)}</li>' for one in ordered)
        return f'<ol class="productions">{items}</ol>'
