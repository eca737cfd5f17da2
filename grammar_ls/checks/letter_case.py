"""Findings that come only of strings that ignore case unless they are marked, as in ABNF."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.grammar.graphs import reach
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.tree import Literal
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.wording import counted, quoted

CODES = ("ll1-conflict", "lr-conflict", "ambiguity", "duplicate-alternative", "failing-example")


def with_note_on_case(snapshot: Snapshot, check: Check, finding: Finding) -> Finding:
    """It takes a second reading of the file, so it waits until the details or the fixes are asked for."""
    details, fixes = finding.details, finding.fixes
    return finding._replace(
        details=lambda own: _noted(snapshot, check, own._replace(details=details).in_full()),
        fixes=partial(_with_the_mark, snapshot, check, finding, fixes),
        automatic_fix=finding.automatic_fix or (lambda: next(filter(None, fixes()), None)),
    )


def _strings(snapshot: Snapshot) -> list[tuple[int, int, str]]:
    """Each that ignores case unasked: its rule, its offset and its text."""
    return [
        (snapshot.references.numbers[one.name], one.offset + token.start, token.node.text)
        for one in snapshot.document.definitions
        for token in one.piece.tokens
        if type(token.node) is Literal and token.node.any_case and token.text[0] == '"'
    ]


def _marking(snapshot: Snapshot, offsets: Iterable[int]) -> list[Edit]:
    return [Edit(offset, offset, snapshot.document.notation.dialect.spelling.exact_case_mark) for offset in offsets]


def _left_in_exact_case(snapshot: Snapshot, check: Check) -> set[str | None]:
    edits = _marking(snapshot, (offset for _, offset, _ in snapshot.derived(_strings)))
    exact = Snapshot(apply_edits(snapshot.document.text, edits), snapshot.document.suffix, snapshot.configuration)
    return {finding.rule for finding in check.run(exact)}


def _culprits(snapshot: Snapshot, check: Check, finding: Finding) -> list[int]:
    if (
        not finding.rule
        or not snapshot.derived(_strings)
        or finding.rule in snapshot.derived_for(_left_in_exact_case, check)
    ):
        return []
    text = snapshot.document.source(finding.span)
    letters = {token[:1].lower() for token in finding.tokens}
    if any(letter.isalpha() for letter in letters):
        found = [(rule, at) for rule, at, string in snapshot.derived(_strings) if string[0].lower() in letters]
    else:
        found = [
            (rule, at) for rule, at, string in snapshot.derived(_strings) if letters or string.lower() in text.lower()
        ]
    near = reach(snapshot.references.graph, [snapshot.references.numbers[finding.rule]])
    return [at for rule, at in found if rule in near] or [at for _, at in found]


def _noted(snapshot: Snapshot, check: Check, finding: Finding) -> Finding:
    if not _culprits(snapshot, check, finding):
        return finding
    mark = quoted(snapshot.document.notation.dialect.spelling.exact_case_mark)
    return finding.with_evidence(f"This comes of strings matching in either case. With {mark}, they match as written.")


def _with_the_mark(
    snapshot: Snapshot, check: Check, finding: Finding, others: Callable[[], Iterable[Action | None]]
) -> Iterator[Action | None]:
    if offsets := _culprits(snapshot, check, finding):
        mark = quoted(snapshot.document.notation.dialect.spelling.exact_case_mark)
        title = f"Put {mark} before {counted(len(offsets), 'string')}, to match in one case only"
        yield text_action(title, *_marking(snapshot, offsets), is_automatic=False)
    yield from others()
