"""Takes back the helpers that a run of fixes has left without a purpose."""

from collections.abc import Hashable, Iterator

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import obstacle
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.rewrites.terms import Atom, keys, rules_in
from grammar_ls.rewrites.transforms import inline, merge_twins


def idle_helpers(repair: Repair) -> Iterator[Action | None]:
    """Factoring in two steps can leave `a ::= x a_rest` and `a_rest ::= y a_rest2`, with no choice in between.

    What is left of another rule stays, unless it is only another name for a new rule.
    """
    snapshot, references = repair.snapshot, repair.snapshot.references
    for name in filter(repair.origins.__contains__, references.numbers):
        body = lifted(snapshot, name)
        if len(body) != 1 or not all(isinstance(item, Atom) for item in body[0].items):
            continue
        users = [references.names[user] for user in references.users[references.numbers[name]]]
        is_an_alias = body[0].only_rule != name and body[0].only_rule in repair.origins
        is_a_link = len(users) == 1 and _home(repair, users[0]) == _home(repair, name)
        if is_an_alias or (is_a_link and rules_in(lifted(snapshot, users[0])).count(name) == 1):
            yield inline.offer_for(snapshot, [name])


def twin_helpers(repair: Repair) -> Iterator[Action]:
    """A list and its tail are factored apart, and get the same rest. The author may have written it already."""
    snapshot = repair.snapshot
    twins: dict[Hashable, list[str]] = {}
    references = snapshot.references
    helpers = [(_home(repair, name), name) for name in references.numbers if name in repair.origins]
    homes = dict.fromkeys(home for home, _ in helpers if home in references.numbers)
    users = [(home, references.names[user]) for home in homes for user in references.users[references.numbers[home]]]
    for home, name in [*(pair for pair in users if pair[1] not in repair.origins), *helpers]:
        if name not in snapshot.document.doubts and not obstacle(snapshot, name):
            twins.setdefault((home, frozenset(keys(lifted(snapshot, name)))), []).append(name)
    for kept, *others in twins.values():
        if new := [name for name in others if name in repair.origins]:
            yield merge_twins.offer_for(kept, new)


def _home(repair: Repair, name: str) -> str:
    """The author's rule that it comes from. A name can be given again, so the origins may go round."""
    for _ in repair.origins:
        if name not in repair.origins:
            break
        name = repair.origins[name]
    return name
