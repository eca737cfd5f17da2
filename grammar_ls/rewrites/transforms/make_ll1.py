"""Goes as far towards LL(1) as it can, copying and dissolving rules where it must, without doubling the grammar."""

from collections.abc import Hashable, Iterator
from functools import partial

from grammar_ls.analysis.ll.conflicts import clashes_in
from grammar_ls.analysis.sets.duplicates import repeats
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites import levels
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.determinism.levels import BOLD, LOCAL, RESTRUCTURING, Effort, grammar_size
from grammar_ls.rewrites.determinism.plans import Plan, plan_cure
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.performing import Fix, Outcome, perform
from grammar_ls.rewrites.repeating import Repair, repeat
from grammar_ls.rewrites.transforms import (
    eliminate_left_recursion,
    left_factor,
    remove_cycles,
    split_precedence,
    split_strings,
)
from grammar_ls.rewrites.transforms.remove_duplicates import remove_duplicates
from grammar_ls.text.differences import line_edits
from grammar_ls.text.wording import quoted
from grammar_ls.work.budget import Budget, OutOfBudget
from grammar_ls.work.progress import report_progress

_MOST_PASSES = 4
#: How often a conflict may be handed on to a caller before it must be gone.
_MOST_HANDOVERS = 3
#: The budget of restructuring. A trial reads the whole grammar again, so it pays by size too.
_STEPS, _STEPS_FOR_A_SYMBOL, _MOST_STEPS = 8000, 100, 1_000_000
_STEPS_TIMES_SIZE = 400_000_000
_STEPS_OF_A_TRIAL, _SYMBOLS_READ_IN_A_STEP = 300, 6


