"""Choices that a rewrite has nested too deeply to be read, or has written twice, get rules of their own."""

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Group, Term

_DEEPEST = 3
_LEAST_ROUND = 3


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


def with_rounds_named(draft: Draft, name: str, alternatives: Alternatives) -> Alternatives:
    """Where the author wrote `x {x}` and a cure has made a long row of each `x`, that row is `name_item`."""

    def shorter(option: Alternative) -> Alternative:
        for at, loop in enumerate(option.items):
            if not isinstance(loop, Group) or not (row := _long_new_round(loop)):
                continue
            if option.key[:at][-len(row.items) :] == row.key:
                item = draft.add(name, "* item", (row,))
                again = loop.holding((Alternative((item,)),))
                return option.holding((*option.items[: at - len(row.items)], item, again, *option.items[at + 1 :]))
        return option

    return tuple(map(shorter, alternatives))


def _long_new_round(group: Group) -> Alternative | None:
    """The one alternative of an author's loop, if a cure has put a choice in it."""
    row, *others = group.alternatives
    has_a_choice = any(isinstance(one, Group) and not one.source and len(one.alternatives) > 1 for one in row.items)
    is_own_loop = group.most is None and group.brackets and not others
    return row if is_own_loop and has_a_choice and row.size >= _LEAST_ROUND else None


def _new_groups_in(group: Group) -> list[Group]:
    items = (item for option in group.alternatives for item in option.items)
    return [item for item in items if isinstance(item, Group) and not item.brackets]


def _height(group: Group) -> int:
    return 1 + max(map(_height, _new_groups_in(group)), default=0)


def _holds_a_choice(group: Group) -> bool:
    return any(len(inner.alternatives) > 1 or _holds_a_choice(inner) for inner in _new_groups_in(group))
