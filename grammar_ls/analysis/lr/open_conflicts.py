"""The conflicts that the file does not settle."""

from grammar_ls.analysis.lr.actions import actions_of, origin_of
from grammar_ls.analysis.lr.automaton import Automaton, Conflict
from grammar_ls.analysis.lr.precedence import ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import mask_of


def with_precedence(snapshot: Snapshot) -> int:
    """The terminals for which the file declares a precedence. All, if it expects just the conflicts that it has."""
    if _is_as_expected(snapshot):
        return -1
    known = snapshot.derived(ranks)
    terminals = enumerate(snapshot.view.terminals if known else ())
    return mask_of(~number for number, terminal in terminals if terminal.label in known)


def _is_as_expected(snapshot: Snapshot) -> bool:
    """`%expect` counts the tokens with a shift/reduce conflict in each state, and `%expect-rr` the others."""
    words = (text.replace("_", "-").split() for text in snapshot.document.directives(("%expect",)))
    expected = {
        parts[0] == "-rr": int(parts[-1]) for parts in words if parts and parts[-1].isdecimal() and len(parts[-1]) < 10
    }
    if not any(expected.values()):
        return False
    found: dict[tuple[bool, int, Production | None], int] = {}
    for state, reduction, rival, tokens in _unsettled(snapshot):
        key = (rival is not None, state, rival and reduction)
        found[key] = found.get(key, 0) | tokens
    return all(
        sum(tokens.bit_count() for key, tokens in found.items() if key[0] == kind) == expected.get(kind, 0)
        for kind in (False, True)
    )


def _unsettled(snapshot: Snapshot) -> list[Conflict]:
    actions = snapshot.derived(actions_of)
    return actions.conflicts if actions else []


def open_conflicts(snapshot: Snapshot, automaton: Automaton, with_dangling_else: bool) -> list[Conflict]:
    """The conflicts that no precedence declaration settles, and that are not an accepted dangling else."""
    if snapshot.derived(with_precedence) == -1:
        return []
    names, owners = snapshot.grammar.names, snapshot.grammar.owners
    dangling: dict[str, int] = {}
    for found in snapshot.dangling_elses:
        holder = names[owners[found.holder.parent]]
        if not with_dangling_else or "dangling-else" in snapshot.directives.suppressed.get(holder, ()):
            for symbol in (found.choice, found.construct, found.short_end.parent, found.statement):
                dangling[names[owners[symbol]]] = dangling.get(names[owners[symbol]], 0) | found.tokens
    conflicts = []
    for conflict in _unsettled(snapshot):
        definition = origin_of(snapshot, automaton, conflict.reduction).definition
        tokens = conflict.tokens & ~dangling.get(definition.name, 0)
        if tokens:
            conflicts.append(conflict._replace(tokens=tokens))
    return conflicts
