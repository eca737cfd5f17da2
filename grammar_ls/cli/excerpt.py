"""A finding as a compiler prints it: the message, the source line and an underline."""

import unicodedata

from grammar_ls.checks.model import Finding
from grammar_ls.cli.output import painted
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LineIndex
from grammar_ls.text.wording import printable

_WIDEST = 140


def render_finding(path: str, lines: LineIndex, finding: Finding, colour: bool) -> str:
    line, column = lines.position(finding.span.start)
    marks = [(finding.span, "^", next((note.message for note in finding.related if note.span == finding.span), ""))]
    marks += [(note.span, "-", note.message) for note in finding.related if note.span != finding.span]
    marks.sort(key=lambda mark: mark[0].start)
    margin = len(str(lines.line_of(marks[-1][0].start) + 1))
    gutter = painted(" " * margin + " |", "frame", colour)
    first, *evidence = finding.message.split("\n")
    output = [
        painted(f"{finding.severity}[{finding.code}]", finding.severity, colour)
        + painted(f": {first}", "bold", colour),
        f"{' ' * margin}{painted('-->', 'frame', colour)} {printable(path)}:{line + 1}:{column + 1}",
        gutter,
    ]
    shown = (-1, "")
    for span, mark, label in marks:
        number = lines.line_of(span.start)
        text, before, width = _window(lines, span)
        if (number, text) != shown:
            if 0 <= shown[0] < number - 1:
                output.append(painted("...", "frame", colour))
            output.append(f"{painted(f'{number + 1:>{margin}} |', 'frame', colour)} {text}".rstrip())
            shown = (number, text)
        underline = f"{mark * width} {label}".rstrip()
        output.append(
            f"{gutter} {' ' * before}{painted(underline, finding.severity if mark == '^' else 'frame', colour)}"
        )
    output += [f"{' ' * margin} {painted('=', 'frame', colour)} {line}" for line in evidence]
    if finding.advice:
        output.append(
            f"{' ' * margin} {painted('=', 'frame', colour)} {painted('help', 'bold', colour)}: {finding.advice}"
        )
    return "\n".join(output) + "\n"


def _window(lines: LineIndex, span: Span) -> tuple[str, int, int]:
    """The span's first line, cut to fit, with the columns before the span and in it."""
    number, column = lines.position(span.start)
    line_start = lines.starts[number]
    first = 0 if column < _WIDEST - 30 else column - 40
    line = lines.text[line_start + first : line_start + first + _WIDEST + 1].split("\n")[0].split("\r")[0]
    start = column - first
    end = min(span.end - line_start - first, _WIDEST)
    before, inside, after = (
        printable(part.replace("\t", "    "))
        for part in (line[:start], line[start:end], line[max(start, end) : _WIDEST])
    )
    before = "…" * bool(first) + before
    return (
        before + inside + after + "…" * (len(line) > _WIDEST),
        _columns(before),
        max(_columns(inside.rstrip()), 1),
    )


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
