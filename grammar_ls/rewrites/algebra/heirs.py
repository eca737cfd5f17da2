"""Before a left-recursive rule is dissolved into another, what it says of its own moves to a rule with its name."""

from collections.abc import Collection

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, size

#: Less than this says no more under a name than it does in place.
_LEAST_SIZE = 2


def with_heirs(draft: Draft, name: str, alternatives: Alternatives, members: Collection[str]) -> Alternatives:
    """`call: e "(" ")"` becomes `e call_rest`, and `term: e "!" | a | b` becomes `e "!" | term_base`."""
    if draft.habits.has_one_letter_names or name in draft.anchors:
        return alternatives
    bases = tuple(option for option in alternatives if option.first_rule not in members)
    if size(bases) >= _LEAST_SIZE:
        base = Alternative((_heir(draft, name, "base", bases),))
        return tuple(base if option is bases[0] else option for option in alternatives if option not in bases[1:])
    leaders = {option.first_rule for option in alternatives}
    rests = tuple(option.without_first() for option in alternatives)
    # An empty rest would hide a cycle from the elimination.
    if bases or len(leaders) > 1 or size(rests) < _LEAST_SIZE or draft.is_nullable(Group(rests)):
        return alternatives
    return (Alternative((alternatives[0].items[0], _heir(draft, name, "rest", rests))),)


def _heir(draft: Draft, name: str, role: str, alternatives: Alternatives) -> Atom:
    atom = draft.add(name, f"* {role}", alternatives)
    draft.renamed[name] = atom.rule or ""
    return atom
