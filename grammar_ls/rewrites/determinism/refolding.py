"""Gives a result back what the automaton took: the author's names and brackets."""

from collections.abc import Hashable, Iterable

from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Atom,
    at_every_depth,
    either,
    lone_group,
    same,
    size,
)


def refolded(
    bench: Bench, alternatives: Alternatives, opened: Iterable[str], is_ambiguous: bool
) -> tuple[Alternatives, set[str]]:
    """Where all of an opened rule has ended up side by side again, its name can stand for it.

    Also gives the rules that no longer leave a piece of themselves behind.
    """
    restored = set()
    for name in opened:
        rests = {key: piece for key, piece in bench.pieces_in(alternatives).items() if piece.home == name}
        body = bench.body(name)
        # In an ambiguous part, a rule would swallow what the author wrote beside it.
        if not rests and size(body) > 1 and not is_ambiguous:
            folded = with_name(alternatives, either(body).key, bench.reference(name))
            restored |= set() if same(folded, alternatives) else {name}
            alternatives = folded
        elif len(body) == len(rests) == 1:
            [(key, piece)] = rests.items()
            end = either(piece.alternatives).key
            if body[0].key[-len(end) :] == end:
                pattern = (*body[0].key[: -len(end)], ("rule", key))
                alternatives = with_name(alternatives, pattern, bench.reference(name))
                restored |= {name} if key not in bench.pieces_in(alternatives) else set()
    return alternatives, restored


def in_own_brackets(old: Alternatives, new: Alternatives) -> Alternatives:
    """A loop or option that is still one keeps the way it was written."""
    before, after = lone_group(old), lone_group(new)
    if not (before and after) or after.brackets or (before.least, before.most) != (after.least, after.most):
        return new
    return (new[0].holding((before.holding(after.alternatives),)),)


def with_name(alternatives: Alternatives, pattern: tuple[Hashable, ...], atom: Atom) -> Alternatives:
    def shorter(option: Alternative) -> Alternative:
        starts = (at for at in range(len(option.key)) if option.key[at : at + len(pattern)] == pattern)
        at = next(starts, None)
        return option if at is None else option.holding((*option.items[:at], atom, *option.items[at + len(pattern) :]))

    return at_every_depth(alternatives, shorter)
