"""A rule that stays can use the piece that was taken from it, so that nothing is written twice."""

from grammar_ls.rewrites.determinism.bench import Bench, Remnant
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, either


def with_piece(bench: Bench, body: Alternatives, piece: Remnant, atom: Atom) -> Alternatives | None:
    """The body with the atom in place of the piece. None unless it holds the piece."""
    parts = {option.key for option in piece.alternatives}
    if parts < {option.key for option in body}:
        first = next(option for option in body if option.key in parts)
        return tuple(Alternative((atom,)) if o is first else o for o in body if o is first or o.key not in parts)
    end = either(piece.alternatives)
    fronts = {option: front for option in body if (front := _before(bench, option, end))}
    shorter = tuple(Alternative((*fronts[o].items, atom), o.above) if o in fronts else o for o in body)
    return shorter if fronts else None


def _before(bench: Bench, option: Alternative, end: Alternative) -> Alternative | None:
    """`distance stroke` is `number` before `distance_rest stroke`, if `distance` is `number distance_rest`."""
    length = len(end.items)
    if option.key[-length:] == end.key and len(option.items) > length:
        return Alternative(option.items[:-length])
    inner = bench.pieces.get(end.first_rule or "")
    if not inner or inner.is_state or option.first_rule != inner.home or option.key[1:] != end.key[1:]:
        return None
    only, *others = bench.body(inner.home)
    # A level of precedence must go on starting with the next one.
    is_a_level = bench.is_nullable(end.items[:1])
    return None if others or is_a_level else _before(bench, only, either(inner.alternatives))


def can_be_shared(bench: Bench, piece: Remnant) -> bool:
    return with_piece(bench, bench.body(piece.home), piece, bench.reference(piece.home)) is not None
