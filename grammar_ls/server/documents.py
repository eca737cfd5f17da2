"""The text of the open files. Each version is immutable, so work on one can go on in another thread."""

import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from lsprotocol import types
from pygls.uris import to_fs_path

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.checks.moved_findings import as_only_shown, carried_over, in_edited_text
from grammar_ls.checks.parts import configuration_of_part
from grammar_ls.checks.runner import CHECKS, codes_that_need_the_automaton, find_all, run_check
from grammar_ls.syntax.notations.catalogue import DIALECTS
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import ColumnUnit, LineIndex
from grammar_ls.work.pausing import pause_point, pausing

#: In a larger grammar, a finding's costly evidence waits until the user hovers over it.
_MOST_RULES_IN_FULL = 300
#: In a longer text, rules keep their numbers when one comes or goes.
_LONGEST_NUMBERED_ANEW, _SPARE_NUMBERS = 20_000, 64
#: The number of a version that the editor does not have open.
ON_DISK = -(2**31)


_SUFFIX_OF_LANGUAGE = {name: dialect.other_suffixes[0] for name, dialect in DIALECTS.items() if dialect.other_suffixes}


def path_of(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path) if path and "\0" not in path else None


def suffix_of(uri: str, language: str = "") -> str:
    if language in DIALECTS and DIALECTS[language].suffix:
        return DIALECTS[language].suffix
    try:
        suffix = PurePosixPath(unquote(urlsplit(uri).path)).suffix.lower()
    except ValueError:
        suffix = ""
    return suffix or _SUFFIX_OF_LANGUAGE.get(language, f".{language}")


@dataclass
class _Latest:
    """The newest snapshot of a file, which all its versions share so that none keeps another alive."""

    snapshot: Snapshot | None = None
    #: The last one that was analysed, with its findings.
    analysed: tuple[list[Finding], Snapshot] | None = None
    #: Of those findings, the ones that need the LR automaton, and the text that they were found in.
    slow: tuple[list[Finding], str] | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)
    #: The same for the further grammars of a Markdown file, by their numbers.
    of_parts: dict[int, "_Latest"] = field(default_factory=dict)


