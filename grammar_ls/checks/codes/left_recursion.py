from collections.abc import Callable, Iterator
from functools import cache, partial

from grammar_ls.analysis.sets.nullable import is_nullable, left_corners
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.phrases import headline
from grammar_ls.checks.recursion_wording import Route, describe_route
from grammar_ls.checks.whole_operands import causes_by_group
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import eliminate_left_recursion, make_direct, split_precedence
from grammar_ls.text.wording import listed, quoted

_ADVICE = {
    "": "A top-down parser would loop here. Eliminate the recursion, or set `target=lr`.",
    "none": "This file's tool cannot take left recursion. Write it as a repetition.",
    "direct": "This file's tool only takes a parser rule that starts with itself directly.",
}


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    recursion = snapshot.left_recursion

    # Every rule of a component has the same cure, which is worked out once.
    @cache
    def cure(component: frozenset[int], offer: Callable[[Snapshot, Target], Action | None]) -> Action | None:
        return offer(snapshot, Target(snapshot.grammar.names[snapshot.left_recursion.rules_of(component)[0]]))

    def fixes(rule: int) -> Iterator[Action | None]:
        target = Target(snapshot.grammar.names[rule])
        if takes:
            yield cure(recursion.component_of[rule], make_direct.offer)
        # Elimination alone would leave the operators ambiguous, and harder to mend.
        yield cure(recursion.component_of[rule], split_precedence.offer_in_group)
        yield cure(recursion.component_of[rule], eliminate_left_recursion.offer)
        yield eliminate_left_recursion.ELIMINATE_WITH_TAIL.offer(snapshot, target)
        if cause := causes[recursion.component_of[rule]]:
            yield cause.fix

    notation = snapshot.document.notation
    takes = notation.takes_recursion if snapshot.target == notation.target else ""
    explained = _explained_by_cycles(snapshot)
    names = snapshot.grammar.names
    causes = causes_by_group(snapshot, recursion)
    # The first finding of a component speaks for it.
    culprits = {cause.rule for cause in causes.values() if cause}
    for rule in sorted(recursion.rules, key=lambda rule: names[rule] not in culprits):
        name, component = names[rule], recursion.component_of[rule]
        if takes == "direct" and _is_direct(snapshot, rule):
            continue
        route = describe_route(snapshot, recursion, rule, "can start with", " …")
        finding = Finding(
            "left-recursion",
            "warning",
            route.span,
            _message(quoted(name), route),
            name,
            _ADVICE[takes],
            route.related,
            fixes=partial(fixes, rule),
            cause=component,
            is_tolerated=not takes,
        )
        if (cause := causes[component]) and cause.rule == name and not takes:
            finding = finding._replace(span=cause.span, advice=cause.advice)
        yield finding.as_echo() if component in explained else finding


def _is_direct(snapshot: Snapshot, rule: int) -> bool:
    """A syntax rule that is the very first item of some of its alternatives, and recurses in no other way."""
    is_alone = snapshot.left_recursion.component_of[rule] == {rule} and rule not in snapshot.tokens.rules
    others = (rhs for rhs in snapshot.grammar.productions[rule] if rhs[:1] != (rule,))
    return is_alone and not any(rule in left_corners(rhs, snapshot.nullable) for rhs in others)


def _explained_by_cycles(snapshot: Snapshot) -> set[frozenset[int]]:
    """The groups whose recursion is all cycles, which have their own warning."""
    cyclic = snapshot.cycles.rules if snapshot.settings.reports("cycle") else []
    ignored = snapshot.directives.suppressed
    reported = (rule for rule in cyclic if "cycle" not in ignored.get(snapshot.grammar.names[rule], ()))
    groups = {snapshot.left_recursion.component_of[rule] for rule in reported}
    return {group for group in groups if _only_cycles(snapshot, group)}


def _only_cycles(snapshot: Snapshot, group: frozenset[int]) -> bool:
    nullable = snapshot.nullable
    return all(
        sum(item < 0 or not nullable[item] for item in rhs) < 2
        and all(item in group or is_nullable((item,), nullable) for item in rhs)
        for symbol in group
        for rhs in snapshot.grammar.productions[symbol]
        if not group.isdisjoint(left_corners(rhs, nullable))
    )


def _message(name: str, route: Route) -> str:
    hidden = f"\nThe recursion is hidden behind {route.skipped}, which can be empty." * bool(route.skipped)
    if not route.through:
        return headline(f"{name} is left-recursive: it can start with itself", f"{name} is left-recursive") + hidden
    indirect = f"{name} is indirectly left-recursive"
    first = headline(f"{indirect}, through {listed(route.through, limit=3)}", indirect)
    return f"{first}\nIt can start with itself: {route.derivation}{hidden}"


CHECK = Check(
    "left-recursion",
    _find,
    targets=("ll1", "top-down"),
    matters_to=lambda notation: notation.takes_recursion == "none" or None,
)
