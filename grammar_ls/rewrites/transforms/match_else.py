"""Cures a dangling else: statements become matched or open, and only a matched one may stand before an else."""

from functools import partial
from typing import NamedTuple

from grammar_ls.analysis.ll.dangling import DanglingElse
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.helper_rules import put_in_own_notation
from grammar_ls.rewrites.algebra.loops import as_loop
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import (
    Alternative,
    Atom,
    Group,
    Items,
    Term,
    distinct,
    loop,
    replaced,
    rule_of,
    rules_in,
)
from grammar_ls.text.wording import quoted

_MOST_FORMS = 400


def action_for(snapshot: Snapshot, found: DanglingElse) -> Action | None:
    grammar = snapshot.grammar
    owner = grammar.owners[found.statement]
    # Wirth's statements are one option: `statement = [ ... ]`.
    if owner != found.statement and grammar.productions[owner] != [(found.statement,)]:
        return None
    statement = grammar.names[owner]
    rules = dict.fromkeys([statement, *(grammar.names[grammar.owners[s]] for s in (found.construct, found.choice))])
    title = f"Split {quoted(statement)} into matched and open statements (unambiguous, but not LL(1))"
    return Action(title, partial(_split, found=found), tuple(rules), changes_names=True)


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    number, owners = snapshot.references.numbers[target.rule], snapshot.grammar.owners
    # Offers must be quick, and few rules have to do with a statement that can end in a statement.
    symbols = (number, *snapshot.grammar.helpers_of[number])
    used = set(symbols).union(*(snapshot.structure.children[symbol] for symbol in symbols))
    if all(map(used.isdisjoint, snapshot.right_recursive_families)):
        return None
    for found in snapshot.dangling_elses:
        if number in (owners[found.statement], owners[found.construct], owners[found.holder.parent]):
            return action_for(snapshot, found)
    return None


class _Form(NamedTuple):
    alternative: Alternative
    #: Whether an else part was left out at its end.
    lacks_else: bool = False


def _split(draft: Draft, found: DanglingElse) -> None:
    _Splitter(draft, found).run()


