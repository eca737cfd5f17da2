import re
from collections.abc import Iterator
from itertools import compress
from operator import attrgetter

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.syntax.cutting.heads import ANY_NAME, name_of
from grammar_ls.syntax.document import Document
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_MARKS = lazy_pattern(r"""\s\|\s|(?<!\w)(?:"[^"\s]+"|'[^'\s]+')|[\w>)][*+]|[\w>)]\?\s|[\[{] ?[\w<"']|>\s+<""")
#: Running text has these, and a table its rules.
_NO_RULE = lazy_pattern(r"(?i)^\s*[|+]|\b(?:the|is|are|that|which|we|you|should|must)\b(?![\"'>])")


def _skipped_in(document: Document) -> Iterator[Span]:
    """The prose between and below the rules."""
    for definition in compress(document.definitions, map(attrgetter("prose"), document.pieces[1:])):
        yield from map(definition.span, definition.piece.prose)


def marks_of_prose(document: Document) -> Iterator[Finding]:
    """For an editor to fade. They are no faults, so `check` leaves them out."""
    return (Finding("skipped-text", "hint", span, "Skipped as prose") for span in _skipped_in(document))


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    document = snapshot.document
    for span in _skipped_in(document):
        for line in re.compile(r"\S.*").finditer(document.text, *span):
            names = [name_of(word) for word in re.findall(ANY_NAME, re.sub("\"[^\"]*\"|'[^']*'", "", line[0][:400]))]
            known = [name for name in names if name in document.rules and len(name) > 1]
            if known and _MARKS.search(line[0]) and not _NO_RULE.search(line[0]):
                is_missed = snapshot.references.is_used(names[0]) and names[0] not in document.rules
                yield Finding(
                    "skipped-text",
                    "warning" if is_missed else "info",
                    Span(line.start(), line.start() + len(line[0].rstrip())),
                    f"This line is skipped as prose, though it has the rule {quoted(known[0])} and a grammar's marks",
                    advice=f"If it is a rule, it needs {quoted(document.notation.operator)}; else make it a comment.",
                )
                break


CHECK = Check("skipped-text", _find, rests_on_reading=False)
