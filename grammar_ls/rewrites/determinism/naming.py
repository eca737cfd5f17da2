"""Puts a plan into a draft. Each piece becomes a rule named after its home, or is written in place."""

from collections import Counter
from functools import partial
from itertools import chain
from string import digits

from grammar_ls.grammar.spelling import is_named_after, words_of
from grammar_ls.rewrites.algebra.brackets import closes_an_earlier_bracket, ends_in_a_closer
from grammar_ls.rewrites.algebra.choices import polished, with_closers_once
from grammar_ls.rewrites.algebra.helper_rules import put_in_own_notation, word_for
from grammar_ls.rewrites.algebra.nesting import with_deep_choices_named, with_rounds_named
from grammar_ls.rewrites.determinism.bench import Remnant
from grammar_ls.rewrites.determinism.lists import item_of_list
from grammar_ls.rewrites.determinism.plans import Plan
from grammar_ls.rewrites.determinism.sharing import can_be_shared, with_piece
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    atoms,
    either,
    keys,
    lone_group,
    loops_among,
    optional_rule,
    replaced,
    rows_in,
    rule_of,
    rules_in,
    size,
    spliced,
)

#: Of a rule that stays, a smaller piece is simply copied. A larger one is split off, to be shared.
_LEAST_SHARED = 3
#: A piece that cannot be shared is a rule from this size on.
_LEAST_COPIED = 8
_LONGEST_END = 3
_WORDS_FOR_A_REST = ("rest", "suffix", "tail")


def carry_out(draft: Draft, plan: Plan) -> None:
    for name in plan.rules:
        draft.get(name)
    draft.relies_on_dead_or_empty = True
    _Naming(draft, plan).write()


