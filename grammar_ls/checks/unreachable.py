import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of
from grammar_ls.grammar.graphs import reach, sources
from grammar_ls.rewrites import declarations, useless
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.text.wording import counted, listed, quoted

#: What a lexer skips is rightly named by no other rule.
_SKIPPED = re.compile(r"white[-_ ]?space|comment|^_?ws$|^skip$", re.IGNORECASE)


class _Wording(NamedTuple):
    rule: int
    severity: str
    message: str
    #: The unreachable rule that leads to it.
    root: int | None = None
    is_root: bool = False
    is_misspelt: bool = False


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    references, names = snapshot.references, snapshot.references.names
    lost = [rule for rule in range(len(names)) if rule not in snapshot.useful and snapshot.terminating[rule]]
    if not lost or not any(snapshot.terminating[start] for start in snapshot.start.rules):
        return
    inputs = (names, lost, references.graph, references.intended_graph, snapshot.start, references.externally_used)
    for wording in snapshot.history.kept("unreachable", inputs, lambda: list(_explain(snapshot, lost))):
        name, root = names[wording.rule], wording.root
        related = _misspellings(snapshot, name) if wording.is_misspelt else ()
        if root is not None:
            related = (Related(head_of(snapshot, root), f"{quoted(names[root])} is unreachable"),)
        advice = "Use it, remove it, or make it a start rule." * wording.is_root
        fixes = partial(_fixes, snapshot, name, wording.is_root)
        span = head_of(snapshot, wording.rule)
        yield Finding("unreachable", wording.severity, span, wording.message, name, advice, related, fixes=fixes)


def _explain(snapshot: Snapshot, lost: list[int]) -> Iterator[_Wording]:
    references, starts = snapshot.references, snapshot.start.rules
    names, graph = references.names, references.intended_graph
    entries = [*starts, *references.externally_used]
    connected, meant = reach(references.graph, entries), reach(graph, entries)
    root_of: dict[int, int] = {}
    island_sizes = {}
    for root in sorted(sources(graph, set(range(len(names))) - meant)):
        island = [root]
        for rule in island:
            fresh = [to for to in graph[rule] if to not in meant and to not in root_of and to != root]
            root_of |= dict.fromkeys(fresh, root)
            island += fresh
        island_sizes[root] = len(island) - 1
    start = listed([quoted(names[start]) for start in starts], "or")
    why = "" if starts == (0,) else f" (the start because {snapshot.start.reason})"

    for rule in lost:
        name = quoted(names[rule])
        if rule in connected:
            yield _Wording(rule, "hint", f"{name} is only used where a non-terminating rule is needed too")
        elif rule in meant:
            yield _Wording(
                rule, "hint", f"{name} is unreachable, probably because of a misspelt name", is_misspelt=True
            )
        elif rule in root_of:
            yield _Wording(
                rule, "hint", f"{name} is unreachable, because {quoted(names[root_of[rule]])} is", root_of[rule]
            )
        else:
            others = f", nor can the {counted(island_sizes[rule], 'rule')} that it uses" if island_sizes[rule] else ""
            message = f"{name} cannot be reached from the start rule {start}{why}{others}"
            yield _Wording(rule, "hint" if _SKIPPED.search(names[rule]) else "warning", message, is_root=True)


def _misspellings(snapshot: Snapshot, name: str) -> tuple[Related, ...]:
    return tuple(
        Related(definition.span(use), f"{quoted(undefined.name)} is written here")
        for undefined in snapshot.references.misspellings.get(name, ())
        for definition, use in undefined.uses[:3]
    )


def _fixes(snapshot: Snapshot, name: str, is_root: bool) -> Iterator[Action | None]:
    yield useless.offer(snapshot, Target(name))
    if is_root:
        yield declarations.set_start(snapshot, Target(name))
        yield declarations.add_start(snapshot, Target(name))


UNREACHABLE = Check("unreachable", _find)
