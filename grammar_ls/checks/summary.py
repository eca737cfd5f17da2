"""What a repair did, for an editor to say."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parts import parts_of
from grammar_ls.checks.runner import find_all
from grammar_ls.checks.whole_operands import causes_by_group
from grammar_ls.rewrites.levels import makes_a_choice
from grammar_ls.rewrites.performing import CHOICE_MARK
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


def fix_records(repair: Repair) -> list[dict[str, object]]:
    return [{"title": title, "level": level, "choice": makes_a_choice(level)} for title, level in repair.fixes]


def marked_titles(repair: Repair) -> list[str]:
    return [title + CHOICE_MARK * makes_a_choice(level) for title, level in repair.fixes]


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
    return sum(
        bool(cause) for part in parts_of(snapshot) for cause in causes_by_group(part, part.left_recursion).values()
    )


def summarize(before: Snapshot, repair: Repair) -> Summary:
    parts = parts_of(repair.snapshot)
    rules = [(old.document.rules, new.document.rules) for old, new in zip(parts_of(before), parts, strict=True)]
    lost = [name for old, new in rules for name in old if name not in new]
    added = [name for old, new in rules for name in new if name not in old]
    left = sum(finding.severity in ("error", "warning") for part in parts for finding in find_all(part, brief=True))
    changes = [
        f"{verb} {counted(len(names), 'rule')}" for verb, names in (("add", added), ("remove or rename", lost)) if names
    ]
    done = counted(len(repair.applied), "fix") + f", to {listed(changes)}" * bool(changes)
    sentences = [f"{done}." if repair.applied else "Nothing to fix." if not left else "No fix applies."]
    sentences += [f"{len(repair.choices)} made a choice."] * bool(repair.choices)
    sentences += [f"{counted(len(repair.withheld), 'fix')} had to be withheld."] * bool(repair.withheld)
    sentences += cautions(before, repair)
    if left:
        sentences.append(f"{counted(left, 'warning')} {'remains' if left == 1 else 'remain'}.")
    elif all(part.is_ll1 and part.document.rules for part in parts):
        sentences.append("The grammar is LL(1)." if len(parts) == 1 else "The grammars are LL(1).")
    details = [*marked_titles(repair), *(f"Withheld: {title}, because {why}" for title, why in repair.withheld.items())]
    return Summary(" ".join(sentences), [*details, *repair.snapshot.shortfalls], lost)
