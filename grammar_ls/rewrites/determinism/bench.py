"""A place to try rewrites: the grammar's rules, pieces that may become rules, and what one token tells of them."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from grammar_ls.analysis.ll.ends import continuations, heights
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.draft import Draft, obstacle
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.term_sets import NOTHING, TermSets
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    keys,
    rule_of,
    rules_in,
)

#: In a set of tokens, this stands for the empty string. No term starts with the end of the input.
#: No rule of a file can be called so.
_PIECE_MARK = "\0"


@dataclass(eq=False)
class Remnant:
    #: The rule that it is a part of, and the word for which part.
    home: str
    role: str
    alternatives: Alternatives
    #: Whether it stands for a state of the automaton. Such a piece cannot be written in place.
    is_state: bool = False


class Bench(TermSets):
    def __init__(self, snapshot: Snapshot) -> None:
        pieces: dict[str, Remnant] = {}
        super().__init__(snapshot, lambda name: pieces[name].alternatives if name in pieces else None)
        self.snapshot = snapshot
        self.overlap = snapshot.prediction.overlaps.common
        #: The new bodies of the author's rules.
        self.bodies: dict[str, Alternatives] = {}
        self.pieces = pieces
        self._known_pieces: dict[Hashable, Atom] = {}
        self._continuations: dict[Term, int] = {}
        self._heights: dict[Term, int] = {}
        self._can_open: dict[str, bool] = {}

    def body(self, name: str) -> Alternatives:
        if name in self.pieces:
            return self.pieces[name].alternatives
        return self.bodies.get(name) or lifted(self.snapshot, name)

    def set_bodies(self, bodies: dict[str, Alternatives]) -> None:
        self.bodies = bodies
        self._continuations.clear()

    def reference(self, name: str) -> Atom:
        return Draft(self.snapshot).reference(name)

    def piece(self, home: str, role: str, alternatives: Alternatives) -> Atom:
        key = (home, keys(alternatives))
        if key not in self._known_pieces:
            self._known_pieces[key] = self.new_piece(Remnant(home, role, alternatives))
        return self._known_pieces[key]

    def new_piece(self, piece: Remnant) -> Atom:
        name = f"{_PIECE_MARK}{len(self.pieces)}"
        self.pieces[name] = piece
        return Atom(("rule", name), name, name)

    def pieces_in(self, alternatives: Iterable[Alternative]) -> dict[str, Remnant]:
        """Also those inside them, outermost first."""
        found: dict[str, Remnant] = {}
        names = rules_in(alternatives)
        for name in names:
            if name in self.pieces and name not in found:
                found[name] = self.pieces[name]
                names += rules_in(found[name].alternatives)
        return found

    def with_pieces(self, alternatives: Alternatives) -> Alternatives:
        pieces = self.pieces_in(alternatives).values()
        return (*alternatives, *(option for piece in pieces for option in piece.alternatives))

    def can_open(self, term: Term) -> bool:
        if isinstance(term, Group) or term.rule in self.pieces:
            return True
        if term.rule is not None and term.rule not in self._can_open:
            snapshot, number = self.snapshot, self.snapshot.references.numbers[term.rule]
            is_syntax = number not in snapshot.tokens.rules and snapshot.terminating[number]
            is_safe = term.rule not in snapshot.document.doubts and not obstacle(snapshot, term.rule)
            self._can_open[term.rule] = is_syntax and is_safe and number not in snapshot.left_recursion.component_of
        return self._can_open.get(term.rule or "", False)

    def _last_terms(self, items: Items) -> Iterator[Term]:
        for item in reversed(items):
            yield item
            if not self.is_nullable((item,)):
                return

    def continuations(self, alternatives: Alternatives) -> int:
        """The tokens with which they can go on, at a point where they could also end."""
        first = self.first_of_any(alternatives)
        mask = first ^ NOTHING if first & NOTHING else 0
        for option in alternatives:
            mask |= self._continuations_of_items(option.items)
        return mask

    def _continuations_of_items(self, items: Items) -> int:
        mask = 0
        for term in self._last_terms(items):
            if term not in self._continuations:
                self._continuations[term] = self._continuations_of_term(term)
            mask |= self._continuations[term]
        return mask

    def _continuations_of_term(self, whole: Term) -> int:
        mask, seen, pending = 0, set(), [whole]
        while pending:
            term = pending.pop()
            first, name = self.first((term,)), rule_of(term)
            if first & NOTHING or (isinstance(term, Group) and term.least != term.most):
                mask |= first
            if name is not None and name not in self.pieces and name not in self.bodies:
                mask |= self.snapshot.derived(continuations)[self.symbol(name)]
            elif isinstance(term, Group) or (name is not None and name not in seen):
                seen.add(name)
                options = term.alternatives if isinstance(term, Group) else self.body(name or "")
                pending += [last for option in options for last in self._last_terms(option.items)]
        return mask & ~NOTHING

    def runs_into(self, items: Items, following: int) -> int:
        """The tokens that can both continue the items and come after them."""
        following &= ~NOTHING
        return following and self.overlap(self._continuations_of_items(items), following)

    def runs_into_itself(self, term: Term) -> int:
        """For a loop or option: the tokens that cannot tell one round from the next, or from none."""
        if not isinstance(term, Group) or term.is_plain:
            return 0
        first = self.first_of_any(term.alternatives)
        if first & NOTHING:
            return -1
        return 0 if term.most == 1 else self.overlap(self.continuations(term.alternatives), first)

    def clusters(self, alternatives: Iterable[Alternative]) -> list[tuple[Alternatives, int]]:
        """The alternatives in sets that share no first token, each with the tokens that its members share."""
        found: list[tuple[int, Alternatives, int]] = []
        seen = 0
        for alternative in alternatives:
            mask = self.first(alternative.items)
            members, shared = (alternative,), self.overlap(mask, seen)
            met = [index for index, other in enumerate(found) if self.overlap(mask, other[0])] if shared else []
            seen |= mask
            joined: Alternatives = members
            for index in reversed(met):
                other, others, also_shared = found.pop(index)
                mask, joined, shared = mask | other, others + joined, shared | also_shared
            found.insert(met[0] if met else len(found), (mask, joined, shared))
        return [(members, shared) for _, members, shared in found]

    def has_clash(self, alternatives: Alternatives) -> bool:
        return self.count_clashes(alternatives) > 0

    def count_clashes(self, alternatives: Alternatives) -> int:
        """The places in them that one token fails to decide, whatever comes after them."""
        count = len(alternatives) - len(self.clusters(alternatives))
        for option in alternatives:
            for index, item in enumerate(option.items):
                count += bool(self.runs_into((item,), self.first(option.items[index + 1 :])))
                if isinstance(item, Group):
                    count += bool(self.runs_into_itself(item)) + self.count_clashes(item.alternatives)
        return count

    def height(self, term: Term) -> int:
        """Greater for a term than for any that it can start with."""
        if (inside := self.inside(term)) is None:
            name = rule_of(term)
            return 0 if name is None else self.snapshot.derived(heights)[self.symbol(name)]
        if term not in self._heights:
            firsts = (item for option in inside for item in self._first_terms(option))
            self._heights[term] = 1 + max(map(self.height, firsts), default=0)
        return self._heights[term]

    def _first_terms(self, option: Alternative) -> Iterator[Term]:
        for item in option.items:
            yield item
            if not self.is_nullable((item,)):
                return

    def is_loop(self, term: Term) -> bool:
        """Whether it matches any number of something, so that twice is the same as once."""
        if isinstance(term, Group):
            return (term.least, term.most) == (0, None)
        if term.rule is None or not self.is_nullable((term,)) or not self.can_open(term):
            return False
        body = self.body(term.rule)
        if len(body) == len(body[0].items) == 1:
            return self.is_loop(body[0].items[0])
        return all(option.last_rule == term.rule for option in body if option.items)