class Version:
    def __init__(
        self,
        uri: str,
        number: int,
        text: str,
        suffix: str,
        configuration: Configuration,
        unit: ColumnUnit,
        latest: _Latest | None = None,
    ) -> None:
        self.uri = uri
        self.number = number
        self.text = text
        self.suffix = suffix
        self.configuration = configuration
        self.unit = unit
        self._is_first = latest is None
        self._latest = latest or _Latest()
        self._snapshot: Snapshot | None = None
        self._findings: list[Finding] | None = None
        self._findings_lock = threading.Lock()
        self._is_searched = False
        self._other_parts: list[Version] | None = None

    @property
    def title(self) -> str:
        """The file's name, or the editor's name for a buffer that has no file."""
        path = self.uri.partition(":")[2].partition("?")[0]
        return unquote(path.rpartition("/")[2]) or "Untitled"

    def successor(self, number: int, text: str, configuration: Configuration) -> "Version":
        return Version(self.uri, number, text, self.suffix, configuration, self.unit, self._latest)

    def changed(self, number: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> "Version":
        text = self.text
        lines, valid_lines = (self._snapshot.document.lines, len(text) + 1) if self._snapshot else (None, 0)
        for change in changes:
            if not isinstance(change, types.TextDocumentContentChangePartial):
                text, lines = change.text, None
                continue
            # Editors send a batch from the bottom up, and an index stays right above the last change.
            first, last = sorted((change.range.start.line, change.range.end.line))
            if lines is None or last + 1 >= valid_lines:
                lines = LineIndex(text)
            start, end = _span(lines, change.range, self.unit)
            text, valid_lines = text[:start] + change.text + text[end:], min(first, len(lines.starts) - 1)
        return self.successor(number, text, self.configuration)

    @property
    def snapshot(self) -> Snapshot:
        if self._snapshot is None:
            with self._latest.lock:
                pause_point()
                if self._snapshot is None:
                    spare = _SPARE_NUMBERS * (len(self.text) > _LONGEST_NUMBERED_ANEW)
                    self._snapshot = Snapshot(self.text, self.suffix, self.configuration, self._latest.snapshot, spare)
                    self._latest.snapshot = self._snapshot
        return self._snapshot

    @property
    def parts(self) -> list["Version"]:
        """This version as each grammar of the file sees it. It is itself the first, and mostly the only one."""
        numbers, latest = range(1, len(self.snapshot.document.lines_of_parts)), self._latest
        if numbers and self._other_parts is None:
            with latest.lock:
                latest.of_parts = {part: latest.of_parts.get(part) or _Latest() for part in numbers}
                self._other_parts = self._other_parts or [self._as_part(*part) for part in latest.of_parts.items()]
        return [self, *(self._other_parts or ())]

    def _as_part(self, part: int, latest: _Latest) -> "Version":
        configuration = configuration_of_part(self.configuration, part)
        return Version(self.uri, self.number, self.text, self.suffix, configuration, self.unit, latest)

    def part_at(self, line: int) -> "Version":
        """Outside all fences, the first."""
        fences = enumerate(self.snapshot.document.lines_of_parts)
        return self.parts[next((part for part, own in fences if any(line in lines for lines in own)), 0)]

    def is_prose_at(self, line: int) -> bool:
        document = self.snapshot.document
        return document.prose is not None and not any(line in lines for own in document.lines_of_parts for lines in own)

    @property
    def is_large(self) -> bool:
        return len(self.snapshot.document.rules) > _MOST_RULES_IN_FULL

    def findings_soon(self, named: Collection[tuple[str, Span]]) -> list[Finding]:
        """All of them. While a large grammar's edit is being analysed, at least those with these codes and places."""
        if self._findings is not None or not self.is_large or self._is_first:
            return self.findings
        definitions = (self.snapshot.document.definition_at(span.start) for _, span in named)
        rules = {definition.name for definition in definitions if definition}
        checks = [check for code, check in CHECKS.items() if code in dict(named)]
        return [finding for check in checks for finding in run_check(self.snapshot, check, rules=rules)]

    @property
    def findings(self) -> list[Finding]:
        return self.analyse(lambda: None)

    def analyse(self, pause: Callable[[], None]) -> list[Finding]:
        """`pause` is called between checks. It must end by itself, as a request may be waiting for the findings."""
        with self._findings_lock:
            pause_point()
            if self._findings is None:
                earlier = self._latest.analysed
                found = carried_over(*earlier, self.snapshot) if earlier else None
                earlier = self._latest.analysed = None  # It may hold an LR automaton.
                self._findings = find_all(self.snapshot, brief=self.is_large, pause=pause) if found is None else found
                self._latest.analysed = (self._findings, self.snapshot)
                slow = codes_that_need_the_automaton(self.snapshot) if self.is_large else ()
                shown = [as_only_shown(finding) for finding in self._findings if finding.code in slow]
                self._latest.slow = (shown, self.text) if slow else None
            return self._findings

    def analyse_at_once(self, pause: Callable[[], None]) -> tuple[list[Finding], bool]:
        """And whether they are final. In a large grammar, those that need the LR automaton may be old ones, moved."""
        slow, codes = self._latest.slow, codes_that_need_the_automaton(self.snapshot)
        if self._findings is not None or slow is None or not codes or not self.is_large:
            return self.analyse(pause), True
        quick = find_all(self.snapshot, brief=True, pause=pause, without=codes)
        return sorted(quick + in_edited_text(*slow, self.text), key=lambda finding: finding.span), False

    def evidence_at(self, offset: int) -> tuple[str, ...]:
        """The full messages of the findings here that were sent in brief. It never waits for the findings."""
        brief = [found for found in self._findings or () if found.details and found.span.touches(Span(offset, offset))]
        return tuple(message for found in brief[:3] if (message := found.in_full().message) != found.message)

    def search(self, pause: Callable[[], None]) -> tuple[bool, list[str]]:
        """Run the costly searches. Says whether they found more, and where they stopped early."""
        pause()
        results = [part._search_part(pause) for part in self.parts]
        return any(has_more for has_more, _ in results), [note for _, notes in results for note in notes]

    def _search_part(self, pause: Callable[[], None]) -> tuple[bool, list[str]]:
        if self._is_searched:
            return False, []
        quick = self.findings
        # A request may be waiting for the quick findings, so only work on a private snapshot may pause for it.
        snapshot = self.snapshot.afresh()
        known = {(finding.code, finding.span) for finding in quick}
        with pausing(pause):
            checks = [check for check in CHECKS.values() if check.search]
            found = [finding for check in checks for finding in run_check(snapshot, check, deep=True)]
            fresh = [finding.in_full() for finding in found if (finding.code, finding.span) not in known]
        # The findings keep their snapshot alive, and its automaton is larger than all the rest.
        snapshot.forget_derived()
        self._is_searched = True
        self._findings = sorted(quick + fresh, key=lambda finding: finding.span)
        return bool(fresh), list(snapshot.shortfalls)

    def offset(self, position: types.Position) -> int:
        return self.snapshot.document.lines.offset(position.line, position.character, self.unit)

    def span(self, place: types.Range) -> Span:
        return _span(self.snapshot.document.lines, place, self.unit)

    def position(self, offset: int) -> types.Position:
        return types.Position(*self.snapshot.document.lines.position(offset, self.unit))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri, self.range(span))


def _span(lines: LineIndex, place: types.Range, unit: ColumnUnit) -> Span:
    return Span(*sorted(lines.offset(end.line, end.character, unit) for end in (place.start, place.end)))
