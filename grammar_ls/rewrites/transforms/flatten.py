"""Leaves one way to read a list of lists, or something that is empty in two ways."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Group, Term, distinct, loop, replaced, spliced
from grammar_ls.text.wording import quoted

_DEEPEST = 8


def list_of_lists(name: str) -> Action:
    return Action(f"Flatten the list in {quoted(name)}", partial(_flatten, name=name), (name,), changes_names=True)


def second_empty_way(name: str) -> Action:
    def run(draft: Draft) -> None:
        draft.put(name, [option for option in draft.get(name) if option.items])

    return Action(f"Remove the empty alternative of {quoted(name)}, which another has too", run, (name,))


def _flatten(draft: Draft, name: str) -> None:
    body, itself = draft.get(name), draft.reference(name)
    if (rounds := _rounds_of(draft, name)) is None:
        draft.put(name, replaced(body, partial(_flat_loop, draft)))
        return
    items = distinct(item for one in rounds for item in _items(draft, one, (name,)))
    on_the_left = any(option.first_rule == name for option in body)
    longer = [Alternative((itself,)).then(item) if on_the_left else item.then(Alternative((itself,))) for item in items]
    bases = [EMPTY] if draft.is_nullable(itself) else list(items)
    draft.put(name, [*longer, *bases] if name in (body[0].first_rule, body[0].last_rule) else [*bases, *longer])


def _flat_loop(draft: Draft, term: Term) -> tuple[Term, ...]:
    if not isinstance(term, Group) or term.most is not None or term.least > 1:
        return (term,)
    items = distinct(item for option in term.alternatives for item in _items(draft, option, ()))
    if not items:
        return ()
    is_same = [item.key for item in items] == [option.key for option in term.alternatives]
    return (term if is_same else loop(items, least=int(not draft.is_nullable(term))),)


def _rounds_of(draft: Draft, name: str) -> Alternatives | None:
    """The `x` of `a: a x | x`, `a: x a | ε` and the like. None for any other rule."""
    body = spliced(draft.peek(name))
    left = [option.without_first() for option in body if option.first_rule == name]
    right = [option.holding(option.items[:-1]) for option in body if option.last_rule == name != option.first_rule]
    rounds = {option.key for option in left or right}
    bases = {option.key for option in body if name not in (option.first_rule, option.last_rule)}
    is_a_list = bool(left) != bool(right) and (bases == rounds or (() in bases and bases - {()} <= rounds))
    return tuple(left or right) if is_a_list else None


def _items(draft: Draft, option: Alternative, opened: tuple[str, ...]) -> Iterator[Alternative]:
    """What any number of rounds of this are made of, none of which is a list or empty."""
    name, group = option.only_rule, option.only_group
    if len(opened) > _DEEPEST:
        raise Refused("the lists are nested too deeply")
    if group and group.least <= 1 and group.most != 0:
        yield from (item for inner in group.alternatives for item in _items(draft, inner, opened))
    elif name and name not in opened and not draft.is_token(name):
        rounds = _rounds_of(draft, name)
        body = rounds or draft.peek(name)
        inner = [item for one in body for item in _items(draft, one, (*opened, name))]
        is_same = not rounds and [item.key for item in inner] == [one.key for one in body]
        yield from [option] if is_same or not draft.get(name) else inner
    elif option.items and name not in opened:
        yield option
