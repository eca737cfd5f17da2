"""Algorithm 4.19 of Aho, Lam, Sethi and Ullman, "Compilers", second edition."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import cyclic_components
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Group, distinct, rule_of, size, spliced
from grammar_ls.rewrites.transforms.eliminate_left_recursion import refuse_behind_an_action
from grammar_ls.settings.model import read_names
from grammar_ls.text.wording import listed, quoted

#: Of a rule, in symbols. Substitution can double it with each rule before it.
LARGEST_RULE = 5000
_OTHER_WAY = "`eliminate-left-recursion` can do without that"


class TooLarge(Refused):
    pass


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    if snapshot.references.numbers[target.rule] not in snapshot.left_recursion.component_of:
        return None
    run = partial(_eliminate, order=read_names(target.argument))
    return Action("Eliminate left recursion as in the textbook", run, is_plain=True, is_automatic=False)


def _eliminate(draft: Draft, order: tuple[str, ...]) -> None:
    snapshot = draft.snapshot
    names = snapshot.grammar.names
    if unknown := [name for name in order if name not in snapshot.document.rules]:
        raise Refused(f"the order names {quoted(unknown[0])}, which is no rule")
    if cyclic := [quoted(names[rule]) for rule in snapshot.cycles.rules]:
        raise Refused(f"the algorithm needs a grammar with no cycle, and {cyclic[0]} derives just itself; {_OTHER_WAY}")
    recursive = snapshot.left_recursion.component_of
    rules = [
        name
        for name, rule in snapshot.references.numbers.items()
        if rule in recursive or not draft.is_whole_token(name)
    ]
    for group in dict.fromkeys(recursive[rule] for rule in snapshot.left_recursion.rules):
        refuse_behind_an_action(draft, [names[rule] for rule in snapshot.left_recursion.rules_of(group)])
    draft.keeps_unused = True
    ordered = list(dict.fromkeys([*order, *rules]))
    for index, name in enumerate(ordered):
        substitute_earlier(draft, name, ordered[:index])
        _eliminate_direct(draft, name)
    _refuse_what_is_left(draft, [*rules, *draft.anchors])


def substitute_earlier(draft: Draft, name: str, earlier: list[str]) -> None:
    for other in earlier:
        if any(option.first_rule == other for option in spliced(draft.peek(name))):
            draft.put(name, with_first_replaced(spliced(draft.get(name)), other, spliced(draft.get(other))))
            draft.note(f"Substitute the alternatives of {quoted(other)} where it starts one of {quoted(name)}")


def with_first_replaced(alternatives: Alternatives, name: str, body: Alternatives) -> Alternatives:
    result: list[Alternative] = []
    total = 0
    for option in alternatives:
        new = [one.then(option.without_first()) for one in body] if option.first_rule == name else [option]
        result += new
        if (total := total + size(new)) > LARGEST_RULE:
            raise TooLarge(f"substitution would give a rule more than {LARGEST_RULE:,} symbols; {_OTHER_WAY}")
    return distinct(result)


def _eliminate_direct(draft: Draft, name: str) -> None:
    body = spliced(draft.peek(name))
    rests = [option.without_first() for option in body if option.first_rule == name]
    if not rests:
        return
    if len(rests) == len(body):
        raise Refused(f"every alternative of {quoted(name)} starts with it, so it derives no sentence")
    tail = draft.create(name, "* tail", nullable=True)
    draft.put(name, [option.then(Alternative((tail,))) for option in body if option.first_rule != name])
    draft.put(tail.rule or "", [*(rest.then(Alternative((tail,))) for rest in rests), EMPTY])
    draft.note(f"Eliminate the immediate left recursion of {quoted(name)}, with the new rule {quoted(tail.rule or '')}")


def _refuse_what_is_left(draft: Draft, names: list[str]) -> None:
    numbers = {name: number for number, name in enumerate(names)}
    corners = (
        [corner for option in draft.peek(name) for corner in draft.left_corners(*option.items)] for name in names
    )
    for group in cyclic_components([{numbers[one] for one in own if one in numbers} for own in corners]):
        members = [names[number] for number in sorted(group)]
        starts = [option.items[0] for name in members for option in draft.peek(name) if option.items]
        who = listed([quoted(name) for name in members])
        if any(isinstance(item, Group) for item in starts):
            raise Refused(
                f"the algorithm is for plain BNF, and {who} would still recurse through a group; use `to-bnf`"
            )
        empty = listed([*dict.fromkeys(quoted(rule_of(item) or "") for item in starts if draft.is_nullable(item))])
        problem = f"{who} would still recurse behind {empty}, which can be empty"
        raise Refused(f"the algorithm needs a grammar with no empty production: {problem}; use `remove-empty` first")


ELIMINATE = Rewrite("eliminate-left-recursion-textbook", "Remove left recursion by the Dragon Book's algorithm", _offer)
