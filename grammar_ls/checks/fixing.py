"""Applies the preferred fix of each finding until none is left."""

from collections.abc import Collection, Hashable, Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.caution import outside_doubts, outside_misspellings, outside_namesakes, tidily
from grammar_ls.rewrites.draft import obstacle
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.repeating import Repair, repeat
from grammar_ls.rewrites.terms import Atom, keys, rules_in, size
from grammar_ls.rewrites.transforms import inline, merge_twins
from grammar_ls.text.wording import quoted

DEFAULT_CODES = ("left-recursion", "cycle", "ll1-conflict")
LEVELS = ("tidy", "local")
_LONG_HELPER = 8
_RULES_FOR_A_NAMESAKE = 10


def fix_all(snapshot: Snapshot, codes: Collection[str] = DEFAULT_CODES, level: str = "local") -> Repair:
    is_tidy = level == "tidy"

    def batches(snapshot: Snapshot, hopeless: set[Hashable]) -> Iterator[list[Action]]:
        for code in filter(codes.__contains__, CHECKS):
            actions = [tidily(action) if is_tidy else action for action in _automatic_fixes(snapshot, code, hopeless)]
            yield _inner_first(actions) if code == "ll1-conflict" else actions
        yield list(filter(None, _inlining_of_idle_helpers(snapshot, old_names)))
        yield list(_merging_of_twin_helpers(snapshot, old_names))

    old_names = snapshot.document.rules.keys()
    repair = repeat(snapshot, batches)
    if "left-recursion" in codes:
        repair.withheld |= _recursion_passed_over(repair.snapshot)
    return repair


def _inner_first(actions: list[Action]) -> list[Action]:
    """Factoring a rule gains from those that it uses being done. They tend to come after it."""
    alone = {action.rules[0] for action in actions if len(action.rules) == 1}
    return sorted(actions, key=lambda action: alone.isdisjoint(action.rules[1:]))[::-1]


def _recursion_passed_over(snapshot: Snapshot) -> dict[str, str]:
    """No cure was tried for it, so none was refused with a reason."""
    recursion, names, doubts = snapshot.left_recursion, snapshot.grammar.names, snapshot.document.doubts
    reasons: dict[frozenset[int], tuple[str, str]] = {}
    for rule in recursion.rules:
        if (name := names[rule]) in doubts:
            reasons.setdefault(recursion.component_of[rule], (name, f"it may be misread: {doubts[name]}"))
        elif not snapshot.terminating[rule]:
            reasons.setdefault(recursion.component_of[rule], (name, "it cannot end; mend `non-terminating` first"))
    reported = {finding.cause for finding in run_check(snapshot, CHECKS["left-recursion"])} if reasons else set()
    return {
        f"Eliminate left recursion from {quoted(name)}": reason
        for component, (name, reason) in reasons.items()
        if component in reported
    }


def _inlining_of_idle_helpers(snapshot: Snapshot, old_names: Collection[str]) -> Iterator[Action | None]:
    """Factoring in two steps can leave `a ::= x a_rest` and `a_rest ::= y a_rest2`, with no choice in between, or
    `a_rest ::= y a_suffix` as a mere link for several users.

    An heir stays, as it is all that is left of its rule's name, unless it is only another name for a new rule, or
    one symbol that is left after two prefixes.
    """
    references = snapshot.references
    gone = tuple(name for name in old_names if name not in references.numbers)
    for name in (name for name in references.names if name not in old_names):
        users = [references.names[user] for user in references.users[references.numbers[name]]]
        body = lifted(snapshot, name)
        if len(body) != 1 or not users or not all(isinstance(item, Atom) for item in body[0].items):
            continue
        is_an_alias = (other := body[0].only_rule) not in (None, name) and other not in old_names
        is_a_stub = body[0].size == 1 and words_of(name)[-1:] == ["suffix"]
        is_a_link = body[0].size == 2 and words_of(body[0].last_rule or "") == [*words_of(name)[:-1], "suffix"]
        if (
            is_an_alias
            or is_a_stub
            or (is_a_link and body[0].last_rule not in old_names and not name.startswith(gone))
            or (
                len(users) == 1
                and name.startswith(users[0])
                and not any(name.startswith(old) and not users[0].startswith(old) for old in gone)
                and rules_in(lifted(snapshot, users[0])).count(name) == 1
            )
        ):
            yield inline.offer_for(snapshot, [name])


def _merging_of_twin_helpers(snapshot: Snapshot, old_names: Collection[str]) -> Iterator[Action]:
    """A list and its tail are factored apart, and get the same rest. Unrelated rules keep their own, if it is short.

    The author may have written that helper already, as `list_opt`.
    """
    names, doubts = snapshot.references.names, snapshot.document.doubts
    homes = {
        name: next((name[:end] for end in range(len(name) - 1, 0, -1) if name[:end] in old_names), "") for name in names
    }
    busy = {homes[name] for name in names if name not in old_names} - {""}
    twins: dict[Hashable, list[str]] = {}
    for name in (name for name in names if homes[name] in busy and name not in doubts and not obstacle(snapshot, name)):
        body = lifted(snapshot, name)
        is_for_anyone = size(body) >= _LONG_HELPER and homes[name] in snapshot.document.rules
        twins.setdefault(("" if is_for_anyone else homes[name], frozenset(keys(body))), []).append(name)
    for group in twins.values():
        kept, *others = sorted(group, key=lambda name: (name not in old_names, len(name)))
        if new := [name for name in others if name not in old_names]:
            yield merge_twins.offer_for(kept, new)


def _outside_slips(snapshot: Snapshot, action: Action) -> Action:
    """Where a second definition is rare, recursion through several rules may come only of reading the two as one."""
    is_rare = len(snapshot.document.repeated) * _RULES_FOR_A_NAMESAKE <= len(snapshot.document.rules)
    return outside_misspellings(outside_namesakes(action) if is_rare and len(action.rules) > 1 else action)


def _automatic_fixes(snapshot: Snapshot, code: str, hopeless: set[Hashable]) -> Iterator[Action]:
    doubts = snapshot.document.doubts.keys()
    failed, found = set(), set()
    for finding in run_check(snapshot, CHECKS[code]):
        if finding.rule not in doubts and (code, finding.rule) not in hopeless:
            action = finding.automatic_fix() if finding.automatic_fix else next(filter(None, finding.fixes()), None)
            if action and action.is_automatic and doubts.isdisjoint(action.rules):
                found.add((code, finding.rule))
                action = outside_doubts(action) if doubts else action
                yield outside_namesakes(action) if code == "ll1-conflict" else _outside_slips(snapshot, action)
            else:
                failed.add((code, finding.rule))
    hopeless |= failed - found
