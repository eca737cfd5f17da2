"""A part of a rule beside its deterministic form, and what the exchange would do to other rules."""

from collections.abc import Iterable
from dataclasses import dataclass

from grammar_ls.rewrites.algebra.choices import polished
from grammar_ls.rewrites.determinism.bench import Bench, Remnant
from grammar_ls.rewrites.terms import Alternatives, rules_in, size
from grammar_ls.work.lazy_property import lazy_property

#: A rule of no more symbols than this says little more than its name.
TINY = 3


@dataclass
class Attempt:
    bench: Bench
    rule: str
    old: Alternatives
    new: Alternatives
    opened: list[str]
    #: Those of them that came out whole again.
    restored: set[str]
    #: Whether the old part had two ways to read some text.
    was_ambiguous: bool

    @property
    def makes_a_choice(self) -> bool:
        """It opens another rule, or keeps one of the ways in which its own can nest."""
        return any(name != self.rule or self.was_ambiguous for name in self.opened)

    @lazy_property
    def others(self) -> list[str]:
        """The other rules that it takes apart."""
        return [name for name in self.opened if name != self.rule and name not in self.restored]

    @lazy_property
    def pieces(self) -> list[Remnant]:
        return list(self.bench.pieces_in(self.new).values())

    @lazy_property
    def parts(self) -> list[Remnant]:
        """The pieces that are what is left of the author's rules."""
        return [piece for piece in self.pieces if not piece.is_state]

    @lazy_property
    def growth(self) -> int:
        """In symbols, with `x x*` counted as the `x+` that it is."""
        new = polished(self.bench.with_pieces(self.new), has_plus=True)
        return size(new) - len(self.parts) - size(polished(self.old, has_plus=True))

    @lazy_property
    def unused(self) -> set[str]:
        """Those of the other rules that would go."""
        uses, inside = rules_in(self.bench.body(self.rule)), rules_in(self.old)
        candidates = [name for name in self.others if uses.count(name) <= inside.count(name)]
        return left_unused(self.bench, candidates, {self.rule: self.new})

    @lazy_property
    def copied(self) -> list[str]:
        """Those that would stay."""
        return [name for name in self.others if name not in self.unused]

    @lazy_property
    def copied_parts(self) -> list[Remnant]:
        return [piece for piece in self.parts if piece.home in self.copied]


def left_unused(bench: Bench, opened: Iterable[str], bodies: dict[str, Alternatives]) -> set[str]:
    """Those of the opened rules that nothing would use, once these rules have these bodies."""
    snapshot, references = bench.snapshot, bench.snapshot.references
    names = {*opened, *bodies}

    def is_needed(name: str) -> bool:
        number = references.numbers[name]
        users = {references.names[user] for user in references.users[number]} - {name}
        return number in snapshot.pinned or not users or not users <= names or (name in bodies and name not in opened)

    pending = list(filter(is_needed, names)) or list(bodies)
    unused = names.difference(pending)
    while pending:
        name = pending.pop()
        used = unused.intersection(rules_in(bench.with_pieces(bodies.get(name) or bench.body(name))))
        unused -= used
        pending += used
    return unused
