"""Puts bodies in the place of names, where there are no groups to hold them."""

from grammar_ls.rewrites.draft import Refused
from grammar_ls.rewrites.terms import Alternative, Alternatives, Group, Term, distinct

_MOST_COPIES = 1024


def multiplied(alternatives: Alternatives, bodies: dict[str, Alternatives]) -> Alternatives:
    """Each alternative once for every way to replace the named rules by one of their bodies."""
    result: list[Alternative] = []
    for alternative in alternatives:
        copies: list[tuple[Term, ...]] = [()]
        for item in alternative.items:
            if isinstance(item, Group):
                endings: list[tuple[Term, ...]] = [(item.holding(multiplied(item.alternatives, bodies)),)]
            else:
                endings = [option.items for option in bodies[item.rule]] if item.rule in bodies else [(item,)]
            copies = [copy + ending for copy in copies for ending in endings]
            if len(copies) > max(_MOST_COPIES, len(endings)):
                raise Refused(f"one alternative would become more than {_MOST_COPIES:,}")
        result += map(alternative.holding, copies)
    return distinct(result)
