"""Left factoring: of a written prefix, and of one that lies inside other rules."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.determinism.levels import FACTORING
from grammar_ls.rewrites.determinism.naming import carry_out
from grammar_ls.rewrites.determinism.plans import Plan, new_plan
from grammar_ls.rewrites.determinism.solver import EVERY_TOKEN
from grammar_ls.rewrites.levels import LOCAL
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.terms import Alternatives, Group, Term, keys, spliced
from grammar_ls.syntax.tree import Choice, walk
from grammar_ls.text.wording import listed, quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    definitions = snapshot.document.rules[target.rule]
    nodes = (node for definition in definitions for node in walk(definition.rule.body))
    if len(definitions) == 1 and not any(isinstance(node, Choice) and len(node.alternatives) > 1 for node in nodes):
        return None
    plan = new_plan(snapshot, FACTORING)
    plan.solve(target.rule, EVERY_TOKEN, FACTORING)
    return action_for(plan, target.rule)


def action_for(plan: Plan, name: str) -> Action | None:
    if not plan.bench.bodies:
        return None
    changed = listed([quoted(rule) for rule in plan.bench.bodies], limit=len(plan.bench.bodies))
    title = f"Left-factor {changed}"
    if all(_has_only_lost(lifted(plan.bench.snapshot, rule), new) for rule, new in plan.bench.bodies.items()):
        title = f"Remove from {changed} what another alternative matches"
    elif plan.has_reshaped or name not in plan.bench.bodies:
        title = f"Rewrite {changed} so that one token decides" + " in more places" * (not plan.is_complete)
    return Action(title, partial(carry_out, plan=plan), plan.rules, changes_names=True, level=LOCAL * plan.has_chosen)


def _has_only_lost(old: Alternatives, new: Alternatives) -> bool:
    """Whether it only lacks some alternatives, at whatever depth."""

    def is_part_of(one: Term, other: Term) -> bool:
        if isinstance(one, Group) and isinstance(other, Group):
            has_same_bounds = (one.least, one.most) == (other.least, other.most)
            return has_same_bounds and _has_only_lost(other.alternatives, one.alternatives)
        return one.key == other.key

    known = set(keys(old))
    return all(
        any(len(row.items) == len(other.items) and all(map(is_part_of, row.items, other.items)) for other in old)
        for row in spliced(new)
        if row.key not in known
    )


LEFT_FACTOR = Rewrite("left-factor", "Write a prefix that alternatives share only once", offer)
