from collections.abc import Iterator
from functools import cache, partial

from grammar_ls.analysis.ll.emptiness import source_of_emptiness
from grammar_ls.analysis.sets.nullable import is_nullable
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.empty_wording import stray_bar_finding
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.phrases import headline, rule_name
from grammar_ls.checks.recursion_wording import describe_route
from grammar_ls.checks.whole_operands import causes_by_group
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import remove_cycles
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    @cache
    def fixes(component: frozenset[int]) -> list[Action | None]:
        return [
            remove_cycles.preferred(snapshot, Target(snapshot.grammar.names[snapshot.cycles.rules_of(component)[0]]))
        ]

    stray = _stray_bars(snapshot)
    yield from stray.values()
    causes = causes_by_group(snapshot, snapshot.cycles)
    culprits = {cause.rule: cause for cause in causes.values() if cause}
    # The first finding of a group speaks for it.
    for rule in sorted(snapshot.cycles.rules, key=lambda rule: snapshot.grammar.names[rule] not in culprits):
        name = snapshot.grammar.names[rule]
        advice = culprits[name].advice if name in culprits else "Remove the step that adds nothing."
        if remove_cycles.may_be_meant_as_a_list(snapshot, name):
            advice = "This alternative repeats nothing. If a list was meant, write a repetition."
        route = describe_route(snapshot, snapshot.cycles, rule, "can be just")
        yield Finding(
            "cycle",
            "warning",
            route.span,
            headline(f"{quoted(name)} is in a cycle: it can derive just itself", f"{quoted(name)} derives itself")
            + f"\n{route.derivation}" * bool(route.through)
            + f"\nThat is so where {route.skipped} is empty." * bool(route.skipped),
            name,
            f"Each of its sentences has infinitely many parse trees. {advice}",
            route.related,
            fixes=partial(fixes, snapshot.cycles.component_of[rule]),
            cause=snapshot.cycles.component_of[rule],
        )


def _stray_bars(snapshot: Snapshot) -> dict[frozenset[int], Finding]:
    """In `list ::= item list | ""`, the cause is the bar that lets `item` be empty."""
    found = {}
    for symbol, group in snapshot.cycles.component_of.items():
        for rhs in snapshot.grammar.productions[symbol]:
            others = [item for item in rhs if item not in group]
            if len(others) == len(rhs) - 1 == 1 and is_nullable(tuple(others), snapshot.nullable):
                source = source_of_emptiness(snapshot, others[0])
                if finding := stray_bar_finding(
                    snapshot, "cycle", source, f"and {quoted(rule_name(snapshot, symbol))} repeats it"
                ):
                    found[group] = finding._replace(cause=group, is_cause=True)
    return found


CHECK = Check("cycle", _find)
