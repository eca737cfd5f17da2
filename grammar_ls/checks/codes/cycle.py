from collections.abc import Iterator
from functools import cache, partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.recursion_wording import describe_route
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import remove_cycles
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    @cache
    def fixes(component: frozenset[int]) -> list[Action | None]:
        return [remove_cycles.offer(snapshot, Target(snapshot.grammar.names[min(component)]))]

    for rule in snapshot.cycles.rules:
        name = snapshot.grammar.names[rule]
        route = describe_route(snapshot, snapshot.cycles, rule, "can be just")
        yield Finding(
            "cycle",
            "warning",
            route.span,
            f"{quoted(name)} derives just itself: {route.chain}",
            name,
            "Each of its sentences has endless parse trees. Remove the step that adds nothing.",
            route.related,
            fixes=partial(fixes, snapshot.cycles.component_of[rule]),
        )


CHECK = Check("cycle", _find)
