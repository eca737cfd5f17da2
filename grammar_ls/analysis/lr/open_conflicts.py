"""The conflicts that the file does not settle."""

from grammar_ls.analysis.lr.automaton import Automaton, Conflict, Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Origin, mask_of


def origin_of(snapshot: Snapshot, automaton: Automaton, production: Production) -> Origin:
    symbol, index = automaton.grammar.sources[production.symbol][production.alternative]
    return snapshot.grammar.origins[symbol][index]


def with_precedence(snapshot: Snapshot) -> int:
    """The terminals for which the file declares a precedence."""
    directives = snapshot.document.directives(snapshot.document.notation.dialect.declarations.precedence)
    words = {word.strip("\"';") or word for text in directives for word in text.split()}
    return mask_of(
        ~number for number, terminal in enumerate(snapshot.view.terminals if words else ()) if terminal.label in words
    )


def open_conflicts(snapshot: Snapshot, automaton: Automaton, with_dangling_else: bool) -> list[Conflict]:
    """The conflicts that no precedence declaration settles, and that are not an accepted dangling else."""
    ranked = with_precedence(snapshot)
    names, owners = snapshot.grammar.names, snapshot.grammar.owners
    dangling: dict[str, int] = {}
    for found in snapshot.dangling_elses:
        holder = names[owners[found.holder.parent]]
        if not with_dangling_else or "dangling-else" in snapshot.directives.suppressed.get(holder, ()):
            for symbol in (found.choice, found.construct, found.short_end.parent, found.statement):
                dangling[names[owners[symbol]]] = dangling.get(names[owners[symbol]], 0) | found.tokens
    conflicts = []
    for conflict in automaton.conflicts:
        definition = origin_of(snapshot, automaton, conflict.reduction).definition
        tokens = conflict.tokens & ~dangling.get(definition.name, 0)
        is_ranked = any(item < 0 and ranked >> ~item & 1 for item in conflict.reduction.rhs)
        if conflict.rival is None and ranked and (is_ranked or "%prec" in snapshot.document.source(definition.extent)):
            tokens &= ~ranked
        if tokens:
            conflicts.append(conflict._replace(tokens=tokens))
    return conflicts
