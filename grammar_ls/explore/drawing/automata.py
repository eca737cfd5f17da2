"""A small LR automaton, drawn as in textbooks: each state where it is first reached, and other moves as stubs."""

from html import escape

from grammar_ls.explore.drawing.labels import label
from grammar_ls.explore.tables.lr import LrTable

_CHARACTER_WIDTH, _LINE, _PADDING, _GAP = 7.3, 15, 6, 12
MOST_STATES = 40
_MOST_LINES = 14


def automaton_svg(table: LrTable) -> str:
    return _Drawing(table).svg()


class _Drawing:
    def __init__(self, table: LrTable) -> None:
        self.table = table
        self.moves = table.automaton.moves
        self.parents, self.depths = {0: -1}, {0: 0}
        for state, own in enumerate(self.moves):
            for target in own.values():
                self.parents.setdefault(target, state)
                self.depths.setdefault(target, self.depths[state] + 1)
        self.lines = [self._lines(state) for state in range(len(self.moves))]
        self.lefts = [2.0]
        for depth in range(max(self.depths.values()) + 1):
            column = [state for state, own in self.depths.items() if own == depth]
            labels = [len(self._symbol(symbol)) for state in column for symbol in self.moves[state]]
            self.lefts.append(
                self.lefts[-1] + max(map(self._width, column)) + max(labels, default=0) * _CHARACTER_WIDTH + 62
            )
        self.shapes: list[str] = []

    def _symbol(self, symbol: int) -> str:
        return label(self.table.symbol(symbol), 16)

    def _lines(self, state: int) -> list[str]:
        table, lines = self.table, []
        for item, tokens in table.items(state).items():
            ahead = f", {'/'.join(table.snapshot.label_set(tokens))}" if tokens and table.method == "lr1" else ""
            lines.append(label(table.text(*table.automaton.items[item]) + ahead, 48))
        return [f"State {state}", *lines[:_MOST_LINES], *["…"] * (len(lines) > _MOST_LINES)]

    def _width(self, state: int) -> float:
        return max(map(len, self.lines[state])) * _CHARACTER_WIDTH + 2 * _PADDING

    def _place(self, state: int, top: float) -> float:
        """With the states that are first reached from it. Returns their foot."""
        left = self.lefts[self.depths[state]]
        right, height = left + self._width(state), len(self.lines[state]) * _LINE + _PADDING
        beyond = self.lefts[self.depths[state] + 1]
        trunk = right + 10
        style = ' class="marked"' * (state in self.table.open_tokens)
        texts = (
            f'<text x="{left + _PADDING:g}" y="{top + _LINE * number:g}">{escape(line)}</text>'
            for number, line in enumerate(self.lines[state], 1)
        )
        box = f'<rect x="{left:g}" y="{top:g}" width="{right - left:g}" height="{height}" rx="4"/>'
        self.shapes.append(f"<g{style}>{box}{''.join(texts)}</g>")
        y = top
        for symbol, target in self.moves[state].items():
            is_new = self.parents[target] == state and target != state
            end = beyond - (0 if is_new else 24)
            self.shapes.append(f'<path d="M{right:g} {top + 14:g}H{trunk:g}V{y + 14:g}H{end:g}m-6 -4l6 4l-6 4"/>')
            self.shapes.append(
                f'<text x="{trunk + 5:g}" y="{y + 10:g}" class="move">{escape(self._symbol(symbol))}</text>'
            )
            if not is_new:
                self.shapes.append(f'<text x="{end + 3:g}" y="{y + 18:g}" class="target">{target}</text>')
            y = self._place(target, y) + _GAP if is_new else y + _LINE + 5
        return max(y - _GAP, top + height)

    def svg(self) -> str:
        width, height = round(self.lefts[-1]), round(self._place(0, 2) + _GAP + 4)
        size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}" style="--width:{width}px"'
        return f'<svg class="automaton" role="img" aria-label="The automaton" {size}>{"".join(self.shapes)}</svg>'
