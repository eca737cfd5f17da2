"""What a repair did, for an editor to say."""

from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.runner import find_all
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.text.wording import counted, listed


class Summary(NamedTuple):
    #: It has none of the user's text, which a notification might take for markup.
    headline: str
    details: list[str]
    #: The rules that it removes or renames.
    lost: list[str]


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
    if left:
        sentences.append(f"{counted(left, 'warning')} {'remains' if left == 1 else 'remain'}.")
    elif repair.snapshot.is_ll1 and new:
        sentences.append("The grammar is LL(1).")
    details = [*repair.applied, *(f"Withheld: {title}, because {why}" for title, why in repair.withheld.items())]
    return Summary(" ".join(sentences), [*details, *repair.snapshot.shortfalls], lost)
