import re
from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of
from grammar_ls.grammar.graphs import reach, sources
from grammar_ls.rewrites import declarations, useless
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.text.wording import counted, listed, quoted

#: What a lexer skips is rightly named by no other rule.
_SKIPPED = re.compile(r"white[-_ ]?space|comment|^_?ws$|^skip$", re.IGNORECASE)


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    references, starts = snapshot.references, snapshot.start.rules
    names, graph = references.names, references.intended_graph
    lost = [rule for rule in range(len(names)) if rule not in snapshot.useful and snapshot.terminating[rule]]
    if not lost or not any(snapshot.terminating[start] for start in starts):
        return
    entries = [*starts, *references.externally_used]
    connected, meant = reach(references.graph, entries), reach(graph, entries)
    roots = sorted(sources(graph, set(range(len(names))) - meant))
    root_of: dict[int, int] = {}
    island_sizes = {}
    for root in roots:
        island = [root]
        for rule in island:
            fresh = [to for to in graph[rule] if to not in meant and to not in root_of and to != root]
            root_of |= dict.fromkeys(fresh, root)
            island += fresh
        island_sizes[root] = len(island) - 1
    start = listed([quoted(names[start]) for start in starts], "or")
    why = "" if starts == (0,) else f" (the start because {snapshot.start.reason})"

    for rule in lost:
        name, advice, severity = names[rule], "", "hint"
        related: tuple[Related, ...] = ()
        if rule in connected:
            message = f"{quoted(name)} is only used where a non-terminating rule is needed too"
        elif rule in meant:
            message = f"{quoted(name)} is unreachable, probably because of a misspelt name"
            related = _misspellings(snapshot, name)
        elif rule in root_of:
            root_name = quoted(names[root_of[rule]])
            message = f"{quoted(name)} is unreachable, because {root_name} is"
            related = (Related(head_of(snapshot, root_of[rule]), f"{root_name} is unreachable"),)
        else:
            others = f", nor can the {counted(island_sizes[rule], 'rule')} that it uses" if island_sizes[rule] else ""
            message = f"{quoted(name)} cannot be reached from the start rule {start}{why}{others}"
            advice = "Use it, remove it, or make it a start rule."
            severity = "hint" if _SKIPPED.search(name) else "warning"
        fixes = partial(_fixes, snapshot, name, is_root=rule in island_sizes)
        yield Finding("unreachable", severity, head_of(snapshot, rule), message, name, advice, related, fixes=fixes)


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
