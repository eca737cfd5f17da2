"""A finding as plain data, with the fields that are public."""

from typing import Any

from grammar_ls.checks.model import Finding
from grammar_ls.parsing.branches import as_json
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LineIndex

Record = dict[str, Any]


def finding_record(path: str, lines: LineIndex, finding: Finding) -> Record:
    def range_of(span: Span) -> Record:
        positions = (lines.position(offset) for offset in span)
        return {
            key: {"line": line + 1, "column": column + 1}
            for key, (line, column) in zip(("start", "end"), positions, strict=True)
        }

    return {
        "path": path,
        "code": finding.code,
        "severity": finding.severity,
        "rule": finding.rule,
        "message": finding.message,
        "help": finding.advice or None,
        "range": range_of(finding.span),
        "related": [{"range": range_of(note.span), "message": note.message} for note in finding.related],
        "tokens": list(finding.tokens),
        "example": None if finding.example is None else list(finding.example),
        "verdict": finding.verdict,
        "trees": list(map(as_json, finding.trees())) if finding.code == "ambiguity" else None,
    }
