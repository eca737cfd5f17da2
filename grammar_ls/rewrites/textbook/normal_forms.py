"""Chomsky's and Greibach's normal forms. A rule that spells out a token counts as a terminal, and stays."""

import re
import unicodedata
from collections.abc import Callable, Hashable
from functools import partial
from itertools import product

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.helper_rules import word_for
from grammar_ls.rewrites.algebra.multiplying import multiplied
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Term,
    distinct,
    rule_of,
    size,
)
from grammar_ls.rewrites.textbook.left_recursion import TooLarge, with_first_replaced
from grammar_ls.rewrites.transforms.to_bnf import convert
from grammar_ls.syntax.tokens import Kind
from grammar_ls.text.wording import listed, quoted

#: Where substitution gives more symbols than this, the left-corner construction is used.
_LARGEST_BY_SUBSTITUTION = 1500
_LARGEST = 200_000


class _Grammar:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        snapshot = draft.snapshot
        self.starts = snapshot.start_names
        draft.keeps_only = self.starts
        draft.relies_on_dead_or_empty = True
        self.tokens = {
            name for name in snapshot.grammar.names if name not in self.starts and draft.is_whole_token(name)
        }
        if not all(snapshot.terminating[rule] for rule in snapshot.start.rules):
            raise Refused("the grammar derives no sentence")
        self._for_terminals: dict[Hashable, Term] = {}

    @property
    def names(self) -> list[str]:
        every = (*self.draft.snapshot.document.rules, *self.draft.anchors)
        return [name for name in every if name not in self.tokens and name not in self.draft.removed]

    def is_rule(self, term: Term) -> bool:
        return rule_of(term) is not None and rule_of(term) not in self.tokens

    def change(self, what: str, new: Callable[[str, Alternatives], Alternatives]) -> None:
        """Each rule at once, from the bodies as they were."""
        bodies = {name: distinct(new(name, self.draft.get(name))) for name in self.names}
        changed = [name for name in bodies if [*map(_key, bodies[name])] != [*map(_key, self.draft.peek(name))]]
        if sum(map(size, bodies.values())) > _LARGEST:
            raise Refused(f"the result would have more than {_LARGEST:,} symbols")
        for name in changed:
            self.draft.put(name, bodies[name])
        if changed:
            self.draft.note(what)

    def make_plain(self) -> None:
        for name in self.names:
            tokens = (token for one in self.draft.snapshot.document.rules[name] for token in one.piece.tokens)
            if any(token.kind in (Kind.OPEN, Kind.POSTFIX, Kind.PREFIX) for token in tokens):
                convert(self.draft, name)
                self.draft.note(f"Write the groups of {quoted(name)} as rules")

    def those_that(self, derive: Callable[[Term], bool]) -> list[str]:
        """The rules with an alternative of only such terminals, and of such rules."""
        found: set[str] = set()

        def holds(option: Alternative) -> bool:
            return all(rule_of(item) in found if self.is_rule(item) else derive(item) for item in option.items)

        while fresh := [name for name in self.names if name not in found and any(map(holds, self.draft.peek(name)))]:
            found.update(fresh)
        return [name for name in self.names if name in found]

    def remove_dead(self) -> None:
        if dead := set(self.names).difference(self.those_that(lambda _: True)):
            names = listed([quoted(name) for name in self.names if name in dead])
            self.draft.removed |= dead
            for name in self.names:
                body = self.draft.get(name)
                self.draft.put(name, [one for one in body if dead.isdisjoint(map(rule_of, one.items))])
            self.draft.note(f"Remove what derives no sentence: {names}")

    def remove_unused(self) -> None:
        before = self.names
        self.draft.remove_orphans()
        if gone := [quoted(name) for name in before if name in self.draft.removed]:
            self.draft.note(f"Remove what nothing uses any more: {listed(gone)}")

    def remove_empty(self) -> list[str]:
        """Returns the starts that have lost the empty sentence."""
        draft, nullable = self.draft, self.those_that(lambda _: False)
        if any(draft.is_nullable(draft.reference(name)) for name in self.tokens):
            raise Refused("a token can be empty; mend `empty-token` first")
        optional: dict[str, Alternatives] = {name: (Alternative((draft.reference(name),)), EMPTY) for name in nullable}
        what = f"Remove the empty productions. {listed([quoted(name) for name in nullable])} can be empty"
        self.change(what, lambda _, body: tuple(option for option in multiplied(body, optional) if option.items))
        return [name for name in self.starts if name in nullable]

    def remove_units(self) -> None:
        def without_units(name: str, body: Alternatives) -> Alternatives:
            result, seen, pending = [], {name}, list(body[::-1])
            while pending:
                option = pending.pop()
                if (unit := option.only_rule) is None or unit in self.tokens:
                    result.append(option)
                elif unit not in seen:
                    seen.add(unit)
                    pending += self.draft.get(unit)[::-1]
            return tuple(result)

        self.change("Replace each alternative that is a lone rule by that rule's own", without_units)

    def restore_empty(self, starts: list[str]) -> None:
        """Only a start that no rule uses may be empty."""
        draft = self.draft
        for start in starts:
            body = draft.peek(start) if start not in draft.removed else ()
            draft.removed.discard(start)
            if any(start in map(rule_of, option.items) for name in self.names for option in draft.peek(name)):
                inner = draft.add(start, "* nonempty", body)
                for name in self.names:
                    draft.put(name, multiplied(draft.get(name), {start: (Alternative((inner,)),)}))
            draft.put(start, (*(draft.peek(start) if body else ()), EMPTY))
            draft.note(f"Give {quoted(start)} back the empty sentence, where no rule uses it")

    def with_rules_for_terminals(self, name: str, option: Alternative, first: int) -> Alternative:
        def named(term: Term) -> Term:
            if term.key not in self._for_terminals:
                stem = "X" if self.draft.habits.has_one_letter_names else "terminal"
                self._for_terminals[term.key] = self.draft.add(name, f"* {_word(term)}", (Alternative((term,)),), stem)
            return self._for_terminals[term.key]

        rest = (item if self.is_rule(item) else named(item) for item in option.items[first:])
        return option.holding((*option.items[:first], *rest)) if len(option.items) > 1 else option

    def name_terminals(self, first: int) -> None:
        what = "Give a rule of its own to each terminal that " + ("is not first" if first else "does not stand alone")
        self.change(what, lambda name, body: tuple(self.with_rules_for_terminals(name, one, first) for one in body))

    def make_binary(self, only_if: Callable[[Alternative], bool] = lambda _: True) -> None:
        made: dict[Hashable, Term] = {}

        def pair(name: str, option: Alternative) -> Alternative:
            items = list(option.items)
            while len(items) > 2:
                rest = Alternative(tuple(items[-2:]))
                made[rest.key] = made.get(rest.key) or self.draft.add(name, "* rest", (rest,))
                items[-2:] = [made[rest.key]]
            return option.holding(items)

        self.change(
            "Split each long alternative into pairs",
            lambda name, body: tuple(pair(name, one) if only_if(one) else one for one in body),
        )

    def prepare(self) -> list[str]:
        self.make_plain()
        self.remove_dead()
        # Each symbol that can be empty doubles its alternative.
        self.make_binary(lambda option: sum(map(self.draft.is_nullable, option.items)) > 6)
        emptied = self.remove_empty()
        self.remove_units()
        self.remove_dead()
        self.remove_unused()
        return emptied