class _Splitter:
    def __init__(self, draft: Draft, found: DanglingElse) -> None:
        self.draft = draft
        snapshot = draft.snapshot
        self.statement = snapshot.grammar.names[snapshot.grammar.owners[found.statement]]
        related = [other for other in snapshot.dangling_elses if other.construct == found.construct]
        self.else_tokens = 0
        for other in related:
            self.else_tokens |= other.tokens
        self.enders = self.rules_that_end_in_a_statement(found.statement)
        self.inlined: dict[str, None] = {}
        self.budget = _MOST_FORMS * 10

    def rules_that_end_in_a_statement(self, statement: int) -> set[str]:
        grammar, nullable = self.draft.snapshot.grammar, self.draft.snapshot.nullable
        ended_by: list[set[int]] = [set() for _ in grammar.productions]
        for symbol, alternatives in enumerate(grammar.productions):
            for rhs in alternatives:
                for item in reversed(rhs):
                    if item >= 0:
                        ended_by[item].add(symbol)
                    if item < 0 or not nullable[item]:
                        break
        return {grammar.names[symbol] for symbol in reach(ended_by, [statement]) if grammar.is_rule(symbol)}

    def run(self) -> None:
        draft, name = self.draft, self.statement
        if draft.snapshot.references.numbers[name] in draft.snapshot.left_recursion.component_of:
            raise Refused(
                f"{quoted(name)} can also start with itself, so it would stay ambiguous: "
                "first give its operators rules of their own"
            )
        forms = self.forms_of(name)
        shorts = self.short_forms(forms)
        matched = draft.create(name, "matched *", draft.is_nullable(draft.reference(name)))
        opened = draft.create(name, "open *", nullable=False)
        matched_forms, open_forms = [], []
        for form in forms:
            alternative = self.guarded(form.alternative, shorts, matched)
            if form.lacks_else or form.alternative.key in shorts:
                open_forms.append(alternative)
            elif alternative.last_rule == name:
                matched_forms.append(alternative.holding((*alternative.items[:-1], matched)))
                open_forms.append(alternative.holding((*alternative.items[:-1], opened)))
            else:
                matched_forms.append(alternative)
        rules = {matched.rule or "": distinct(matched_forms), opened.rule or "": distinct(open_forms)}
        # A rule that was written out may have other users, for whom it must be unambiguous too.
        for other in list(self.inlined):
            own = [form.alternative for form in self.forms_of(other)]
            guarded = [self.guarded(alternative, shorts, matched) for alternative in own]
            extended = {
                old.key[: self.short_length(old, shorts)]
                for new, old in zip(guarded, own, strict=True)
                if new is not old
            }
            # Without the short form beside it, the long form would lose sentences.
            if extended and extended <= {old.key for old in own}:
                rules[other] = distinct(guarded)
        put_in_own_notation(draft, {name: (Alternative((matched,)), Alternative((opened,))), **rules})

    def forms_of(self, name: str) -> list[_Form]:
        body = self.draft.get(name) if name == self.statement else self.body_of(name)
        return [form for alternative in body for form in self.ended(self.flat(alternative), (name,))]

    def can_end_in_statement(self, items: Items) -> bool:
        for item in reversed(items):
            if isinstance(item, Group):
                if any(self.can_end_in_statement(option.items) for option in item.alternatives):
                    return True
            elif item.rule in self.enders:
                return True
            if not self.draft.is_nullable(item):
                return False
        return False

    def flat(self, alternative: Alternative, depth: int = 0) -> Alternative:
        """With the rules written out that merely name a part which ends in a statement."""
        items: list[Term] = []
        for index, item in enumerate(alternative.items):
            name = rule_of(item)
            is_last = index == len(alternative.items) - 1
            precedes_else = self.draft.sets.first(alternative.items[index + 1 :]) & self.else_tokens
            if (
                name in self.enders
                and name not in (None, self.statement)
                and depth < 10
                and precedes_else
                and not is_last
            ):
                body = self.body_of(name or "")
                if len(body) == 1:
                    items += self.flat(body[0], depth + 1).items
                    continue
            items.append(item)
        return alternative.holding(items)

    def body_of(self, name: str) -> tuple[Alternative, ...]:
        self.inlined[name] = None
        alternatives = self.draft.get(name)
        looped = as_loop(self.draft, name, alternatives)
        return (looped,) if looped else alternatives

    def ended(self, alternative: Alternative, path: tuple[str, ...], lacks_else: bool = False) -> list[_Form]:
        """The alternative in forms that each end in the statement itself, or cannot end in one."""
        self.budget -= 1
        if self.budget < 0:
            raise Refused("the statements have too many forms")
        if alternative.last_rule == self.statement or not self.can_end_in_statement(alternative.items):
            return [_Form(alternative, lacks_else and alternative.last_rule == self.statement)]
        front, last = alternative.holding(alternative.items[:-1]), alternative.items[-1]
        takes_else = bool(self.draft.sets.first((last,)) & self.else_tokens)
        endings: list[tuple[Alternative, bool]] = []
        if isinstance(last, Group):
            if last.most not in (1, None) or last.least > 1:
                raise Refused("a statement ends in a counted repetition")
            before = Alternative(() if last.most else (loop(last.alternatives),))
            endings += [(Alternative(), takes_else)] * (last.least == 0)
            endings += [(before.then(option), takes_else and last.most is None) for option in last.alternatives]
        else:
            name = last.rule or ""
            if name in path:
                raise Refused(f"{quoted(name)} recurses without passing through {quoted(self.statement)}")
            path = (*path, name)
            endings += [(option, takes_else and not option.items) for option in self.body_of(name)]
        forms = []
        for ending, is_open in endings:
            whole = self.flat(front.then(ending))
            # What is left out at the end stays so, but a new last part has its own say.
            inner_path = path if ending.items else path[:-1] or path
            forms += self.ended(whole, inner_path, is_open or lacks_else)
        return forms

    def short_forms(self, forms: list[_Form]) -> set[object]:
        """The forms that an else part can extend. All must take the same ones, or some sentence would be lost."""
        continuations: dict[object, set[object]] = {}
        endings = {form.alternative.key for form in forms if form.alternative.last_rule == self.statement}
        for form in forms:
            key, items = form.alternative.key, form.alternative.items
            for length in range(1, len(key)):
                if key[:length] in endings and self.draft.sets.first(items[length:]) & self.else_tokens:
                    continuations.setdefault(key[:length], set()).add(key[length:])
                    break
        if len({frozenset(rests) for rests in continuations.values()}) != 1:
            raise Refused("the statements that take an else part do not all take the same one")
        return set(continuations)

    @staticmethod
    def short_length(alternative: Alternative, shorts: set[object]) -> int | None:
        return next((length for length in range(1, len(alternative.items)) if alternative.key[:length] in shorts), None)

    def guarded(self, alternative: Alternative, shorts: set[object], matched: Atom) -> Alternative:
        """With each statement before an else part made a matched one."""
        length = self.short_length(alternative, shorts)
        if length is None or not self.draft.sets.first(alternative.items[length:]) & self.else_tokens:
            return alternative

        def closed(term: Term) -> Items:
            if isinstance(term, Atom) or term.most is not None or self.statement not in rules_in(term.alternatives):
                return (term,)
            return (
                term.holding(
                    tuple(
                        option.holding((*option.items[:-1], matched)) if option.last_rule == self.statement else option
                        for option in term.alternatives
                    )
                ),
            )

        middle = replaced((Alternative(alternative.items[length:]),), closed)[0]
        return alternative.holding((*alternative.items[: length - 1], matched, *middle.items))


MATCHED_OPEN = Rewrite("match-else", "Cure a dangling else with matched and open statements", _offer)
