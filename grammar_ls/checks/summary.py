"""What a repair did, for an editor to say."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.runner import find_all
from grammar_ls.checks.whole_operands import causes_by_group
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.text.wording import counted, listed
from grammar_ls.work.lazy_pattern import lazy_pattern

_GENERATED = lazy_pattern(
    r"(?ims)@generated|generated\b.{0,200}do not (?:edit|modify)|do not (?:edit|modify).{0,200}generated"
    r"|(?:file|grammar) (?:is|was) (?:auto(?:matically)?[- ]?)generated|^[^a-z\n]*generated (?:by|from)\b"
)
_LONGEST_HEADER = 3000


class Summary(NamedTuple):
    #: It has none of the user's text, which a notification might take for markup.
    headline: str
    details: list[str]
    #: The rules that it removes or renames.
    lost: list[str]


def cautions(before: Snapshot, repair: Repair) -> Iterator[str]:
    """What to know before keeping it."""
    if not repair.applied:
        return
    document = repair.snapshot.document
    header = document.text[: document.definitions[0].offset] if document.definitions else ""
    if _GENERATED.search(header[:_LONGEST_HEADER]):
        yield "The file says that it is generated, so make the changes in its source too."
    if _whole_operands(repair.snapshot) < _whole_operands(before):
        yield (
            "An operand started with a whole expression, so its cure copies the operators of every level."
            " If that was a slip, undo this and mend the operand first, as its finding says."
        )


def _whole_operands(snapshot: Snapshot) -> int:
    return sum(map(bool, causes_by_group(snapshot, snapshot.left_recursion).values()))


def summarize(before: Snapshot, repair: Repair) -> Summary:
    old, new = before.document.rules, repair.snapshot.document.rules
    lost, added = [name for name in old if name not in new], [name for name in new if name not in old]
    left = sum(finding.severity in ("error", "warning") for finding in find_all(repair.snapshot, brief=True))
    changes = [
        f"{verb} {counted(len(names), 'rule')}" for verb, names in (("add", added), ("remove or rename", lost)) if names
    ]
    done = counted(len(repair.applied), "fix") + f", to {listed(changes)}" * bool(changes)
    sentences = [f"{done}." if repair.applied else "Nothing to fix." if not left else "No fix applies."]
    sentences += [f"{counted(len(repair.withheld), 'fix')} had to be withheld."] * bool(repair.withheld)
    sentences += cautions(before, repair)
    if left:
        sentences.append(f"{counted(left, 'warning')} {'remains' if left == 1 else 'remain'}.")
    elif repair.snapshot.is_ll1 and new:
        sentences.append("The grammar is LL(1).")
    details = [*repair.applied, *(f"Withheld: {title}, because {why}" for title, why in repair.withheld.items())]
    return Summary(" ".join(sentences), [*details, *repair.snapshot.shortfalls], lost)
