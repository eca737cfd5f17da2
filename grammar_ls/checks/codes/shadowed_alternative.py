from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import headline, written
from grammar_ls.rewrites.transforms import reorder
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    # Most files are no PEG, and should not wait for this.
    from grammar_ls.analysis.peg.shadowing import shadows

    for shadow in shadows(snapshot):
        definition = shadow.definition
        earlier, later = definition.span(shadow.earlier), definition.span(shadow.later)
        reason = "never fails" if shadow.never_fails else "matches first"
        yield Finding(
            "shadowed-alternative",
            "warning",
            later if later.start < later.end else definition.head,
            headline(
                f"{written(snapshot, later)} is never taken: {written(snapshot, earlier)} {reason}",
                f"An alternative of {quoted(definition.name)} is never taken: an earlier one {reason}",
                f"This alternative is never taken: an earlier one {reason}",
            ),
            definition.name,
            "Choice is ordered, and never goes back. Put the longer alternative first.",
            (Related(earlier, "This succeeds wherever the later one would"),),
            fixes=partial(map, partial(reorder.move_up, snapshot), [shadow]),
            cause=earlier,
            is_tolerated=not shadow.never_fails,
        )


CHECK = Check("shadowed-alternative", _find, targets=("peg",))
