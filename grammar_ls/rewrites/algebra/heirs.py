"""Before a left-recursive rule is dissolved into another, what it says of its own moves to a rule with its name."""

from collections.abc import Collection, Mapping

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Term, atoms, size

#: A smaller base case says no more under a name than it does in place.
_LEAST_SIZE = 2
_LEAST_SHARED = 3
_LEAST_COPIED, _MOST_MEMBERS = 6, 100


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
    # To a lexer, a new rule would be one more token.
    if draft.habits.has_one_letter_names or name in draft.anchors or draft.is_token(name):
        return alternatives
    bases = tuple(option for option in alternatives if option.first_rule not in members)
    if size(bases) >= _LEAST_SIZE:
        base = Alternative((add_heir(draft, name, "base", bases),))
        return tuple(base if option is bases[0] else option for option in alternatives if option not in bases[1:])
    recursive = [option for option in alternatives if option not in bases]
    rests = tuple(option.without_first() for option in recursive)
    # An empty rest would hide a cycle from the elimination.
    if len({option.first_rule for option in recursive}) != 1 or draft.is_nullable(Group(rests)):
        return alternatives
    if bases and (size(rests) < _LEAST_SIZE or recursive[0].first_rule == name):
        return alternatives
    return (Alternative((recursive[0].items[0], add_heir(draft, name, "rest", rests))), *bases)


def share_suffix(draft: Draft, name: str, operand: str, dissolved: Collection[str]) -> None:
    """`call: e "(" args ")"` becomes `e call_rest` where several rules use it, so that none copies the rest."""
    users, body = draft.users(name), draft.peek(name)
    if len(users) < 2 or not all(option.first_rule == operand != option.last_rule for option in body):
        return
    if all(user in dissolved for user in users) or size(body) - len(body) >= _LEAST_SHARED:
        draft.put(name, with_heirs(draft, name, body, [operand]))


def add_heir(draft: Draft, name: str, role: str, alternatives: Alternatives) -> Atom:
    """A new rule, which the summary calls the new name of `name` if that is gone."""
    atom = draft.add(name, f"* {role}", alternatives)
    draft.renamed[name] = atom.rule or ""
    return atom


def is_copied(name: str, system: Mapping[str, Alternatives], solution: Mapping[str, Alternatives]) -> bool:
    """Whether many base cases of a rule also stand in another one."""
    bases = [option for option in system[name] if option.first_rule not in system]
    if size(bases) < _LEAST_COPIED or len(system) > _MOST_MEMBERS:
        return False
    first = next(atoms(bases))
    return any(first in atoms(body) for other, body in solution.items() if other != name)


def with_bases_named(draft: Draft, name: str, alternatives: Alternatives) -> Alternatives:
    """`(a | b | ...) x*` as `name_base x*`, where the choice is marked as too long for brackets."""

    def named(term: Term) -> Term:
        return draft.add(name, "* base", term.alternatives) if isinstance(term, Group) and term.role == "base" else term

    if draft.is_token(name):
        return alternatives
    return tuple(option.holding(map(named, option.items)) for option in alternatives)
