"""The cure of a rule's conflicts, in the rule itself and in the callers that put the wrong token after it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.ll.ends import followers
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.determinism.attempts import left_unused
from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.determinism.levels import Effort, grammar_size, rule_size
from grammar_ls.rewrites.determinism.solver import Solver
from grammar_ls.rewrites.draft import obstacle
from grammar_ls.rewrites.terms import same, size
from grammar_ls.work.budget import Budget

_MOST_CALLERS, _SMALL_CALLER = 12, 400
_SHARES_OF_A_POOL = 3
#: Budgets, counted in attempts that use up all their steps.
_ATTEMPTS_IN_A_FILE, _SYMBOLS_FOR_AN_ATTEMPT = 10, 40
_LEAST_SHARE, _MOST_ATTEMPTS = 0.25, 4


@dataclass
class Plan:
    #: Its `bodies` are the result.
    bench: Bench
    budget: Budget
    opened: dict[str, None] = field(default_factory=dict)
    #: Whether every conflict that it was made for is gone.
    is_complete: bool = True
    has_reshaped: bool = False
    has_chosen: bool = False

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple({**self.bench.bodies, **self.opened})

    @property
    def unused(self) -> set[str]:
        return left_unused(self.bench, self.opened, self.bench.bodies)

    @property
    def growth(self) -> int:
        """About how many symbols it adds."""
        bench, unused = self.bench, self.unused
        kept = tuple(option for name, body in bench.bodies.items() if name not in unused for option in body)
        pristine = Bench(bench.snapshot)
        return size(bench.with_pieces(kept)) - sum(size(pristine.body(name)) for name in {*bench.bodies, *unused})

    def solve(self, name: str, wanted: int, level: Effort, spared: Iterable[object] = ()) -> bool:
        """Whether all that was wanted is cured."""
        solver = Solver(self.bench, name, level, self.budget, set(spared))
        try:
            new = solver.solve(wanted)
        except RecursionError:
            return False
        if not same(new, self.bench.body(name)):
            self.bench.set_bodies(self.bench.bodies | {name: new})
            self.opened |= {other: None for other in solver.opened if other != name}
            self.has_reshaped |= solver.has_reshaped
            self.has_chosen |= solver.has_chosen
        return solver.is_complete


def new_plan(snapshot: Snapshot, level: Effort, conflicts: int = 1) -> Plan:
    """Its budget is a share of the whole file's, so that dense conflicts stay cheap."""
    attempts = _ATTEMPTS_IN_A_FILE + grammar_size(snapshot) / _SYMBOLS_FOR_AN_ATTEMPT
    share = attempts * conflicts / max(len(snapshot.prediction.conflicts), 1)
    return Plan(Bench(snapshot), Budget(int(level.steps * min(max(share, _LEAST_SHARE), _MOST_ATTEMPTS))))


def plan_cure(snapshot: Snapshot, clashes: list[Clash], level: Effort, pool: Budget | None = None) -> Plan:
    """For some conflicts of one rule. A `pool` pays for many plans, and one that is hopeless leaves most of it."""
    plan, rule = new_plan(snapshot, level, len(clashes)), snapshot.grammar.owners[clashes[0].symbol]
    allowed = plan.budget.left = min(plan.budget.left, pool.left // _SHARES_OF_A_POOL if pool else plan.budget.left)
    wanted = 0
    for clash in clashes:
        wanted |= clash.tokens
    plan.is_complete = plan.solve(snapshot.grammar.names[rule], wanted, level, _dangling_spans(snapshot, rule))
    for clash in clashes:
        if clash.follows and level.makes_choices:
            plan.is_complete &= _cure_callers(plan, clash, level)
    plan.is_complete &= bool(plan.bench.bodies)
    if pool:
        pool.left -= allowed - plan.budget.left
    return plan


def _cure_callers(plan: Plan, clash: Clash, level: Effort) -> bool:
    """All of them or none, since the conflict stays while one does."""
    snapshot = plan.bench.snapshot
    empty = snapshot.prediction.first[clash.symbol]
    tokens = snapshot.prediction.overlaps.common(empty, snapshot.prediction.follow[clash.symbol]) & clash.tokens
    callers = followers(snapshot, clash.symbol, tokens) if tokens else []
    if callers is None or len(callers) > _MOST_CALLERS:
        return False
    bodies, opened, has_reshaped = plan.bench.bodies, dict(plan.opened), plan.has_reshaped
    for caller in callers:
        name = snapshot.grammar.names[caller]
        if caller == snapshot.grammar.owners[clash.symbol]:
            is_cured = plan.is_complete
        else:
            # Each of the rules that a huge one uses would walk all of it.
            is_small = rule_size(snapshot, name) <= max(plan.budget.left, _SMALL_CALLER)
            is_safe = is_small and name not in snapshot.document.doubts and not obstacle(snapshot, name)
            is_cured = is_safe and plan.solve(name, tokens, level, _dangling_spans(snapshot, caller))
        if not is_cured:
            plan.bench.set_bodies(bodies)
            plan.opened, plan.has_reshaped = opened, has_reshaped
            return False
    return True


def _dangling_spans(snapshot: Snapshot, rule: int) -> list[object]:
    """Factoring would only move a dangling else, so its alternatives stay as the author wrote them."""
    grammar = snapshot.grammar
    return [
        grammar.origins[found.choice][rival].span
        for found in snapshot.dangling_elses
        if grammar.owners[found.choice] == rule
        for rival in found.rivals
    ]
