"""The LL(1) table, in the fullest of three forms that stays readable."""

from collections.abc import Sequence

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.views.markup import code, column_heads, element, header, note, table, text
from grammar_ls.explore.views.scene import Scene
from grammar_ls.parsing.branches import symbol_text
from grammar_ls.work.pausing import pause_point

_RULES_ON_A_PAGE = 60
_MOST_COLUMNS, _MOST_CELLS, _MOST_ALTERNATIVES = 90, 60_000, 120
_CHARACTER_WIDTH, _PADDING = 7.5, 14
_CONFLICT = ' class="conflict" title="conflict"'


def choices_of(snapshot: Snapshot, rule: int, only_real: bool = False) -> list[int]:
    """The rule and its groups, options and repetitions. With `only_real`, those with several alternatives."""
    view, symbols = snapshot.view, (rule, *snapshot.grammar.helpers_of[rule])
    return [symbol for symbol in symbols if view.is_syntax[symbol] and len(view.productions[symbol]) > only_real]


def ll_view(scene: Scene) -> str:
    snapshot = scene.snapshot
    rules, pager = scene.paged_rules(
        [rule for rule in scene.rules() if snapshot.view.is_syntax[rule]], _RULES_ON_A_PAGE
    )
    if not rules:
        return pager
    predicts = {symbol: _predicts(snapshot, symbol) for rule in rules for symbol in choices_of(snapshot, rule)}
    used = 0
    for mask in (mask for masks in predicts.values() for mask in masks):
        used |= mask
    columns = snapshot.in_order(used)
    if len(columns) > _MOST_COLUMNS or len(columns) * sum(map(len, predicts.values())) > _MOST_CELLS:
        hint = f"{len(columns):,} terminals are too many for columns, so the choices are listed."
        real = [symbol for symbol, masks in predicts.items() if len(masks) > 1]
        return pager + note(hint + " Filter the rules for a grid." * scene.is_live) + listed_table(scene, real)
    return pager + (_textbook_table(scene, predicts, columns) or _dotted_table(scene, predicts, columns))


def _predicts(snapshot: Snapshot, symbol: int) -> list[int]:
    pause_point()
    return [snapshot.prediction.predict(symbol, rhs) for rhs in snapshot.view.productions[symbol]]


def _alternative(snapshot: Snapshot, symbol: int, index: int) -> str:
    rhs = snapshot.view.productions[symbol][index]
    return " ".join(symbol_text(snapshot, item) for item in rhs[:12]) + " …" * (len(rhs) > 12) or "ε"


def _head(scene: Scene, symbol: int) -> str:
    grammar = scene.snapshot.grammar
    name = grammar.names[grammar.owners[symbol]]
    if grammar.is_rule(symbol):
        return scene.link(name)
    return f"{scene.link(name, grammar.helper_span(symbol).start)} {code(symbol_text(scene.snapshot, symbol))}"


def _clashes(snapshot: Snapshot, symbol: int, terminal: int) -> bool:
    return bool(snapshot.prediction.conflicts.get(symbol, 0) >> ~terminal & 1)


def _textbook_table(scene: Scene, predicts: dict[int, list[int]], columns: list[int]) -> str | None:
    """Each cell has its alternatives. None if that would be much wider than the pane."""
    snapshot = scene.snapshot
    cells = {
        (symbol, terminal): [
            _alternative(snapshot, symbol, index) for index, mask in enumerate(masks) if mask >> ~terminal & 1
        ]
        for terminal in columns
        for symbol, masks in predicts.items()
    }
    widths = (max([3, *(len(one) for symbol in predicts for one in cells[symbol, terminal])]) for terminal in columns)
    if sum(width * _CHARACTER_WIDTH + _PADDING for width in widths) > scene.request.width - 80:
        return None

    def cell(symbol: int, terminal: int) -> str:
        content = "<br>".join(map(text, cells[symbol, terminal]))
        return f"<td{_CONFLICT * _clashes(snapshot, symbol, terminal)}>{content}</td>"

    rows = (
        scene.row(symbol, f"<th>{_head(scene, symbol)}</th>{''.join(cell(symbol, one) for one in columns)}")
        for symbol in predicts
    )
    return table("grid", "LL(1) table", f"<tr><td></td>{column_heads(snapshot.labels(columns), False)}</tr>", rows)


def _dotted_table(scene: Scene, predicts: dict[int, list[int]], columns: list[int]) -> str:
    """Each alternative has a row, with a dot under each terminal that chooses it."""
    snapshot = scene.snapshot

    def cell(symbol: int, terminal: int) -> str:
        return f"<td{_CONFLICT}>✕</td>" if _clashes(snapshot, symbol, terminal) else "<td>●</td>"

    def rows(symbol: int) -> str:
        lines = [scene.row(symbol, f'<th>{_head(scene, symbol)}</th><td colspan="{len(columns)}"></td>', "choice")]
        for index, mask in enumerate(predicts[symbol]):
            alternative = _alternative(snapshot, symbol, index)
            cells = "".join(cell(symbol, one) if mask >> ~one & 1 else "<td></td>" for one in columns)
            lines.append(f"<tr>{element('th', {'title': alternative}, '→ ' + text(alternative))}{cells}</tr>")
        return "".join(lines)

    key = note("● the terminal chooses this alternative; ✕ it chooses another too, which is a conflict.")
    head = f"<tr><td></td>{column_heads(snapshot.labels(columns), True)}</tr>"
    return key + table("grid dotted", "LL(1) table", head, map(rows, predicts))


def listed_table(scene: Scene, symbols: Sequence[int]) -> str:
    """For each alternative, the terminals that choose it."""
    snapshot, most = scene.snapshot, 40 if len(symbols) < 30 else 8

    def rows(symbol: int) -> str:
        masks = _predicts(snapshot, symbol)
        lines = [scene.row(symbol, f'<th colspan="3">{_head(scene, symbol)}</th>', "choice")]
        for index, tokens in enumerate(masks[:_MOST_ALTERNATIVES]):
            clash = tokens & snapshot.prediction.conflicts.get(symbol, 0)
            marked = f"<td{_CONFLICT}>{scene.terminals(clash, most)}</td>" if clash else "<td></td>"
            alone = scene.terminals(tokens & ~clash, most) if tokens != clash else ""
            lines.append(f"<tr><td>→ {text(_alternative(snapshot, symbol, index))}</td><td>{alone}</td>{marked}</tr>")
        more = len(masks) - _MOST_ALTERNATIVES
        return "".join(lines) + f'<tr><td colspan="3">and {more:,} more</td></tr>' * (more > 0)

    return table(
        "list choices", "LL(1) table", header("Alternative", "Chosen on", "In conflict on"), map(rows, symbols)
    )
