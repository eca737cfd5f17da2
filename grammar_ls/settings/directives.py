"""Settings and suppressions written in a grammar's comments."""

import re
from dataclasses import dataclass, field
from typing import Any

from grammar_ls.settings.examples import Example, read_examples
from grammar_ls.settings.model import CODES, BadSetting, read_codes, validate
from grammar_ls.syntax.document import Document
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

MARK = "grammar-ls:"
_DIRECTIVE = lazy_pattern(rf"{MARK}(.*?)(?=\*/|\*\)|-->|[\r\n]|$)")
_VALUE = r"""(?:!?<[^<>]*>|"[^"]*"|[^\s,]+)"""
_ITEM = lazy_pattern(
    rf"(?P<key>[\w-]+)\s*=\s*(?P<value>{_VALUE}(?:\s*,\s*{_VALUE})*)"
    rf"|ignore\b(?P<codes>(?:\s+[\w-]+(?:\s*,\s*[\w-]+|\s+(?:{'|'.join(CODES)})\b)*+(?!\s*=))?)"
    r"|(?P<reason>(?:--|[(#:;—]).*)|\S+"
)


@dataclass
class Directives:
    overrides: dict[str, Any] = field(default_factory=dict)
    #: The codes that each rule ignores.
    suppressed: dict[str, set[str]] = field(default_factory=dict)
    #: Each key with the span of its value.
    values: list[tuple[str, Span]] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    problems: list[tuple[Span, str]] = field(default_factory=list)


def read_directives(document: Document) -> Directives:
    directives = Directives()
    if MARK not in document.text:
        return directives
    for comment in document.comments:
        for line in _DIRECTIVE.finditer(document.text, *comment):
            # A comment that merely mentions the tool is no directive.
            if re.match(r"\s*(?:ignore\b|[\w-]+\s*=)", line[1]):
                _read_line(document, Span(*line.span(1)), comment.start, directives)
            for found in read_examples(document, line.start(1), comment):
                if isinstance(found, Example):
                    directives.examples.append(found)
                else:
                    directives.problems.append(found)
    return directives


def _read_line(document: Document, line: Span, comment_start: int, directives: Directives) -> None:
    for item in _ITEM.finditer(document.text, *line):
        span = Span(*item.span())
        if item["key"]:
            _read_setting(item["key"], item["value"], span, directives)
            directives.values.append((item["key"], Span(*item.span("value"))))
        elif item["codes"] is not None:
            try:
                codes = read_codes(",".join(item["codes"].replace(",", " ").split())) or CODES
            except BadSetting as error:
                directives.problems.append((span, f"Nothing is ignored here: {error}"))
                continue
            if definition := document.definition_from(comment_start):
                directives.suppressed.setdefault(definition.name, set()).update(codes)
        elif not item["reason"] and "=" in item[0]:
            directives.problems.append((span, f"Expected a value after {quoted(item[0])}"))


def _read_setting(key: str, value: str, span: Span, directives: Directives) -> None:
    values, messages = validate({key: value.strip('"') if "," not in value else value})
    directives.problems += [(span, message) for message in messages]
    for name, new in values.items():
        old = directives.overrides.get(name)
        if name in ("tokens", "ignore") and old:
            new = old + new
        directives.overrides[name] = old | new if name == "severity" and old else new
