"""A left operand that stands inside a group or another rule, as `e` does in `(name | e "." name) "=" e`."""

from grammar_ls.rewrites.algebra.operators import DEEPEST_WRAPPER
from grammar_ls.rewrites.algebra.ranking import is_assignment
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Group, Term, replaced, rule_of, rules_in, size, spliced

_MOST_FORMS, _MOST_COPIED = 8, 24
#: `e "." name "=" e`
_SHORTEST_ASSIGNMENT = 5
_END = "end"


def with_operand_in_front(draft: Draft, name: str, form: Alternative) -> Alternatives:
    """The form, once for each way in which its first item starts. Unchanged unless `name` is one of them.

    What then follows `name` is a suffix, so a `name` at its end is put in a group, and is no right operand.
    """
    assigns_a_part = len(form.items) >= _SHORTEST_ASSIGNMENT and is_assignment(draft, form.items[-2])
    if len(form.items) < 2 or form.first_rule == name:
        return (_closed(name, form) if assigns_a_part else form,)
    starts = _starts(draft, name, form.items[0], DEEPEST_WRAPPER)
    if not starts or not 0 < sum(start.first_rule == name for start in starts) <= len(starts) <= _MOST_FORMS:
        return (form,)
    if any(start.only_rule == name for start in starts):
        starts = without_kinds_of(draft, name, starts)
    if size(starts) > _MOST_COPIED:
        return (form,)
    # Only after an index or the like is it right for the rest to bind so tightly.
    tails = [start.items[1:] for start in starts if start.first_rule == name and start.items[1:]]
    if any(draft.is_nullable(*tail) or name in rules_in([Alternative(tail[-1:])]) for tail in tails):
        return (form,)
    _open_rules(draft, name, form.items[0])
    rest = form.without_first()
    closed = _closed(name, rest)
    suffixed = [start for start in starts if start.first_rule == name and (start.items[1:] or assigns_a_part)]
    return tuple(start.then(closed if start in suffixed else rest) for start in starts)


def _closed(name: str, row: Alternative) -> Alternative:
    end = Group((Alternative(row.items[-1:]),), role=_END)
    return row.holding((*row.items[:-1], end)) if row.last_rule == name else row


def without_kinds_of(draft: Draft, name: str, starts: Alternatives) -> Alternatives:
    """Beside `name` itself, a rule that is one of its alternatives adds nothing, at whatever depth."""
    paths: dict[str, tuple[str, ...]] = {name: ()}
    pending = [name]
    for rule in filter(draft.can_open, pending):
        for option in draft.peek(rule):
            if (kind := option.only_rule) and kind not in paths:
                paths[kind] = (*paths[rule], rule)
                pending.append(kind)
    covered = [start for start in starts if start.only_rule in paths and start.only_rule != name]
    for start in covered:
        for rule in paths[start.only_rule or ""]:
            draft.get(rule)
    return tuple(start for start in starts if start not in covered)


def without_added_groups(alternatives: Alternatives) -> Alternatives:
    """Takes away the groups that `with_operand_in_front` added."""
    return replaced(
        alternatives,
        lambda term: term.alternatives[0].items if isinstance(term, Group) and term.role == _END else (term,),
    )


def _is_opened(draft: Draft, name: str, term: Term) -> bool:
    """Only what leads back to `name` is."""
    numbers, groups = draft.snapshot.references.numbers, draft.snapshot.left_recursion.component_of
    group = groups.get(numbers[name], frozenset())
    return rule_of(term) != name and any(numbers.get(corner) in group for corner in draft.left_corners(term))


def _inside(draft: Draft, term: Term) -> Alternatives:
    return spliced(term.alternatives if isinstance(term, Group) else draft.peek(term.rule or ""))


def _starts(draft: Draft, name: str, term: Term, depth: int) -> Alternatives | None:
    """None if some way to `name` is too deep, or passes something that may be empty or repeated."""
    if not _is_opened(draft, name, term):
        return (Alternative((term,)),)
    can_open = term.is_plain if isinstance(term, Group) else draft.can_open(term.rule or "")
    if depth and can_open and [option.only_rule for option in _inside(draft, term)] == [name]:
        return (Alternative(_inside(draft, term)[0].items),)
    if not depth or not can_open or draft.is_nullable(term):
        return None
    found: list[Alternative] = []
    for option in _inside(draft, term):
        inner = None if draft.is_nullable(option.items[0]) else _starts(draft, name, option.items[0], depth - 1)
        if inner is None or len(found) > _MOST_FORMS:
            return None
        found += [Alternative(start.items + option.items[1:]) for start in inner]
    return tuple(found)


def _open_rules(draft: Draft, name: str, term: Term) -> None:
    if _is_opened(draft, name, term):
        if rule := rule_of(term):
            draft.get(rule)
        for option in _inside(draft, term):
            _open_rules(draft, name, option.items[0])
