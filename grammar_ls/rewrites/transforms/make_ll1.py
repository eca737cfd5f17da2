"""Goes as far towards LL(1) as it can, copying and dissolving rules where it must, without doubling the grammar."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial

from grammar_ls.analysis.ll.conflicts import Clash, Clashes
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.determinism.levels import BOLD, LOCAL, RESTRUCTURING, Level
from grammar_ls.rewrites.determinism.plans import plan_cure
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.repeating import Repair, repeat
from grammar_ls.rewrites.terms import size
from grammar_ls.rewrites.transforms import eliminate_left_recursion, left_factor, remove_cycles, split_precedence
from grammar_ls.text.differences import line_edits
from grammar_ls.text.wording import quoted

NAME = "make-ll1"


def make_ll1(snapshot: Snapshot, rule: str = "") -> Repair:
    """For one rule and the helpers that it gets, or for the whole file."""
    old_names, limit = snapshot.document.rules.keys(), 2 * grammar_size(snapshot)

    def is_wanted(name: str) -> bool:
        return not rule or name == rule or name not in old_names

    repair = repeat(snapshot, partial(_batches, is_wanted=is_wanted, levels=(LOCAL,), limit=limit))
    for levels in ((LOCAL, RESTRUCTURING), (LOCAL, RESTRUCTURING, BOLD)):
        further = repeat(repair.snapshot, partial(_batches, is_wanted=is_wanted, levels=levels, limit=limit))
        # A conflict that was only handed on is not worth the copies.
        if (
            further.applied
            and _trouble(further.snapshot) < _trouble(repair.snapshot)
            and grammar_size(further.snapshot) <= limit
        ):
            repair = Repair(further.snapshot, repair.applied + further.applied, further.withheld)
    return repair


def grammar_size(snapshot: Snapshot) -> int:
    """Rules, and symbols in their bodies."""
    return sum(1 + size(lifted(snapshot, name)) for name in snapshot.document.rules)


def _trouble(snapshot: Snapshot) -> int:
    return len(snapshot.prediction.conflicts)


def _batches(
    snapshot: Snapshot, hopeless: set[Hashable], is_wanted: Callable[[str], bool], levels: tuple[Level, ...], limit: int
) -> Iterator[list[Action]]:
    names, doubts = snapshot.grammar.names, snapshot.document.doubts.keys()

    def is_open(rule: int) -> bool:
        return rule not in snapshot.tokens.rules and is_wanted(names[rule]) and names[rule] not in doubts

    for recursion, offer in ((snapshot.cycles, remove_cycles.offer), (snapshot.left_recursion, cure_for_recursion)):
        firsts = {recursion.component_of[rule]: rule for rule in reversed(recursion.rules) if is_open(rule)}
        actions = (offer(snapshot, Target(names[rule])) for rule in sorted(firsts.values()))
        yield [action for action in actions if action and doubts.isdisjoint(action.rules)]
    by_rule: dict[int, list[Clash]] = {}
    for clash in filter(None, map(Clashes(snapshot).at, reversed(snapshot.conflicting))):
        if is_open(rule := snapshot.grammar.owners[clash.symbol]):
            by_rule.setdefault(rule, []).insert(0, clash)
    for level in levels:
        offers = []
        for rule, clashes in by_rule.items():
            if (key := (level, names[rule])) not in hopeless:
                plan = plan_cure(snapshot, clashes, level)
                if action := left_factor.action_for(plan, names[rule]):
                    offers.append((0 if level is LOCAL else plan.growth, action))
                else:
                    hopeless.add(key)
        yield (
            list(_affordable(offers, limit - grammar_size(snapshot))) if level is not LOCAL else [a for _, a in offers]
        )


def _affordable(offers: list[tuple[int, Action]], room: int) -> Iterator[Action]:
    """The cheapest go first, so that the room cures the most."""
    for growth, action in sorted(offers, key=lambda offer: offer[0]):
        if (room := room - growth) >= 0:
            yield action


def cure_for_recursion(snapshot: Snapshot, target: Target) -> Action | None:
    return split_precedence.offer_in_group(snapshot, target) or eliminate_left_recursion.offer(snapshot, target)


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    """With no rule, for the whole file."""
    rule = snapshot.references.numbers.get(target.rule)
    is_needed = (
        not snapshot.is_ll1
        if rule is None
        else rule in snapshot.conflicts_by_rule and rule not in snapshot.tokens.rules
    )
    if not is_needed or snapshot.has_ordered_choice:
        return None
    subject = "the file" if rule is None else quoted(target.rule)
    return Action(f"Make {subject} LL(1) as far as possible", partial(_run, rule=target.rule), is_automatic=False)


def _run(draft: Draft, rule: str) -> None:
    repair = make_ll1(draft.snapshot, rule)
    draft.edits += line_edits(draft.snapshot.document.text, repair.snapshot.document.text)
    draft.steps += repair.applied


MAKE_LL1 = Rewrite(NAME, "Get as near to LL(1) as possible, without more than doubling the grammar", offer)
