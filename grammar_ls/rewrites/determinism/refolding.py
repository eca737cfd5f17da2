"""Where all of an opened rule has ended up side by side again, its name can stand for it."""

from collections.abc import Hashable, Iterable

from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Items, Term, either, replaced


def refolded(bench: Bench, alternatives: Alternatives, opened: Iterable[str]) -> tuple[Alternatives, set[str]]:
    """Also gives the rules that no longer leave a piece of themselves behind."""
    restored = set()
    for name in opened:
        rests = {key: piece for key, piece in bench.pieces_in(alternatives).items() if piece.home == name}
        body = bench.body(name)
        if len(body) == len(rests) == 1:
            [(key, piece)] = rests.items()
            end = either(piece.alternatives).key
            if body[0].key[-len(end) :] == end:
                pattern = (*body[0].key[: -len(end)], ("rule", key))
                alternatives = _with_name(alternatives, pattern, bench.reference(name))
                restored |= {name} if key not in bench.pieces_in(alternatives) else set()
    return alternatives, restored


def _with_name(alternatives: Alternatives, pattern: tuple[Hashable, ...], atom: Atom) -> Alternatives:
    def shorter(option: Alternative) -> Alternative:
        starts = (at for at in range(len(option.key)) if option.key[at : at + len(pattern)] == pattern)
        at = next(starts, None)
        return option if at is None else option.holding((*option.items[:at], atom, *option.items[at + len(pattern) :]))

    def inside(term: Term) -> Items:
        return (term.holding(tuple(map(shorter, term.alternatives))) if isinstance(term, Group) else term,)

    return tuple(map(shorter, replaced(alternatives, inside)))
