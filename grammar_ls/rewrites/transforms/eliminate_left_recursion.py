"""Left-recursion elimination: direct, indirect and hidden, with empty productions and cycles.

Only the recursive component is touched. Its rules are first put in a form where each alternative either
starts with a member or cannot, and then solved as a linear system.
"""

from functools import partial
from itertools import dropwhile

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import cyclic_components
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.heirs import with_all_heirs, with_bases_named, with_copies_shared
from grammar_ls.rewrites.algebra.helper_rules import put_in_own_notation
from grammar_ls.rewrites.algebra.hidden_operands import without_kinds_of
from grammar_ls.rewrites.algebra.left_corner import left_corner_transform
from grammar_ls.rewrites.algebra.loops import one_leading_round, one_round
from grammar_ls.rewrites.algebra.nonempty import NonEmpty
from grammar_ls.rewrites.algebra.substitution import System, live_rules, solve_by_substitution
from grammar_ls.rewrites.algebra.towers import with_operators_named
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    distinct,
    rules_in,
    same,
    unfolded,
)
from grammar_ls.text.wording import listed, quoted

_ROUNDS = 20


def offer(snapshot: Snapshot, target: Target, plain: bool = False) -> Action | None:
    component = snapshot.left_recursion.component_of.get(snapshot.references.numbers[target.rule])
    if component is None:
        return None
    if plain and not snapshot.derived(Habits).is_extended:
        return None
    rules = snapshot.left_recursion.rules_of(component)
    if not all(snapshot.terminating[rule] for rule in rules):
        return None
    names = tuple(snapshot.grammar.names[rule] for rule in rules)
    title = f"Eliminate left recursion from {listed([quoted(name) for name in names], limit=3)}"
    return Action(
        title + " with a tail rule" * plain,
        partial(eliminate, members=list(names)),
        names,
        is_plain=plain,
        changes_names=True,
    )


def refuse_behind_an_action(draft: Draft, members: list[str]) -> None:
    """As in a scheme for prefix notation. The action would have to run before the parser knows how often."""
    for name in members if draft.snapshot.document.notation.has_schemes else ():
        for option in draft.peek(name):
            rest = tuple(dropwhile(lambda item: isinstance(item, Atom) and item.is_an_action, option.items))
            if rest != option.items and option.holding(rest).first_rule in members:
                raise Refused(
                    f"an action of {quoted(name)} stands before its recursion, and no order can keep it there"
                )


def eliminate(draft: Draft, members: list[str]) -> None:
    refuse_behind_an_action(draft, members)
    nonempty = NonEmpty(draft)
    pending = [members]
    for _ in range(_ROUNDS):
        for component in pending:
            _eliminate_component(draft, component, nonempty)
        # A rule made for the non-empty sentences of a cyclic one is left-recursive too.
        names = list(dict.fromkeys([*members, *draft.before]))
        numbers = {name: number for number, name in enumerate(names)}
        graph = [
            {
                numbers[corner]
                for option in draft.peek(name)
                for corner in draft.left_corners(*option.items)
                if corner in numbers
            }
            for name in names
        ]
        pending = [[names[number] for number in sorted(group)] for group in cyclic_components(graph)][:1]
        if not pending:
            nonempty.share()
            return
    raise Refused("the recursion is too tangled")


def _eliminate_component(draft: Draft, members: list[str], nonempty: NonEmpty) -> None:
    inside = set(members)
    needed = {name for name in members if name in draft.anchors or draft.is_used_outside(name, inside)}
    try:
        exposed = (exposure := _Exposure(draft, members, [], nonempty)).system()
    except _HiddenBehindMember:
        nullable = [name for name in members if draft.is_nullable(draft.reference(name))]
        members = [name for name in members if name not in nullable] + _split_off_empty(draft, nullable, nonempty)
        needed = set(members)
        exposed = (exposure := _Exposure(draft, members, nullable, nonempty)).system()
    system = exposed
    solution = solve_by_substitution(draft, system, needed, nonempty)
    if solution:
        system = _with_names_kept(draft, exposed, solution, needed)
        if any(system[name] is not exposed[name] for name in system):
            solution = solve_by_substitution(draft, system, needed, nonempty)
    if solution is None:
        left_corner_transform(draft, system, needed, nonempty)
    else:
        # A rule that was only written out, and needed no more, stays as the author had it.
        unneeded = (name for name in solution if same(solution[name], system[name]) and system[name] is exposed[name])
        kept = {
            name for name in unneeded if not exposure.has_nullable_member and not _hides_a_member(draft, name, system)
        }
        changed = {name: new for name, new in solution.items() if name not in kept and not same(new, draft.get(name))}
        if draft.is_extended and not draft.habits.is_an_exercise:
            changed = {name: with_operators_named(draft, name, new) for name, new in changed.items()}
            changed = {name: with_bases_named(draft, name, new) for name, new in changed.items()}
        put_in_own_notation(draft, changed)


