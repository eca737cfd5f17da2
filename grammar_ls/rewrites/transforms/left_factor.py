"""Left factoring: of a written prefix, and of one that lies inside other rules."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.determinism.levels import FACTORING
from grammar_ls.rewrites.determinism.naming import carry_out
from grammar_ls.rewrites.determinism.plans import Plan, new_plan
from grammar_ls.rewrites.determinism.solver import EVERY_TOKEN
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
    if plan.has_reshaped or name not in plan.bench.bodies:
        title = f"Rewrite {changed} so that one token decides"
    return Action(title, partial(carry_out, plan=plan), plan.rules, changes_names=True)


LEFT_FACTOR = Rewrite("left-factor", "Write a prefix that alternatives share only once", offer)
