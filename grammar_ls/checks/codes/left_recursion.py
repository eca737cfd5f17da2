from collections.abc import Iterator
from functools import cache, partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.recursion_wording import describe_route
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import eliminate_left_recursion, split_precedence
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    recursion = snapshot.left_recursion
    # Every rule of a component has the same cure, which is worked out once.
    cure = cache(
        lambda component: eliminate_left_recursion.offer(snapshot, Target(snapshot.grammar.names[min(component)]))
    )

    def fixes(rule: int) -> Iterator[Action | None]:
        target = Target(snapshot.grammar.names[rule])
        yield cure(recursion.component_of[rule])
        yield eliminate_left_recursion.ELIMINATE_WITH_TAIL.offer(snapshot, target)
        yield split_precedence.SPLIT_LEFT.offer(snapshot, target)

    for rule in recursion.rules:
        name = snapshot.grammar.names[rule]
        route = describe_route(snapshot, recursion, rule, "can start with")
        hidden = f", hidden behind {route.skipped}, which can be empty" if route.skipped else ""
        yield Finding(
            "left-recursion",
            "warning",
            route.span,
            f"{quoted(name)} is {'' if route.is_direct else 'indirectly '}left-recursive: {route.chain}{hidden}",
            name,
            "A top-down parser would loop here. Eliminate the recursion, or set `target=lr`.",
            route.related,
            fixes=partial(fixes, rule),
        )


CHECK = Check("left-recursion", _find, targets=("ll1", "top-down"))
