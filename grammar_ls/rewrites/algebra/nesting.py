"""Choices that a rewrite has nested too deeply to be read get rules of their own."""

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternatives, Group, Term

_DEEPEST = 3


def with_deep_choices_named(draft: Draft, name: str, alternatives: Alternatives, depth: int = 0) -> Alternatives:
    """`depth` is how many new groups stand round the alternatives."""

    def shallower(term: Term) -> Term:
        if not isinstance(term, Group) or term.brackets:
            return term
        if depth and term.is_plain and depth + _height(term) > _DEEPEST and _holds_a_choice(term):
            pattern = "* rest" if draft.has_free_name(name, "* rest") else "* suffix"
            atom = draft.create(name, pattern, draft.is_nullable(term))
            draft.put(atom.rule or "", with_deep_choices_named(draft, name, term.alternatives))
            return atom
        return term.holding(with_deep_choices_named(draft, name, term.alternatives, depth + 1))

    return tuple(option.holding(map(shallower, option.items)) for option in alternatives)


def _new_groups_in(group: Group) -> list[Group]:
    items = (item for option in group.alternatives for item in option.items)
    return [item for item in items if isinstance(item, Group) and not item.brackets]


def _height(group: Group) -> int:
    return 1 + max(map(_height, _new_groups_in(group)), default=0)


def _holds_a_choice(group: Group) -> bool:
    return any(len(inner.alternatives) > 1 or _holds_a_choice(inner) for inner in _new_groups_in(group))