def _word(terminal: Term) -> str:
    """`plus` for `+`."""
    mark = terminal.unquoted if isinstance(terminal, Atom) else ""
    named = unicodedata.name(mark, "") if len(mark) == 1 else ""
    return word_for(terminal) or " ".join(re.findall("[a-z]+", named.lower().removesuffix(" sign"))[:2]) or "mark"


def _key(option: Alternative) -> Hashable:
    return option.key


def _to_chomsky(draft: Draft) -> None:
    grammar = _Grammar(draft)
    emptied = grammar.prepare()
    grammar.name_terminals(first=0)
    grammar.make_binary()
    grammar.restore_empty(emptied)


def _to_greibach(draft: Draft) -> None:
    grammar = _Grammar(draft)
    emptied = grammar.prepare()
    try:
        _by_substitution(grammar, {name: draft.get(name) for name in grammar.names}, is_a_trial=True)
    except TooLarge:
        _by_left_corners(grammar)
    else:
        _by_substitution(grammar, {name: draft.get(name) for name in grammar.names}, is_a_trial=False)
    grammar.name_terminals(first=1)
    grammar.restore_empty(emptied)


def _by_substitution(grammar: _Grammar, bodies: dict[str, Alternatives], is_a_trial: bool) -> None:
    """As in Hopcroft and Ullman: each rule comes to start only with later ones, and the last with none."""
    draft, order, tails = grammar.draft, list(bodies), list[str]()
    maker = Draft(draft.snapshot, plain=True) if is_a_trial else draft
    maker.anchors |= draft.anchors

    def settle(new: dict[str, Alternatives], what: str) -> None:
        bodies.update(new)
        if sum(map(size, bodies.values())) > _LARGEST_BY_SUBSTITUTION:
            raise TooLarge
        for name in () if is_a_trial else new:
            draft.put(name, new[name])
        maker.note(what)

    def substitute(name: str, others: list[str]) -> None:
        for other in others:
            if any(option.first_rule == other for option in bodies[name]):
                what = f"Substitute the alternatives of {quoted(other)} where it starts one of {quoted(name)}"
                settle({name: with_first_replaced(bodies[name], other, bodies[other])}, what)

    for index, name in enumerate(order):
        substitute(name, order[:index])
        if rests := [option.without_first() for option in bodies[name] if option.first_rule == name]:
            tail = maker.create(name, "* tail", nullable=False)
            bases = [option for option in bodies[name] if option.first_rule != name]
            own, new = ((*rows, *(row.then(Alternative((tail,))) for row in rows)) for rows in (bases, rests))
            tails.append(tail.rule or "")
            settle({name: own, tails[-1]: new}, f"Eliminate the immediate left recursion of {quoted(name)}")
    for index in reversed(range(len(order))):
        substitute(order[index], order[index + 1 :])
    for index, name in enumerate(tails):
        substitute(name, [*order, *tails[:index]])


