"""Findings as JSON text. For a large grammar, building and encoding objects would take longer than the analysis."""

import json
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache, lru_cache

from lsprotocol import types

from grammar_ls.checks.model import Finding
from grammar_ls.checks.runner import CHECKS
from grammar_ls.server.client import Client
from grammar_ls.server.documents import Version
from grammar_ls.settings.model import SEVERITIES
from grammar_ls.text.edits import Span

#: Most messages and places outlive an edit.
_REMEMBERED = 5_000


def diagnostic_items(client: Client, version: Version, findings: Iterable[Finding]) -> str:
    """The items of a list, without its brackets."""
    lines, unit = version.snapshot.document.lines, version.unit
    starts, is_ascii = lines.starts, version.text.isascii()
    location = f'{{"location":{{"uri":{json.dumps(version.uri)},'

    def place(span: Span) -> str:
        start, end = span
        below = bisect_right(starts, start)
        if is_ascii and below < len(starts) and end < starts[below]:
            margin = starts[below - 1]
            return _range(below - 1, start - margin, below - 1, end - margin)
        return _range(*lines.position(start, unit), *lines.position(end, unit))

    links, fades, relates = client.links_codes, client.fades_unused, client.shows_related
    parts: list[str] = []
    for finding in findings:
        wording = _wording(finding.code, finding.severity, finding.message, finding.advice, links, fades)
        parts += (",{" if parts else "{", place(finding.span), wording)
        if finding.related and relates:
            separator = ',"relatedInformation":['
            for span, note in finding.related:
                parts += (separator, location, place(span), _note(note))
                separator = ","
            parts.append("]")
        parts.append("}")
    return "".join(parts)


@lru_cache(_REMEMBERED)
def _range(line: int, column: int, end_line: int, end_column: int) -> str:
    start, end = f'{{"line":{line},"character":{column}}}', f'{{"line":{end_line},"character":{end_column}}}'
    return f'"range":{{"start":{start},"end":{end}}}'


@lru_cache(_REMEMBERED)
def _note(message: str) -> str:
    return f'}},"message":{json.dumps(message)}}}'


@lru_cache(_REMEMBERED)
def _wording(code: str, severity: str, message: str, advice: str, links: bool, fades: bool) -> str:
    text = json.dumps(f"{message}\n{advice}" if advice else message)
    members = f',"severity":{SEVERITIES.index(severity) + 1},"code":"{code}","source":"grammar-ls","message":{text}'
    if links:
        members += f',"codeDescription":{{"href":{_page_uri(code)}}}'
    if fades and code in ("unreachable", "skipped-text"):
        members += f',"tags":[{types.DiagnosticTag.Unnecessary.value}]'
    return members


@cache
def _page_uri(code: str) -> str:
    return json.dumps(CHECKS[code].page.as_uri())
