"""Where an operand starts with a whole expression, its loop must hold the operators of every level between them."""

from collections.abc import Hashable
from itertools import groupby

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Term, at_every_depth, atoms

_LEAST_LEVELS = 3


def with_operators_named(draft: Draft, name: str, alternatives: Alternatives) -> Alternatives:
    """A row of loops and options that come from several other rules is written once, as `expr_operators`."""
    made: dict[Hashable, Atom] = {}

    def home_of(term: Term) -> str | None:
        inside = atoms(term.alternatives) if isinstance(term, Group) and term.least == 0 else ()
        source = next((atom.source for atom in inside if atom.source), None)
        home = draft.snapshot.document.definition_at(source.start) if source else None
        return home.name if home and home.name != name else None

    def shorter(option: Alternative) -> Alternative:
        items: list[Term] = []
        for is_copied, run in groupby(option.items, lambda item: home_of(item) is not None):
            row = Alternative(tuple(run))
            if is_copied and len(set(map(home_of, row.items))) >= _LEAST_LEVELS:
                if row.key not in made:
                    made[row.key] = draft.add(name, "* operators", (row,))
                items.append(made[row.key])
            else:
                items += row.items
        return option.holding(items)

    return at_every_depth(alternatives, shorter)