def _with_names_kept(draft: Draft, system: System, solution: System, needed: set[str]) -> System:
    """The parts that this solution would dissolve or copy get rules of their own."""
    live = live_rules(solution, needed)
    staying = {name: body for name, body in solution.items() if name in live}
    shared = {name: with_copies_shared(draft, name, system, staying) for name in staying}
    return with_all_heirs(draft, system | shared, [name for name in system if name not in live])


def _hides_a_member(draft: Draft, name: str, system: System) -> bool:
    """Whether it can start with a member in a way that writing it out has removed."""
    corners = {corner for option in draft.get(name) for corner in draft.left_corners(*option.items)}
    return name in draft.anchors or not corners & system.keys() <= {option.first_rule for option in system[name]}


def _split_off_empty(draft: Draft, nullable: list[str], nonempty: NonEmpty) -> list[str]:
    """Each `A` becomes `A_nonempty | ε`. Returns the new rules."""
    parts = nonempty.as_rules(nullable)
    for name in nullable:
        present = nonempty.known[name]
        draft.put(
            name,
            (Alternative((Group(present, 0, 1),)),) if present and draft.is_extended else (*present, EMPTY),
        )
    return parts


class _HiddenBehindMember(Exception):
    """The recursion passes over a member that is empty, so the members must lose their empty sentence first."""


class _Exposure:
    """Brings the members of the component to the front of their alternatives."""

    def __init__(self, draft: Draft, members: list[str], wrappers: list[str], nonempty: NonEmpty) -> None:
        self.draft = draft
        self.members = dict.fromkeys(members)
        #: Nullable rules that stand for a member or nothing.
        self.leading = {*members, *wrappers}
        self.nonempty = nonempty
        self.has_nullable_member = any(draft.is_nullable(draft.reference(name)) for name in members)

    def system(self) -> System:
        bodies = {name: one_leading_round(name, self.without_repeats(name)) for name in self.members}
        return {name: self.each(self.with_single_rounds(name, body)) for name, body in bodies.items()}

    def without_repeats(self, name: str) -> Alternatives:
        """In `target ::= variable | expr`, where a `variable` is an `expr`, it would only be copied as a base case."""
        body, snapshot = self.draft.get(name), self.draft.snapshot
        wider = next((option.only_rule for option in body if option.only_rule in self.members), None)
        if wider is None or not self.draft.anchors.keys().isdisjoint(self.members.keys()):
            return body
        # The rules of a cycle would each give up what the other has.
        is_cyclic = snapshot.references.numbers[name] in snapshot.cycles.component_of
        return body if is_cyclic else without_kinds_of(self.draft, wider, body)

    def with_single_rounds(self, name: str, alternatives: Alternatives) -> Alternatives:
        """Also inside the brackets round a whole alternative."""
        return tuple(
            option.holding((choice.holding(self.with_single_rounds(name, choice.alternatives)),))
            if (choice := option.only_group) and choice.is_plain
            else one_round(name, option)
            for option in alternatives
        )

    def recurses(self, alternative: Alternative) -> bool:
        return not self.leading.isdisjoint(self.draft.left_corners(*alternative.items))

    def each(self, alternatives: Alternatives, rest: Alternative = EMPTY) -> Alternatives:
        return distinct(new for old in alternatives for new in self.exposed(old.then(rest)))

    def exposed(self, alternative: Alternative) -> Alternatives:
        if not self.recurses(alternative):
            return (alternative,)
        first, rest = alternative.items[0], alternative.without_first()
        if alternative.first_rule in self.members:
            if self.draft.is_nullable(first) and self.recurses(rest):
                raise _HiddenBehindMember
            return (alternative,)
        if isinstance(first, Group) and self.recurses(Alternative((first,))):
            if first.most == 1 or not any(self.draft.is_nullable(*option.items) for option in first.alternatives):
                return self.each(unfolded(first), rest)
            if self.has_nullable_member and not self.members.keys().isdisjoint(rules_in(first.alternatives)):
                raise _HiddenBehindMember
        return self.each((*self.nonempty.of_term(first), EMPTY), rest)


ELIMINATE = Rewrite(
    "eliminate-left-recursion", "Remove left recursion, with a loop in EBNF and a tail rule in BNF", offer
)
ELIMINATE_WITH_TAIL = Rewrite(
    "eliminate-left-recursion-tail",
    "Remove left recursion with a tail rule, even in EBNF",
    partial(offer, plain=True),
)
