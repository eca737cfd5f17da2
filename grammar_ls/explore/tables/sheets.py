"""Each kind of table as a record for programs, and as sheets of text for people."""

from typing import Any, NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.tables.lr import METHODS, LrTable, lr_table, terminals_as_written
from grammar_ls.grammar.model import END, members
from grammar_ls.parsing.branches import production_text, symbol_text

_MOST_CELLS = 3_000_000
#: Each kind, with the method of its LR table.
KINDS = {"sets": "", "ll1": "", "lr0": "lr0", "slr": "slr1", "lalr": "lalr1", "lr1": "lr1"}


class TooManyCells(Exception):
    """The message says what."""


class Sheet(NamedTuple):
    title: str
    #: The first is the head.
    rows: list[list[str]]


class Tables(NamedTuple):
    record: dict[str, Any]
    #: The last is the table proper.
    sheets: list[Sheet]
    conflicts: int = 0


def tables_of(snapshot: Snapshot, kind: str) -> Tables:
    if not KINDS[kind]:
        return _sets(snapshot) if kind == "sets" else _predictive(snapshot)
    if (table := lr_table(snapshot, KINDS[kind])) is None:
        raise TooManyCells(f"the {METHODS[KINDS[kind]]} automaton is larger than the limit")
    return _shift_reduce(table, kind)


def _shown(snapshot: Snapshot, terminal: int) -> str:
    """As in textbooks, `$` is the end of the input, unless that is taken."""
    label = snapshot.view.terminals[~terminal].label
    is_free = terminal == END and all(other.label != "$" for other in snapshot.view.terminals)
    return "$" if is_free else label if label.split() == [label] and label != "ε" else repr(label)


def _set(snapshot: Snapshot, mask: int) -> list[str]:
    return [*dict.fromkeys(_shown(snapshot, terminal) for terminal in snapshot.in_order(mask))]


def _require_room(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise TooManyCells(f"the table has {cells:,} cells, and the limit is {_MOST_CELLS:,}")


def _sets(snapshot: Snapshot) -> Tables:
    rules, rows = {}, [["Rule", "Nullable", "FIRST", "FOLLOW"]]
    sets = [(snapshot.prediction.first[rule], snapshot.follow(rule)) for rule in range(len(snapshot.grammar.names))]
    _require_room(sum(first.bit_count() + follow.bit_count() for first, follow in sets))
    for name, is_nullable, (first, follow) in zip(snapshot.grammar.names, snapshot.nullable, sets, strict=False):
        rules[name] = {
            "nullable": is_nullable,
            "first": snapshot.label_set(first),
            "follow": snapshot.label_set(follow),
        }
        shown = ([*_set(snapshot, first), *["ε"] * is_nullable], _set(snapshot, follow))
        rows.append([name, "yes" if is_nullable else "no", *map(" ".join, shown)])
    return Tables({"kind": "sets", "rules": rules}, [Sheet("FIRST and FOLLOW", rows)])


def _predictive(snapshot: Snapshot) -> Tables:
    view, grammar = snapshot.view, snapshot.grammar
    symbols = [one for rule, own in enumerate(grammar.helpers_of) for one in (rule, *own) if view.is_syntax[one]]
    tokens = dict(grammar.stand_ins.values())
    terminals = terminals_as_written(
        [[tuple(map(tokens.get, rhs, rhs)) for rhs in view.productions[one]] for one in symbols]
    )
    _require_room(len(symbols) * len(terminals))
    rows, records, conflicts = [["", *(_shown(snapshot, one) for one in terminals)]], [], 0
    for symbol in symbols:
        cells: dict[int, list[str]] = {}
        for rhs in view.productions[symbol]:
            for terminal in members(snapshot.prediction.predict(symbol, rhs)):
                cells.setdefault(terminal, []).append(production_text(snapshot, symbol, rhs))
        conflicts += snapshot.prediction.conflicts.get(symbol, 0).bit_count()
        name = symbol_text(snapshot, symbol)
        rows.append([name, *(" ‖ ".join(cells.get(one, ())) for one in terminals)])
        own = {view.terminals[~one].label: cells[one] for one in terminals if one in cells}
        records.append({"rule": grammar.names[grammar.owners[symbol]], "symbol": name, "cells": own})
    record = {"kind": "ll1", "terminals": snapshot.labels(terminals), "rows": records, "conflicts": conflicts}
    return Tables(record, [Sheet("LL(1) table", rows)], conflicts)


def _shift_reduce(table: LrTable, kind: str) -> Tables:
    snapshot, automaton, title = table.snapshot, table.automaton, METHODS[table.method]
    rules = range(table.root)
    _require_room(len(automaton.moves) * (len(table.terminals) + len(rules)))
    productions = {one: number for one, number in table.numbers.items() if one.symbol != table.root}
    items, records = [["State", "Item", "Lookahead"]], []
    rows = [["State", *(_shown(snapshot, one) for one in table.terminals), *map(table.symbol, rules)]]
    for state, moves in enumerate(automaton.moves):
        own = table.items(state)
        _require_room(len(items) + len(own))
        cells = {one: [*map(table.action_text, table.cell(state, one).actions)] for one in table.terminals}
        rows.append([str(state), *map("/".join, cells.values()), *(str(moves.get(rule, "")) for rule in rules)])
        for index, (item, tokens) in enumerate(own.items()):
            items.append(
                ["" if index else str(state), table.text(*automaton.items[item]), " ".join(_set(snapshot, tokens or 0))]
            )
        records.append(
            {
                "number": state,
                "items": [_item_record(table, item, tokens) for item, tokens in own.items()],
                "actions": {table.symbol(one): texts for one, texts in cells.items() if texts},
                "gotos": {table.symbol(symbol): target for symbol, target in moves.items() if symbol >= 0},
            }
        )
    conflicts = sum(map(int.bit_count, table.open_tokens.values()))
    numbered = [["", "Production"], *([str(number), table.text(one)] for one, number in productions.items())]
    shapes = [
        {"number": n, "rule": table.symbol(one.symbol), "body": [*map(table.symbol, one.rhs)]}
        for one, n in productions.items()
    ]
    sheets = [
        Sheet("Productions", numbered),
        Sheet(f"{title} states", [row[: 2 + (kind != "lr0")] for row in items]),
        Sheet(f"{title} table", rows),
    ]
    return Tables({"kind": kind, "productions": shapes, "states": records, "conflicts": conflicts}, sheets, conflicts)


def _item_record(table: LrTable, item: int, tokens: int | None) -> dict[str, Any]:
    production, dot = table.automaton.items[item]
    return {
        "rule": table.symbol(production.symbol),
        "body": [*map(table.symbol, production.rhs)],
        "dot": dot,
        "lookahead": None if tokens is None else table.snapshot.label_set(tokens),
    }
