"""Sheets as text, Markdown, LaTeX and CSV. A terminal stays text in each."""

import csv
import io
import re
from collections.abc import Callable
from unicodedata import combining, east_asian_width

from grammar_ls.explore.tables.sheets import Sheet
from grammar_ls.text.wording import printable

_IN_LATEX = {
    **{mark: f"\\{mark}" for mark in "#$%&_{}"},
    **{mark: f"\\text{name}{{}}" for mark, name in (("\\", "backslash"), ("~", "asciitilde"), ("^", "asciicircum"))},
    **{mark: f"\\text{name}{{}}" for mark, name in (("<", "less"), (">", "greater"), ("|", "bar"))},
    # A row that starts with `[` or `*` would be an argument of the line break. The others form ligatures.
    **{mark: f"{{{mark}}}" for mark in "[]*-`'"},
    '"': r"\texttt{\char34}",
    "ε": r"$\varepsilon$",
    "→": r"$\to$",
    "•": r"$\bullet$",
    "‖": r"$\Vert$",
    "…": r"\dots{}",
}


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(2 if east_asian_width(c) in "WF" else not combining(c) for c in text)


def _as_text(sheet: Sheet) -> str:
    rows = [list(map(printable, row)) for row in sheet.rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["─" * width for width in widths])
    lines = (
        "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)) for row in rows
    )
    return "\n".join([sheet.title, "", *map(str.rstrip, lines)])


def _as_markdown(sheet: Sheet) -> str:
    def line(row: list[str]) -> str:
        cells = (re.sub(r"[\\`*_\[\]<>&~|$]", r"\\\g<0>", printable(cell)) for cell in row)
        return f"| {' | '.join(cells)} |"

    head, *rows = sheet.rows
    return "\n".join([f"**{sheet.title}**", "", line(head), "|" + "---|" * len(head), *map(line, rows)])


def _as_latex(sheet: Sheet) -> str:
    head, *rows = (
        " & ".join(printable(cell).translate(str.maketrans(_IN_LATEX)) for cell in row) + r" \\" for row in sheet.rows
    )
    columns = "l|" + "l" * (len(sheet.rows[0]) - 1)
    return "\n".join([f"% {sheet.title}", rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *rows, r"\end{tabular}"])


def _as_csv(sheet: Sheet) -> str:
    """A spreadsheet takes a cell that starts with an apostrophe for text."""
    output = io.StringIO()
    rows = (
        [("'" if re.match(r"\s*[=+\-@＝＋－＠]", cell) else "") + printable(cell) for cell in row] for row in sheet.rows
    )
    csv.writer(output, lineterminator="\n").writerows(rows)
    return output.getvalue().removesuffix("\n")


FORMATS: dict[str, Callable[[Sheet], str]] = {
    "text": _as_text,
    "markdown": _as_markdown,
    "latex": _as_latex,
    "csv": _as_csv,
}


def written(sheets: list[Sheet], name: str) -> str:
    return "\n\n".join(map(FORMATS[name], sheets))