def _by_left_corners(grammar: _Grammar) -> None:
    """After Rosenkrantz: a rule is a first terminal, and what is left of the rule once that corner is read."""
    draft = grammar.draft
    old = {name: draft.get(name) for name in grammar.names}
    corners = {}
    for name in old:
        corners[name] = found = [name]
        for one in found:
            found += [
                first
                for first in dict.fromkeys(row.first_rule for row in old[one])
                if first in old and first not in found
            ]
    steps = {name: [(row, home) for home in found for row in old[home]] for name, found in corners.items()}
    rests = {
        (name, corner): draft.create(name, f"* after {corner}", nullable=False)
        for name in old
        for corner in dict.fromkeys(row.first_rule for row, _ in steps[name] if row.first_rule in old)
    }

    def endings(name: str, row: Alternative, home: str) -> list[Alternative]:
        return [row] * (home == name) + ([row.then(Alternative((rests[name, home],)))] if (name, home) in rests else [])

    new = {
        name: distinct(
            one for row, home in steps[name] if row.first_rule not in old for one in endings(name, row, home)
        )
        for name in old
    }
    total = 0
    for (name, corner), rest in rests.items():
        rows = [
            one
            for row, home in steps[name]
            if row.first_rule == corner
            for one in endings(name, row.without_first(), home)
        ]
        opened = (
            product(new[row.first_rule or ""], [row.without_first()]) if row.first_rule in old else [(row, EMPTY)]
            for row in rows
        )
        draft.put(rest.rule or "", body := distinct(one.then(other) for pairs in opened for one, other in pairs))
        if (total := total + size(body)) > _LARGEST:
            raise Refused(f"the result would have more than {_LARGEST:,} symbols")
    grammar.change("Start each rule with a terminal, by its left corners", lambda name, body: new.get(name, body))


def _offer(title: str, run: Callable[[Draft], None], snapshot: Snapshot, target: Target) -> Action | None:
    return Action(title, run, is_plain=True, is_automatic=False) if target.rule in snapshot.start_names[:1] else None


TO_CNF = Rewrite(
    "to-cnf",
    "Convert to Chomsky normal form",
    partial(_offer, "Convert to Chomsky normal form", _to_chomsky),
    is_whole=True,
)
TO_GNF = Rewrite(
    "to-gnf",
    "Convert to Greibach normal form",
    partial(_offer, "Convert to Greibach normal form", _to_greibach),
    is_whole=True,
)