class _Naming:
    def __init__(self, draft: Draft, plan: Plan) -> None:
        self.draft = draft
        self.bench = bench = plan.bench
        # An earlier rewrite of the same draft may have given a rule a new user.
        self.unused = plan.unused if all(set(draft.users(name)) <= {*plan.rules} for name in plan.unused) else set()
        self.bodies = {name: body for name, body in bench.bodies.items() if name not in self.unused}
        everything = tuple(option for body in self.bodies.values() for option in body)
        self.pieces = bench.pieces_in(everything)
        self.uses = Counter(rules_in(bench.with_pieces(everything)))
        self.outermost = set(rules_in(everything)).union(
            *(rules_in(piece.alternatives) for piece in self.pieces.values() if piece.is_state)
        )
        self.rules: dict[str, Atom] = {}
        #: The pieces that the grammar has a rule for already.
        self.reused: set[str] = set()
        #: Those whose rule may also be empty.
        self.optional: set[str] = set()
        #: For some of the new rules, the end that stays with their users, as it closes a bracket that they open.
        self.closers: dict[str, Items] = {}

    def write(self) -> None:
        draft = self.draft
        for name in sorted(self.pieces, key=lambda name: -size(self.pieces[name].alternatives)):
            piece = self.pieces[name]
            is_heir = piece.home in self.unused and piece.home not in draft.renamed and self.deserves_the_name(piece)
            if is_heir or piece.is_state or self.split_off(name) or self.is_too_large_to_copy(name):
                self.rules[name] = Atom(("rule", name), name, name)
            if is_heir:
                draft.renamed[piece.home] = name
        self.closers = {name: (closer,) for name in self.rules if (closer := self.closer_of(self.pieces[name]))}
        self.closers |= self.shared_ends()
        if not draft.is_extended:
            self.make_heirs_optional()
        for name in filter(self.rules.__contains__, self.pieces):
            piece = self.pieces[name]
            is_nullable = self.bench.is_nullable([Group(self.own_part(name))])
            self.rules[name] = self.as_list(name) or draft.create(piece.home, self.pattern_for(name), is_nullable)
            if draft.renamed.get(piece.home) == name:
                draft.renamed[piece.home] = self.rules[name].rule or ""
        new = {name: atom for name, atom in self.rules.items() if name not in self.reused}
        bodies = self.bodies | {atom.rule or "": self.own_part(name) for name, atom in new.items()}
        has_plus = draft.is_extended and draft.habits.has_plus
        put_in_own_notation(draft, {name: self.finished(name, body, has_plus) for name, body in bodies.items()})
        draft.removed |= self.unused

    def make_heirs_optional(self) -> None:
        """BNF would need a second rule to say `call_rest | ε`, so the first takes the empty alternative."""

        def bare(term: Term) -> Items:
            name = optional_rule(term) or ""
            if name not in self.draft.renamed.values() or self.uses[name] > 1 or name in self.closers:
                return (term,)
            self.optional.add(name)
            return (self.rules[name],)

        self.bodies = {name: replaced(body, bare) for name, body in self.bodies.items()}

    def closer_of(self, piece: Remnant) -> Term | None:
        """The bracket that ends all of a rest, and was opened in the prefix that its rule has lost."""
        rows = [option.items for option in piece.alternatives]
        if piece.is_state or not all(map(ends_in_a_closer, piece.alternatives)) or max(map(len, rows)) < 2:
            return None
        ends_alike = len({row[-1].key for row in rows}) == 1
        is_parted = all(closes_an_earlier_bracket(row) and not closes_an_earlier_bracket(row[:-1]) for row in rows)
        return rows[0][-1] if ends_alike and is_parted and self.pairs_its_brackets(piece.home) else None

    def pairs_its_brackets(self, name: str) -> bool:
        return not any(closes_an_earlier_bracket(option.items) for option in self.bench.body(name))

    def shared_ends(self) -> dict[str, Items]:
        """From the closing bracket on, where all rests end alike, as those of `"for" "(" ... ")" body` do."""
        ends: dict[str, Items] = {}
        for name in self.rules:
            home, (first, *others) = self.pieces[name].home, self.pieces[name].alternatives
            at = next((at for at in range(len(first.items)) if closes_an_earlier_bracket(first.items[: at + 1])), 0)
            if not others and at and home in self.unused and self.pairs_its_brackets(home):
                ends[name] = first.items[at:]
        are_alike = len({Alternative(end).key for end in ends.values()}) == 1
        is_for_all = len(ends) == len(self.pieces) > 1 and all(self.uses[name] == 1 for name in ends)
        # A long end would swamp a list of other alternatives.
        has_room = all(len(body) == 1 for body in self.bodies.values()) or all(
            len(end) <= _LONGEST_END for end in ends.values()
        )
        return ends if are_alike and is_for_all and has_room else {}

    def own_part(self, name: str) -> Alternatives:
        options = self.pieces[name].alternatives
        if name not in self.closers:
            return options + (EMPTY,) * (name in self.optional)
        fronts = tuple(option.holding(option.items[: -len(self.closers[name])]) for option in options)
        return (either(fronts),) if self.draft.is_extended and not all(one.items for one in fronts) else fronts

    def deserves_the_name(self, piece: Remnant) -> bool:
        """Not if it is only a closing mark, or a rule in which the name lives on already."""
        first, *others = piece.alternatives
        if piece.is_state or others:
            return not piece.is_state
        inside = first.holding(first.items[:-1]) if ends_in_a_closer(first) else first
        rule = inside.only_rule or ""
        has_an_inner_heir = inside is not first and rule in self.pieces and self.pieces[rule].home in self.unused
        is_an_alias = inside is first and rule in self.pieces and self.pieces[rule].role == piece.role == "rest"
        lives_on = self.is_a_part_of(rule, piece.home) or has_an_inner_heir or (is_an_alias and self.is_shared(rule))
        return bool(inside.items) and not lives_on

    def is_a_part_of(self, rule: str, home: str) -> bool:
        """Whether it is a rule that only this home uses."""
        return rule in self.draft.snapshot.document.rules and set(self.draft.original_users(rule)) - {rule} == {home}

    def is_shared(self, name: str) -> bool:
        """Whether the piece becomes a rule, which its home then uses too."""
        piece = self.pieces[name]
        is_large = piece.home not in self.unused and size(piece.alternatives) >= _LEAST_SHARED
        return is_large and can_be_shared(self.bench, piece)

    def pattern_for(self, name: str) -> str:
        """Where the usual name is taken, another word reads better than a number."""
        piece = self.pieces[name]
        first = next(atoms(piece.alternatives), None)
        patterns = [f"* {piece.role}"]
        if piece.is_state and first and first.rule not in self.pieces:
            patterns.append(f"* {word_for(first)} {piece.role}")
        if piece.role == "rest":
            patterns.append("* suffix")
        return next(filter(partial(self.draft.has_free_name, piece.home), patterns), patterns[0])

    def as_list(self, name: str) -> Atom | None:
        """`item ("," list?)?` is named after its item, and lists of the same item share one rule."""
        draft, piece = self.draft, self.pieces[name]
        item = item_of_list(piece.alternatives, name) if piece.role == "items" else ""
        if not item or item in self.pieces or piece.home.isupper():
            return None
        if item.isupper():
            # In capitals, the list would pass for a token too.
            item = item.title().replace("_", "") if piece.home[0].isupper() else item.lower()
        title = next(draft.habits.names_from(item, "* list"))
        atom = draft.reference(title)
        wanted = replaced(piece.alternatives, lambda term: (atom if rule_of(term) == name else term,))
        if draft.is_free(title):
            draft.create_named(title, piece.home, self.bench.is_nullable([self.rules[name]]))
            draft.put(title, wanted)
            return atom
        if title not in draft.changed and (title not in draft.snapshot.document.rules or title in draft.removed):
            return None
        if not draft.can_open(title) or keys(wanted) != keys(draft.peek(title)):
            return None
        draft.get(title)
        self.reused.add(name)
        return atom

    def split_off(self, name: str) -> bool:
        """Let the piece's home use it too, if the home holds it as it stands."""
        piece, atom = self.pieces[name], Atom(("rule", name), name, name)
        if piece.home in self.unused:
            return False
        relatives = (rule for rule in rules_in(piece.alternatives) if is_named_after(rule, piece.home))
        has_an_heir = any(words_of(rule)[-1].rstrip(digits) in _WORDS_FOR_A_REST for rule in relatives)
        is_the_heir = not has_an_heir and self.may_be_opened_by_all(piece.home)
        is_worth_less = is_the_heir or self.is_the_only_loop(piece) or (not has_an_heir and self.is_a_phrase(piece))
        # The last user would name even one symbol, so the first must not write it out.
        is_own = piece.role == "rest" and not self.bench.pieces_in(piece.alternatives)
        is_worth_a_name = is_the_heir and is_own and self.is_a_phrase(piece)
        if size(piece.alternatives) < _LEAST_SHARED - is_worth_less and not is_worth_a_name:
            return False
        body = self.bodies.get(piece.home) or self.bench.body(piece.home)
        if (shorter := with_piece(self.bench, body, piece, atom)) is not None:
            self.bodies[piece.home] = shorter
            dropped = set(rules_in(body)).difference(rules_in(self.bench.with_pieces(shorter)))
            self.unused |= {rule for rule in dropped if self.serves_only(rule, piece.home)}
        return shorter is not None

    def serves_only(self, name: str, user: str) -> bool:
        is_old = name not in self.pieces and name not in self.bodies and not self.draft.is_entry(name)
        is_in_use = name in rules_in(self.bench.with_pieces(tuple(chain.from_iterable(self.bodies.values()))))
        return is_old and not is_in_use and self.draft.users(name) == [user]

    def is_a_phrase(self, piece: Remnant) -> bool:
        """Two copies of `"=" expr` could drift apart. An option or a closing mark is not worth a rule."""
        first, *others = piece.alternatives
        is_solid = all(isinstance(item, Atom) and not self.bench.is_nullable([item]) for item in first.items)
        return not others and is_solid and not ends_in_a_closer(first)

    def is_the_only_loop(self, piece: Remnant) -> bool:
        """A loop is worth sharing, unless it is one of a row from several levels, which reads better written out."""
        items = (item for option in piece.alternatives for item in option.items)
        is_alone = all(other is piece or other.home in self.unused for other in self.pieces.values())
        return is_alone and bool(loops_among(items))

    def may_be_opened_by_all(self, name: str) -> bool:
        """If each of its users copied what it needs, nothing would be left of the name."""
        snapshot = self.bench.snapshot
        users = snapshot.references.users[snapshot.references.numbers[name]]
        bodies = (self.draft.peek(snapshot.references.names[user]) for user in users)
        are_in_conflict = all(user in snapshot.conflicts_by_rule for user in users)
        return are_in_conflict and all(name in {row.first_rule for row in rows_in(body)} for body in bodies)

    def is_too_large_to_copy(self, name: str) -> bool:
        alternatives = self.pieces[name].alternatives
        if len(alternatives) > 1 and not self.draft.is_extended:
            return name not in {option.only_rule for body in self.bodies.values() for option in body}
        is_apart = name in self.outermost or self.uses[name] > 1
        return is_apart and size(self.bench.with_pieces(alternatives)) * self.uses[name] >= _LEAST_COPIED + 2

    def finished(self, name: str, body: Alternatives, has_plus: bool) -> Alternatives:
        new = self.written(body)
        # Among bare terminals, a group beside a closing bracket is hard to read.
        has_clear_groups = self.draft.is_extended and not self.draft.habits.notation.bare_symbols
        new = polished(with_closers_once(new) if has_clear_groups or self.closers else new, has_plus)
        if has_clear_groups and not self.draft.is_token(name):
            new = with_deep_choices_named(self.draft, name, with_rounds_named(self.draft, name, new))
        old = self.draft.peek(name)
        whole = lone_group(old)
        if whole and whole.is_plain and whole.brackets and len(new) > 1:
            # The author's brackets round all of the rule stay.
            return (Alternative((whole.holding(new),)),)
        return new

    def written(self, alternatives: Alternatives) -> Alternatives:
        def in_place(term: Term) -> Items:
            if isinstance(term, Group):
                return (term if term.source else term.holding(spliced(term.alternatives)),)
            if (name := rule_of(term)) not in self.pieces or name is None:
                return (term,)
            if name in self.closers:
                return (self.rules[name], *self.closers[name])
            if name in self.rules:
                return (self.rules[name],)
            return either(self.written(self.pieces[name].alternatives)).items

        return tuple(
            new for old in replaced(alternatives, in_place) for new in ([old] if old.source else spliced([old]))
        )
