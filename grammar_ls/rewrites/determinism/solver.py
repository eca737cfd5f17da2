"""Walks a rule, and replaces each smallest part that one token cannot decide. What has no cure stays as written."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, islice

from grammar_ls.rewrites.algebra.brackets import closes_an_earlier_bracket
from grammar_ls.rewrites.algebra.choices import (
    as_two_options,
    prefix_length,
    regrouped,
    suffix_length,
    with_prefixes_once,
    with_suffixes_once,
    without_short_forms,
)
from grammar_ls.rewrites.algebra.operators import RIGHT_BY_CUSTOM, level_of
from grammar_ls.rewrites.determinism.attempts import TINY, Attempt
from grammar_ls.rewrites.determinism.bench import Bench, Remnant
from grammar_ls.rewrites.determinism.expressions import RULE_COST, best_writing
from grammar_ls.rewrites.determinism.levels import Effort
from grammar_ls.rewrites.determinism.lists import as_its_own_list, with_first_items, with_nonempty_list
from grammar_ls.rewrites.determinism.machine import NoWay
from grammar_ls.rewrites.determinism.refolding import in_own_brackets, refolded
from grammar_ls.rewrites.determinism.remainders import Remainders
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.rewrites.term_sets import NOTHING
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    atoms,
    either,
    keys,
    replaced,
    same,
    size,
    spliced,
)
from grammar_ls.work.budget import Budget, OutOfBudget

EVERY_TOKEN = -1
#: How many items before a conflict are tried with it, in case the whole reads better.
_WIDEST_LEAD = 5
#: So many items may be settled together, or be optional in a row. The work grows with the cube of it.
_LONGEST_ROW = 40
#: In BNF each group costs a rule, so only a long shared end is worth one.
_LEAST_SAVED_IN_BNF = 4
_CHAINS = ("if", "else")
_PATH_MARKS = (".", "::", "/")


@dataclass(frozen=True)
class _Place:
    #: The tokens that can come next.
    follow: int
    #: The tokens whose conflicts are to be cured.
    wanted: int
    #: Whether it is all of the rule.
    is_whole: bool = False


def _ahead(items: Items, start: int) -> Items:
    """As many as can decide the next token."""
    return items[start : start + _LONGEST_ROW + 1]


class Solver:
    def __init__(self, bench: Bench, name: str, level: Effort, budget: Budget, spared: Collection[object] = ()) -> None:
        """`spared` are the spans of alternatives to leave apart."""
        self.bench = bench
        self.name = name
        self.level = level
        self.budget = budget
        self.spared = spared
        self.number = bench.snapshot.references.numbers[name]
        self.is_extended = bench.snapshot.derived(Habits).is_extended
        self.opened: dict[str, None] = {}
        #: False once a wanted conflict stays, or has only moved to the rule's callers.
        self.is_complete = True
        #: Whether it did more than bring out shared prefixes.
        self.has_reshaped = False
        #: Whether it has chosen how operators bind.
        self.has_chosen = False
        self._hopeless: set[Hashable] = set()
        #: For each reshaped sequence, what it was, and the tokens that clashed in it.
        self._before: dict[Alternative, tuple[Alternative, int]] = {}

    def solve(self, wanted: int) -> Alternatives:
        bench, snapshot = self.bench, self.bench.snapshot
        old, follow = bench.body(self.name), snapshot.follow(self.number)
        new = self._choice(self._grouping_right(old, wanted), _Place(follow, wanted, is_whole=True))
        if same(new, old):
            return old
        if not self.level.is_bold and self._meets_more_of(follow, old, new):
            self.is_complete = False
        new = replaced(new, self._with_suffix_outside)
        return as_its_own_list(bench, self.name, new) if self.is_extended else new

    def _grouping_right(self, body: Alternatives, wanted: int) -> Alternatives:
        """In the rule `e`, `t ("=" e)*` as `t ("=" e)?`. Left alone, it would come out as a flat list."""
        last = body[0].items[-1] if len(body) == 1 and len(body[0].items) > 1 else None
        if (
            not (self.level.cures_sequences and self.level.makes_choices)
            or not isinstance(last, Group)
            or (last.least, last.most) != (0, None)
        ):
            return body
        if not self.bench.runs_into_itself(last) & wanted or any(
            one.last_rule != self.name for one in last.alternatives
        ):
            return body
        levels = {level_of(atom) for one in last.alternatives for atom in atoms([Alternative(one.items[:1])])}
        # With no operator to lean either way, a flat list would only copy what stands before the loop.
        is_a_plain_list = size(body) > TINY and [one.only_rule for one in last.alternatives] == [self.name]
        if not is_a_plain_list and levels.isdisjoint(RIGHT_BY_CUSTOM):
            return body
        self.has_reshaped = self.has_chosen = True
        return (body[0].holding((*body[0].items[:-1], Group(last.alternatives, 0, 1, owner=self.name))),)

    def _meets_more_of(self, follow: int, old: Alternatives, new: Alternatives) -> bool:
        gained = self.bench.continuations(new) & ~self.bench.continuations(old)
        return bool(self.bench.overlap(gained, follow))

    def _with_suffix_outside(self, term: Term) -> Items:
        """`(x ";" | y ";")` as `(x | y) ";"`. In BNF, where textbooks do not, only a tail rule or a bracket moves."""
        if not isinstance(term, Group) or term.brackets or term.most != 1:
            return (term,)
        if not term.is_plain:
            return as_two_options(term) if self.is_extended else (term,)
        options = regrouped(term.alternatives) if self.is_extended else term.alternatives
        length = suffix_length(options)
        moves_all = self.is_extended or (length and closes_an_earlier_bracket(options[0].items[-length:]))
        if length and not moves_all:
            length = int(self.bench.is_nullable(options[0].items[-1:]))
        if not length or any(option.above for option in options):
            return (term,)
        # Until the first tokens differ, more may be factored from the left. A rule or an option would hide that.
        stays_a_choice = moves_all and all(len(option.items) > length for option in options)
        is_a_lone_bracket = length == 1 and closes_an_earlier_bracket(options[0].items[-1:])
        if not (stays_a_choice or is_a_lone_bracket) and len(self.bench.clusters(options)) < len(options):
            return (term,)
        fronts = either((option.holding(option.items[:-length]) for option in options), term.owner)
        return fronts.items + options[0].items[-length:]

    def _choice(self, alternatives: Alternatives, place: _Place) -> Alternatives:
        bench = self.bench

        def is_wanted(members: list[Alternative]) -> bool:
            is_spared = all(member.source in self.spared for member in members)
            # Were one of them reshaped first, they would no longer start alike.
            prefix = members[0].items[: prefix_length(tuple(members))]
            going_on = bench.continuations(tuple(Alternative((item,)) for item in prefix))
            return not is_spared and bool((bench.first_of_any(members) | going_on) & (place.wanted | NOTHING))

        written = set(alternatives)
        factored = with_prefixes_once(without_short_forms(alternatives, is_wanted), self.name, is_wanted)
        is_whole = place.is_whole and len(factored) == 1
        solved = {
            old: self._sequence(old, _Place(place.follow, place.wanted if old in written else EVERY_TOKEN, is_whole))
            for old in factored
        }
        result = tuple(new for group in solved.values() for new in group)
        return self._without_rivals(result, place)

    def _without_rivals(self, options: Alternatives, place: _Place) -> Alternatives:
        clusters = self.bench.clusters(filter(self._can_compete, options))
        rivals = {cluster: shared for cluster, shared in clusters if shared & (place.wanted | NOTHING)}
        attempts = {
            one: self._attempt(one, place.follow, place.is_whole and len(one) == len(options)) for one in rivals
        }
        replacements: dict[Alternative, Alternatives] = {}
        for cluster, found in attempts.items():
            self.is_complete &= found is not None
            if found:
                replacements |= dict.fromkeys(cluster, ()) | {cluster[0]: self._take(found)}
            elif not self.level.cures_by_halves:
                reshaped = ((one, *self._before[one]) for one in cluster if one in self._before)
                replacements |= {
                    new: (old,) for new, old, cured in reshaped if cured & rivals[cluster] or self._adds_a_rule(new)
                }
        return tuple(new for old in options for new in replacements.get(old, (old,)))

    def _adds_a_rule(self, option: Alternative) -> bool:
        return any(piece.is_state for piece in self.bench.pieces_in([option]).values())

    def _can_compete(self, option: Alternative) -> bool:
        """The conflicts of left recursion and of a dangling else have their own cures."""
        snapshot = self.bench.snapshot
        group = snapshot.left_recursion.component_of.get(self.number, ())
        return (
            option.source not in self.spared and snapshot.references.numbers.get(option.first_rule or "") not in group
        )

    def _sequence(self, option: Alternative, place: _Place) -> Alternatives:
        if len(option.items) > _LONGEST_ROW and self._longest_optional_row(option.items) > _LONGEST_ROW:
            self.is_complete = False
            return (option,)
        option = option.holding(self._inside_groups(option.items, place))
        return self._reshaped(option, place) if self.level.cures_sequences else (option,)

    def _reshaped(self, old: Alternative, place: _Place) -> Alternatives:
        """Each item that runs into what follows it is settled with those items."""
        bench, option, items = self.bench, old, old.items
        index = cured = left = 0
        while index < len(items):
            item = items[index]
            restless = bench.runs_into_itself(item) & place.wanted
            tokens = bench.runs_into((item,), bench.first(_ahead(items, index + 1))) & place.wanted
            if restless or tokens:
                if found := self._window(items, index, place, item if restless else None):
                    start, end, attempt = found
                    new = self._take(attempt)
                    cured |= tokens or bench.first((item,))
                    if end - start == len(items) and len(new) > 1:
                        self.has_reshaped = True
                        return (option.holding(()).then(new[0]), *new[1:])
                    middle = either(new).items
                    option = option.then(Alternative((), either(new).above, either(new).beside))
                    items, index = (*items[:start], *middle, *items[end:]), start + len(middle)
                    continue
                self._hopeless.add(item.key)
                self.is_complete = False
                # What a token may go on with is no conflict.
                left |= tokens * bench.can_open(item)
            index += 1
        if items is old.items or (not self.level.cures_by_halves and cured & left):
            return (old,)
        self.has_reshaped = True
        option = option.holding(items)
        self._before[option] = old, cured
        return (option,)

    def _longest_optional_row(self, items: Items) -> int:
        rows = groupby(items, key=lambda item: self.bench.is_nullable((item,)))
        return max((len(list(row)) for is_optional, row in rows if is_optional), default=0)

    def _inside_groups(self, items: Items, place: _Place) -> Items:
        result: list[Term] = []
        for index, item in enumerate(items):
            if isinstance(item, Atom):
                result.append(item)
                continue
            again = self.bench.first_of_any(item.alternatives) if item.most != 1 else 0
            follow = self._follow(_ahead(items, index + 1), place) | again & ~NOTHING
            is_whole = place.is_whole and len(items) == 1 and item.is_plain
            inner = self._choice(item.alternatives, _Place(follow, place.wanted, is_whole))
            is_no_choice = len(inner) == 1 or not all(option.items for option in inner)
            if item.is_plain and is_no_choice and not same(inner, item.alternatives):
                result += either(inner, self.name).items
            else:
                result.append(item.holding(inner))
        return tuple(result)

    def _follow(self, rest: Items, place: _Place) -> int:
        first = self.bench.first(rest)
        return first ^ NOTHING | place.follow if first & NOTHING else first

    def _window(self, items: Items, index: int, place: _Place, forced: Term | None) -> tuple[int, int, Attempt] | None:
        """The fewest items from `index` on that can be settled among themselves."""
        bench = self.bench

        def attempt(start: int, end: int) -> Attempt | None:
            is_whole = place.is_whole and end - start == len(items)
            return self._attempt(
                (Alternative(items[start:end]),), self._follow(_ahead(items, end), place), is_whole, forced
            )

        for end in range(index + 1, min(len(items), index + _LONGEST_ROW) + 1):
            following = bench.first(_ahead(items, end))
            if bench.runs_into(items[index:end], following):
                continue
            if (found := attempt(index, end)) is None:
                return None
            if bench.runs_into(either(found.new).items, following):
                continue
            options = [(index, end, found)]
            if any(piece.is_state for piece in bench.pieces_in(found.new).values()):
                wider = {(start, end) for start in range(max(index - _WIDEST_LEAD, 0), index)}
                # The first round of a loop may be written out before it, however long that is.
                lead = max(_WIDEST_LEAD, items[index].size)
                wider |= {(0, len(items))} if place.is_whole and index <= lead else set()
                options += [(*ends, other) for ends in sorted(wider, reverse=True) if (other := attempt(*ends))]
            return min(options, key=lambda option: self._cost(option[2].new) - size(option[2].old))
        return None

    def _cost(self, alternatives: Alternatives) -> int:
        states = sum(piece.is_state for piece in self.bench.pieces_in(alternatives).values())
        return size(self.bench.with_pieces(alternatives)) + RULE_COST * states

    def _take(self, attempt: Attempt) -> Alternatives:
        self.opened |= dict.fromkeys(attempt.opened)
        self.has_chosen |= attempt.makes_a_choice
        return attempt.new

    def _attempt(self, old: Alternatives, follow: int, is_whole: bool, forced: Term | None = None) -> Attempt | None:
        bench, snapshot = self.bench, self.bench.snapshot
        if self.number in snapshot.cycles.component_of or not snapshot.view.is_syntax[self.number]:
            return None
        # One hopeless part must leave something for the others.
        budget = Budget(allowed := min(self.level.steps, self.budget.left * 2 // 3))
        remainders = Remainders(bench, self.name, budget, forced, self._hopeless)
        join = partial(with_suffixes_once, least_saved=1 if self.is_extended else _LEAST_SAVED_IN_BNF)

        # A part that starts with a separator is no list of items.
        is_list = any(mark.isalnum() for atom in islice(atoms(old), 1) for mark in atom.text)
        chain = next((word for atom in islice(atoms(old), 1) if (word := atom.unquoted.lower()) in _CHAINS), "")
        is_path = any(atom.unquoted in _PATH_MARKS for atom in islice(atoms(old), 1, 2))
        role = chain or ("rest" if not is_list else "path" if is_path else "items")

        @cache
        def name_for(state: int) -> Atom:
            if is_whole and not state:
                return bench.reference(self.name)
            return bench.new_piece(Remnant(self.name, "rest" if state else role, (), is_state=True))

        try:
            machine = remainders.machine(old).minimal()
            written, named = best_writing(machine, name_for, is_whole, join, budget)
        except (NoWay, OutOfBudget):
            return None
        finally:
            self.budget.left -= allowed - max(budget.left, 0)
        for state in named:
            if piece := bench.pieces.get(name_for(state).rule or ""):
                piece.alternatives = spliced([written[state]])
        new = (Alternative((name_for(0),)),) if 0 in named and not is_whole else spliced([written[0]])
        if self.is_extended and role == "items" and named == {0} and not is_whole:
            new = with_nonempty_list(bench, name_for(0))
        elif self.is_extended and len(named) == 1:
            new = with_first_items(bench, new, name_for(*named))
        others = (name for name in remainders.opened if name != self.name)
        new, restored = refolded(bench, new, others, remainders.has_merged)
        if keys(new) == keys(old):
            return None
        new = in_own_brackets(old, new)
        attempt = Attempt(
            bench, self.name, old, new, list(remainders.opened), remainders.restored | restored, remainders.has_merged
        )
        if attempt.makes_a_choice and not self.level.makes_choices:
            return None
        only_moves = self._meets_more_of(follow, old, new)
        return attempt if self.level.allows(attempt) and (self.level.is_bold or not only_moves) else None