def make_ll1(snapshot: Snapshot, rule: str = "", budget: Budget | None = None) -> Repair:
    """For one rule and the helpers that it gets, or for the whole file."""
    size = max(grammar_size(snapshot), 1)
    # A larger grammar has more conflicts, and each opens more rules. A huge one does not get there in one run anyway.
    steps = min(_STEPS + size * (_STEPS_FOR_A_SYMBOL + size), _MOST_STEPS, _STEPS + _STEPS_TIMES_SIZE // size)
    return _Maker(snapshot, rule, budget or Budget(steps)).run()


class _Maker:
    def __init__(self, snapshot: Snapshot, rule: str, budget: Budget) -> None:
        self.rule = rule
        self.old_names = snapshot.document.rules.keys()
        self.limit = 2 * grammar_size(snapshot)
        self.budget = budget
        self.planned: tuple[Snapshot, dict[tuple[str, Effort], Plan | None]] = snapshot, {}
        self.repair = repeat(Repair(snapshot), self.local_batches)

    def run(self) -> Repair:
        try:
            for _ in range(_MOST_PASSES):
                if not self.restructure():
                    break
        except OutOfBudget:
            self.repair.snapshot.shortfalls["Restructuring stopped at its limit; a second run goes on from here"] = None
        return self.repair

    def is_wanted(self, snapshot: Snapshot, name: str) -> bool:
        is_chosen = not self.rule or name == self.rule or name not in self.old_names
        return is_chosen and name not in snapshot.document.doubts

    def conflicting(self, snapshot: Snapshot) -> list[str]:
        """Last first, since rules tend to come before those they use."""
        names = (snapshot.grammar.names[rule] for rule in reversed(snapshot.conflicts_by_rule))
        return [name for name in names if self.is_wanted(snapshot, name)]

    def local_batches(self, repair: Repair, hopeless: set[Hashable]) -> Iterator[list[Action]]:
        snapshot = repair.snapshot
        names, doubts = snapshot.grammar.names, snapshot.document.doubts.keys()
        for recursion, cure in (
            (snapshot.cycles, remove_cycles.preferred),
            (snapshot.left_recursion, _without_recursion),
        ):
            wanted = (rule for rule in reversed(recursion.rules) if self.is_wanted(snapshot, names[rule]))
            firsts = {recursion.component_of[rule]: rule for rule in wanted}
            actions = (cure(snapshot, Target(names[rule])) for rule in snapshot.references.in_order(firsts.values()))
            yield [action for action in actions if action and doubts.isdisjoint(action.rules)]
        repeating = {names[snapshot.grammar.owners[symbol]] for symbol in snapshot.derived(repeats)}
        conflicting = self.conflicting(snapshot)
        yield [remove_duplicates(name) for name in conflicting if name in repeating]
        cures = {name: self.action(snapshot, name, LOCAL) for name in conflicting if name not in hopeless}
        hopeless.update(name for name, action in cures.items() if not action)
        yield [action for action in cures.values() if action]

    def restructure(self) -> bool:
        """One try at each rule. The cheapest go first, so that the room cures the most."""
        start = self.repair.snapshot
        growths = {}
        for name in self.conflicting(start):
            if (plan := self.plan(start, name, BOLD)) and plan.bench.bodies:
                growths[name] = plan.growth
        for name in sorted(growths, key=growths.__getitem__):
            if grammar_size(self.repair.snapshot) + growths[name] <= self.limit:
                self.repair = (
                    self.improved(self.repair, name, RESTRUCTURING)
                    or self.improved(self.repair, name, BOLD)
                    or self.repair
                )
        for name in self.conflicting(self.repair.snapshot):
            self.repair = self.with_strings_split(name) or self.repair
        return self.repair.snapshot is not start

    def with_strings_split(self, name: str) -> Repair | None:
        snapshot = self.repair.snapshot
        if name not in snapshot.document.rules or not (action := split_strings.action_for(snapshot, name)):
            return None
        outcome = self.tried(snapshot, [action])
        split = Repair(outcome.snapshot, self.repair.fixes + _as_restructuring(outcome))
        return self.improved(split, name, RESTRUCTURING) if outcome.done else None

    def tried(self, snapshot: Snapshot, actions: list[Action]) -> Outcome:
        self.budget.spend(_STEPS_OF_A_TRIAL + grammar_size(snapshot) // _SYMBOLS_READ_IN_A_STEP)
        report_progress(f"{len(self.repair.fixes):,} fixes, {len(snapshot.conflicts_by_rule):,} rules to go")
        return perform(snapshot, actions)

    def improved(self, start: Repair, name: str, level: Effort) -> Repair | None:
        """A step counts only if it leaves less trouble, at once or when the conflicts that it hands on are cured."""
        before, snapshot = self.repair.snapshot, start.snapshot
        applied, pending = list(start.fixes), [name]
        for _ in range(1 + _MOST_HANDOVERS * level.is_bold):
            if not (actions := [action for rule in pending if (action := self.action(snapshot, rule, level))]):
                break
            outcome = self.tried(snapshot, actions)
            earlier, snapshot = _conflicts(snapshot), outcome.snapshot
            applied += _as_restructuring(outcome)
            if grammar_size(snapshot) > self.limit:
                break
            if _trouble(snapshot) < _trouble(before):
                return Repair(snapshot, applied, self.repair.withheld)
            pending = [rule for rule, tokens in _conflicts(snapshot).items() if tokens > earlier.get(rule, 0)]
            pending = [rule for rule in pending if rule not in snapshot.document.doubts]
        return None

    def plan(self, snapshot: Snapshot, name: str, level: Effort) -> Plan | None:
        """A whole file gets all the local cures, as from `fix`, whatever they cost."""
        if snapshot is not self.planned[0]:
            self.planned = snapshot, {}
        if (name, level) not in (known := self.planned[1]):
            clashes = clashes_in(snapshot, name) if name in snapshot.document.rules else []
            pool = self.budget if self.rule or level is not LOCAL else None
            known[name, level] = plan_cure(snapshot, clashes, level, pool) if clashes else None
        return known[name, level]

    def action(self, snapshot: Snapshot, name: str, level: Effort) -> Action | None:
        plan = self.plan(snapshot, name, level)
        return left_factor.action_for(plan, name) if plan else None


def _as_restructuring(outcome: Outcome) -> list[Fix]:
    return [fix._replace(level=levels.RESTRUCTURING) for fix in outcome.fixes]


def _conflicts(snapshot: Snapshot) -> dict[str, int]:
    """How many tokens clash in each rule."""
    return {snapshot.grammar.names[rule]: mask.bit_count() for rule, mask in snapshot.conflicts_by_rule.items()}


def _trouble(snapshot: Snapshot) -> tuple[int, int]:
    """A count such as `x{0,3}` is several choices, and one place to the reader."""
    conflicts, grammar = snapshot.prediction.conflicts, snapshot.grammar
    places = {(grammar.owners[symbol], grammar.helpers.get(symbol)) for symbol in conflicts}
    return len(places), sum(mask.bit_count() for mask in conflicts.values())


def _without_recursion(snapshot: Snapshot, target: Target) -> Action | None:
    return split_precedence.offer_in_group(snapshot, target, is_tight=True) or eliminate_left_recursion.offer(
        snapshot, target
    )


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    """With no rule, for the whole file."""
    rule = snapshot.references.numbers.get(target.rule)
    is_needed = rule is None or rule in snapshot.conflicts_by_rule or rule in snapshot.left_recursion.component_of
    if not is_needed or snapshot.has_ordered_choice:
        return None
    subject = "the file" if rule is None else quoted(target.rule)
    return Action(
        f"Make {subject} LL(1) as far as possible",
        partial(_run, rule=target.rule),
        is_automatic=False,
        can_be_preferred=False,
        has_many_steps=True,
        level=levels.RESTRUCTURING,
    )


def _run(draft: Draft, rule: str) -> None:
    repair = make_ll1(draft.snapshot, rule)
    draft.edits += line_edits(draft.snapshot.document.text, repair.snapshot.document.text)
    draft.steps += repair.fixes


MAKE_LL1 = Rewrite("make-ll1", "Get as near to LL(1) as possible, without more than doubling the grammar", offer)
