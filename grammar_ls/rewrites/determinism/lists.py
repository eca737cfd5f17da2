"""A list with a trailing separator needs a rule. These forms let it have a natural name, or do with the author's."""

from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    either,
    is_option,
    lone_option,
    replaced,
    rules_in,
)


def with_nonempty_list(bench: Bench, state: Atom) -> Alternatives:
    """With `s = (x ("," s)?)?`, the use `s` becomes `s?` with `s = x ("," s?)?`, which can be named after `x`."""
    piece, use = bench.pieces[state.rule or ""], Alternative((state,))
    whole = lone_option(piece.alternatives[0]) if len(piece.alternatives) == 1 else None
    if whole is None or rules_in(whole.alternatives) != [whole.alternatives[0].first_rule, state.rule]:
        return (use,)
    optional = either([use, EMPTY])
    piece.alternatives = replaced(whole.alternatives, lambda term: optional.items if term is state else (term,))
    return (optional,)


def as_its_own_list(bench: Bench, name: str, body: Alternatives) -> Alternatives:
    """`list = s?` with `s = x ("," s?)?` is `list = (x ("," list)?)?`."""
    whole = lone_option(body[0]) if len(body) == 1 else None
    state = _optional_rule(whole) if whole else None
    if whole is None or state not in bench.pieces or not bench.pieces[state].is_state:
        return body

    def folded(term: Term) -> Items:
        return (bench.reference(name),) if _optional_rule(term) == state else (term,)

    inside = replaced(bench.pieces[state].alternatives, folded)
    return body if state in bench.pieces_in(inside) else (body[0].holding((whole.holding(inside),)),)


def _optional_rule(term: Term) -> str | None:
    """The `s` of `s?`."""
    if isinstance(term, Group) and is_option(term) and len(term.alternatives) == 1:
        return term.alternatives[0].only_rule
    return None
