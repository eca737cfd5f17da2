"""Before a left-recursive rule is dissolved into another, what it says of its own moves to a rule with its name."""

from collections.abc import Collection, Mapping

from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Term, atoms, size, spliced

#: A smaller base case says no more under a name than it does in place.
_LEAST_SIZE = 2
_LEAST_SHARED = 3
_LEAST_COPIED, _MOST_MEMBERS = 4, 100
_System = Mapping[str, Alternatives]


def with_all_heirs(draft: Draft, system: dict[str, Alternatives], lost: list[str]) -> dict[str, Alternatives]:
    """A rule that only chooses among others that are lost comes after them, and chooses among their heirs."""
    result = dict(system)
    choosers = [name for name in lost if all(option.only_rule in lost for option in system[name])]
    for name in (name for name in lost if name not in choosers):
        result[name] = with_heirs(draft, name, system[name], system)
    for name in reversed(choosers):
        inner = [result[option.only_rule or ""] for option in system[name]]
        if all(len(body) == 1 for body in inner) and len({body[0].first_rule for body in inner}) == 1:
            options = (old.holding(body[0].items) for old, body in zip(system[name], inner, strict=True))
            result[name] = with_heirs(draft, name, tuple(options), system)
    return result


def with_heirs(draft: Draft, name: str, alternatives: Alternatives, members: Collection[str]) -> Alternatives:
    """`call: e "(" ")"` becomes `e call_rest`, and `term: e "!" | a | b` becomes `e "!" | term_base`."""
    if not can_have_heirs(draft, name):
        return alternatives
    bases = tuple(option for option in alternatives if option.first_rule not in members)
    if size(bases) >= _LEAST_SIZE:
        return _as_one(alternatives, bases, Alternative((add_heir(draft, name, "base", bases),)))
    recursive = [option for option in alternatives if option not in bases]
    rests = tuple(option.without_first() for option in recursive)
    # An empty rest would hide a cycle from the elimination.
    if len({option.first_rule for option in recursive}) != 1 or draft.is_nullable(Group(rests)):
        return alternatives
    if bases and (size(rests) < _LEAST_SIZE or recursive[0].first_rule == name):
        return alternatives
    return (Alternative((recursive[0].items[0], add_heir(draft, name, "rest", rests))), *bases)


def share_suffix(draft: Draft, name: str, operand: str, dissolved: Collection[str]) -> None:
    """`call: e "(" args ")"` becomes `e call_rest` where it stays or has several users, so that none copies it."""
    users, body = draft.users(name), draft.peek(name)
    if not all(option.first_rule == operand != option.last_rule for option in body):
        return
    if all(user in dissolved for user in users) or size(body) - len(body) >= _LEAST_SHARED:
        draft.put(name, with_heirs(draft, name, body, [operand]))


def add_heir(draft: Draft, name: str, role: str, alternatives: Alternatives) -> Atom:
    """A new rule, which the summary calls the new name of `name` if that is gone."""
    stutters = role == "base" and role in words_of(name)
    atom = draft.add(name, "* primary" if stutters else f"* {role}", alternatives)
    draft.renamed[name] = atom.rule or ""
    return atom


def with_copies_shared(draft: Draft, name: str, system: _System, solution: _System) -> Alternatives:
    """What a rule that stays would have in common with another one moves to `name_base` and `name_rest`."""
    body = system[name]
    if len(system) > _MOST_MEMBERS or not can_have_heirs(draft, name):
        return body
    elsewhere = {atom for other, options in solution.items() if other != name for atom in atoms(options)}

    def are_copied(options: Alternatives, least: int) -> bool:
        return size(options) >= least and not elsewhere.isdisjoint(atoms(options))

    bases = tuple(option for option in body if option.first_rule not in system)
    recursive = tuple(option for option in body if option not in bases)
    rests = tuple(option.without_first() for option in recursive)
    corner, *others = {option.first_rule for option in recursive} or {name}
    if are_copied(bases, _LEAST_COPIED):
        body = _as_one(body, bases, Alternative((add_heir(draft, name, "base", bases),)))
    if corner != name and not others and are_copied(rests, _LEAST_SHARED) and not draft.is_nullable(Group(rests)):
        body = _as_one(body, recursive, Alternative((recursive[0].items[0], add_heir(draft, name, "rest", rests))))
    return body


def share_operands(draft: Draft, name: str, operands: Alternatives) -> None:
    """Many operands among a rule's operators become `name_base`, so that the rule and the new levels both use them."""
    if len(operands) > 1 and size(operands) >= _LEAST_COPIED and can_have_heirs(draft, name):
        base = Alternative((add_heir(draft, name, "base", operands),))
        draft.put(name, _as_one(spliced(draft.peek(name)), operands, base))


def can_have_heirs(draft: Draft, name: str) -> bool:
    # To a lexer, a new rule would be one more token.
    return not (draft.habits.is_an_exercise or name in draft.anchors or draft.is_token(name))


def _as_one(body: Alternatives, old: Alternatives, new: Alternative) -> Alternatives:
    return tuple(new if option is old[0] else option for option in body if option not in old[1:])


def with_bases_named(draft: Draft, name: str, alternatives: Alternatives) -> Alternatives:
    """`(a | b | ...) x*` as `name_base x*`, where the choice is marked as too long for brackets."""

    def named(term: Term) -> Term:
        return draft.add(name, "* base", term.alternatives) if isinstance(term, Group) and term.role == "base" else term

    if draft.is_token(name):
        return alternatives
    return tuple(option.holding(map(named, option.items)) for option in alternatives)
