"""A list with a trailing separator needs a rule. These forms let it have a natural name, or do with the author's."""

from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.determinism.refolding import with_name
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Items,
    Term,
    atoms,
    either,
    lone_option,
    optional_rule,
    replaced,
    rules_in,
    size,
)


def item_of_list(body: Alternatives, name: str) -> str:
    """The `x` of `name = x ("," name?)?`, if that is a rule or the unquoted name of a token."""
    item, others = next(iter(body[0].items), None), list(atoms(body))[1:]
    if not isinstance(item, Atom) or [atom.rule for atom in others if atom.rule] != [name]:
        return ""
    word = item.text.strip("<>")
    return item.rule or (word if word.isidentifier() and len(others) == 2 else "")


def with_nonempty_list(bench: Bench, state: Atom) -> Alternatives:
    """With `s = (x ("," s)?)?`, the use `s` becomes `s?` with `s = x ("," s?)?`, which can be named after `x`."""
    piece, use = bench.pieces[state.rule or ""], Alternative((state,))
    whole = lone_option(piece.alternatives[0]) if len(piece.alternatives) == 1 else None
    if whole is None or not item_of_list(whole.alternatives, state.rule or ""):
        return (use,)
    optional = either([use, EMPTY])
    piece.alternatives = replaced(whole.alternatives, lambda term: optional.items if term is state else (term,))
    return (optional,)


def as_its_own_list(bench: Bench, name: str, body: Alternatives) -> Alternatives:
    """`list = s?` with `s = x ("," s?)?` is `list = (x ("," list)?)?`."""
    present = [option for option in body if option.items]
    whole = lone_option(body[0]) if len(body) == 1 else None
    has_empty = len(body) == len(present) + 1 == 2
    state = optional_rule(whole) if whole else present[0].only_rule if has_empty else None
    if state not in bench.pieces or not bench.pieces[state].is_state:
        return body

    def folded(term: Term) -> Items:
        return (bench.reference(name),) if optional_rule(term) == state else (term,)

    inside = replaced(bench.pieces[state].alternatives, folded)
    if state in bench.pieces_in(inside):
        return body
    items = (whole.holding(inside),) if whole else either(inside).items
    return tuple(option.holding(items) if option.items else option for option in body)


def with_first_items(bench: Bench, alternatives: Alternatives, state: Atom) -> Alternatives:
    """With `s = ("," (x s)?)?`, each `x s` becomes `s` with `s = x ("," s?)?`, which can be named after `x`."""
    piece = bench.pieces.get(state.rule or "")
    inside = list(atoms(piece.alternatives)) if piece else []
    if not piece or len(inside) != 3 or inside[2].key != state.key or inside[1].rule is None:
        return alternatives
    item = inside[1]
    outer, inner = (with_name(one, (item.key, state.key), state) for one in (alternatives, piece.alternatives))
    uses = rules_in(bench.with_pieces(alternatives)).count(state.rule or "")
    joined = size((*alternatives, *piece.alternatives)) - size((*outer, *inner))
    if (joined, uses) == (1, 2) and size(outer) == size(alternatives):
        # The list follows something other than an item, so its first separator stays with that.
        outer = replaced(alternatives, lambda term: either(inner).items if term.key == state.key else (term,))
    elif joined != uses:
        return alternatives
    piece.alternatives, piece.role = (Alternative((item,)).then(either(inner)),), "items"
    return outer
