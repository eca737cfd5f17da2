from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of, headline, part_span, rule_name
from grammar_ls.grammar.graphs import sources
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.transforms import add_base_case, remove_useless
from grammar_ls.text.wording import listed, quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    grammar, terminating = snapshot.grammar, snapshot.terminating
    if all(terminating):
        return
    dead = {symbol for symbol, ends in enumerate(terminating) if not ends}
    needed_by: list[set[int]] = [set() for _ in terminating]
    for symbol in dead:
        for item in dead.intersection(item for rhs in grammar.productions[symbol] for item in rhs):
            needed_by[item].add(symbol)
    causes = sources(needed_by, dead, lambda symbol: (not grammar.is_rule(symbol), grammar.rank(symbol)))
    cause_of = {cause: cause for cause in causes}
    pending = list(cause_of)
    for symbol in pending:
        fresh = [user for user in sorted(needed_by[symbol], key=grammar.rank) if user not in cause_of]
        cause_of |= dict.fromkeys(fresh, cause_of[symbol])
        pending += fresh
    for rule in snapshot.references.in_order(filter(grammar.is_rule, dead)):
        name = grammar.names[rule]
        removal = partial(remove_useless.action_for, snapshot, grammar.owners[cause_of[rule]])
        fixes = partial(_fixes, snapshot, rule_name(snapshot, cause_of[rule]))
        if cause_of[rule] != rule:
            cause = quoted(rule_name(snapshot, cause_of[rule]))
            related = (Related(head_of(snapshot, cause_of[rule]), f"{cause} has no base case"),)
            message = f"{quoted(name)} never ends, because it needs {cause}"
            yield Finding(
                "non-terminating",
                "hint",
                head_of(snapshot, rule),
                message,
                name,
                "",
                related,
                fixes=fixes,
                automatic_fix=removal,
            )
            continue
        blockers = list(_blockers(snapshot, rule))
        culprits = listed([quoted(culprit) for culprit in dict.fromkeys(culprit for culprit, _ in blockers)], "or")
        yield Finding(
            "non-terminating",
            "error",
            head_of(snapshot, rule),
            headline(
                f"{quoted(name)} derives no sentence: every alternative needs {culprits}, which never ends",
                f"{quoted(name)} derives no sentence\nEvery alternative needs {culprits}, which never ends.",
            ),
            name,
            "Add a base case: an alternative that does not lead back to the rule.",
            tuple(place for _, place in blockers[:8]),
            fixes=fixes,
            automatic_fix=removal,
            is_tolerated=not any(cause_of.get(start) == rule for start in snapshot.start.rules),
        )


def _blockers(snapshot: Snapshot, symbol: int) -> Iterator[tuple[str, Related]]:
    grammar = snapshot.grammar
    for rhs, origin in zip(grammar.productions[symbol], grammar.origins[symbol], strict=True):
        position = next(index for index, item in enumerate(rhs) if item >= 0 and not snapshot.terminating[item])
        if grammar.is_rule(rhs[position]):
            name = grammar.names[rhs[position]]
            yield name, Related(part_span(origin, position), f"This needs {quoted(name)}")
        else:
            yield from _blockers(snapshot, rhs[position])


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    removal = remove_useless.action_for(snapshot, snapshot.references.numbers[name])
    return [*add_base_case.actions_for(snapshot, name), removal and replace(removal, can_be_preferred=False)]


CHECK = Check("non-terminating", _find)
