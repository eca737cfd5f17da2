import re
from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.sets.unreachable import Cause, unreachable_rules
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import remove_useless, set_start
from grammar_ls.text.wording import counted, listed, quoted

#: What a lexer skips is rightly named by no other rule.
_SKIPPED = re.compile(r"white[-_ ]?space|comment|^_?ws$|^skip$", re.IGNORECASE)


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    names = snapshot.references.names
    for rule, cause, root, dependants in unreachable_rules(snapshot):
        name, severity, advice = names[rule], "hint", ""
        related: tuple[Related, ...] = ()
        if cause is Cause.UNREACHABLE_USER:
            message = f"{quoted(name)} is unreachable, because {quoted(names[root])} is"
            related = (Related(head_of(snapshot, root), f"{quoted(names[root])} is unreachable"),)
        elif cause is Cause.MISSPELLING:
            message = f"{quoted(name)} is unreachable, probably because of a misspelt name"
            related = _misspellings(snapshot, name)
        elif cause is Cause.DEAD_END:
            message = f"{quoted(name)} is only used where a non-terminating rule is needed too"
        else:
            others = f", nor can the {counted(dependants, 'rule')} that it uses" if dependants else ""
            message = f"{quoted(name)} cannot be reached from the start rule {_start(snapshot)}{others}"
            severity = "hint" if _SKIPPED.search(name) else "warning"
            advice = "Use it, remove it, or make it a start rule."
        fixes = partial(_fixes, snapshot, name, cause is Cause.NO_USER)
        yield Finding("unreachable", severity, head_of(snapshot, rule), message, name, advice, related, fixes=fixes)


def _start(snapshot: Snapshot) -> str:
    why = "" if snapshot.start.rules == (0,) else f" (the start because {snapshot.start.reason})"
    return listed([quoted(name) for name in snapshot.start_names], "or") + why


def _misspellings(snapshot: Snapshot, name: str) -> tuple[Related, ...]:
    return tuple(
        Related(definition.span(use), f"{quoted(undefined.name)} is written here")
        for undefined in snapshot.references.misspellings.get(name, ())
        for definition, use in undefined.uses[:3]
    )


def _fixes(snapshot: Snapshot, name: str, is_root: bool) -> Iterator[Action | None]:
    yield remove_useless.offer(snapshot, Target(name))
    if is_root:
        yield set_start.offer(snapshot, Target(name))
        yield set_start.add_start(snapshot, Target(name))


CHECK = Check("unreachable", _find)
