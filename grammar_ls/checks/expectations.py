"""`%expect`, against the conflicts that there are."""

from collections.abc import Iterator

from grammar_ls.analysis.lr.canonical import declared_type
from grammar_ls.analysis.lr.expected import conflict_counts, expectations, expected_counts, is_as_expected, is_glr
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.rewrites.transforms.declare_conflicts import expect_them
from grammar_ls.text.wording import counted


def unmet_expectations(snapshot: Snapshot) -> Iterator[Finding]:
    given, document = expectations(snapshot), snapshot.document
    if "%expect-rr" in given and not is_glr(snapshot):
        advice = "Add `%glr-parser`, or cure the conflicts."
        message = "Bison ignores `%expect-rr` without `%glr-parser`"
        yield Finding("tool-error", "warning", given["%expect-rr"].span, message, advice=advice)
    if (expected := expected_counts(snapshot)) is None or is_as_expected(snapshot):
        return
    is_whole = not snapshot.references.undefined and not any(tree.damaged for tree in document.trees)
    has_more = any(one.text.startswith("%expect") for each in document.definitions for one in each.piece.tokens)
    if not is_whole or has_more or (found := conflict_counts(snapshot)) is None:
        return
    kind = int(found.shift_reduce == expected.shift_reduce)
    noun = f"{('shift', 'reduce')[kind]}/reduce conflict"
    amount = "some conflicts" if declared_type(snapshot) == "ielr" and found[kind] else counted(found[kind], noun)
    place = given.get(("%expect", "%expect-rr")[kind]) or next(iter(given.values()))
    message = f"Bison finds {amount}, and expects {expected[kind]}"
    yield Finding("tool-error", "error", place.span, message, fixes=lambda: [expect_them(snapshot)])
