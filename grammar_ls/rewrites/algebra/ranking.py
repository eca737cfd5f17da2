"""Sorts the binary operators of a rule into levels of precedence."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.algebra.operators import DEEPEST_WRAPPER, LEVELS, RIGHT_BY_CUSTOM, level_of, level_of_class
from grammar_ls.rewrites.algebra.spaces import is_space
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    atoms,
    distinct,
    either,
    rule_of,
    rules_in,
    spliced,
)

_MOST_UNKNOWN_LEVELS = 20
#: Beside logical operators or shifts, these work on bits and not on sets.
_ON_BITS = {"union": "bit or", "intersection": "bit and"}

_SHELL_MARKS = frozenset({"&&", "||", ";", "&", "|"})
_COMPARING = ("equality", "comparison")
_BITS = ("union", "bit xor", "intersection")
#: The order in Python and Lua, which spell `and` and `or` as words.
_BITS_BEFORE_COMPARING = [
    level for word in LEVELS if word not in _BITS for level in (word, *_BITS * (word == "comparison"))
]

_IN_A_GRAMMAR = [*(word for word in LEVELS if word != "range"), "range"]
_AS_IN_LUA = [level for word in _BITS_BEFORE_COMPARING for level in (word, *["concat"] * (word == "shift"))]


@dataclass
class PrecedenceLevel:
    word: str
    #: What stands between the two operands.
    operators: list[Alternative]
    groups_right: bool

    def __str__(self) -> str:
        return " ".join(dict.fromkeys(map(marks_of, self.operators))) + " (right)" * self.groups_right


def _solid(operator: Alternative) -> Items:
    """Spaces that a grammar spells out are no part of an operator."""
    return tuple(item for item in operator.items if not is_space(item))


def by_operator(draft: Draft, name: str, form: Alternative) -> Alternatives:
    """Unknown operators that were written together stay together."""
    solid = _solid(Alternative(form.items[1:-1]))
    if len(solid) != 1 or not form.first_rule == form.last_rule == name:
        return (form,)
    place = form.items.index(solid[0], 1)
    left, right = form.items[:place], form.items[place + 1 :]
    operators = _operators(draft, solid[0])
    known = [option for option in operators if option.items and _ranks(draft, option.items[0]) - {None}]
    if len(operators) == 1 or not known:
        return (form,)
    unknown = [option for option in operators if option not in known]
    return tuple(
        Alternative((*left, *option.items, *right), form.above + option.above, option.beside + form.beside)
        for option in (*known, *([either(unknown)] if unknown else []))
    )


def _operators(draft: Draft, term: Term, depth: int = DEEPEST_WRAPPER) -> Alternatives:
    """A rule of operators stays whole unless they belong to different levels."""
    if level_of_class(_ranks(draft, term), is_one_of_several=depth < DEEPEST_WRAPPER):
        return (Alternative((term,)),)
    inner: Alternatives = ()
    if isinstance(term, Group):
        inner = term.alternatives if term.is_plain else ()
    elif term.rule and depth and draft.can_open(term.rule) and len(_ranks(draft, term, depth) - {None}) > 1:
        is_a_list = all(len(option.items) == 1 for option in draft.peek(term.rule))
        inner = draft.get(term.rule) if is_a_list or not draft.is_token(term.rule) else ()
    if not inner:
        return (Alternative((term,)),)
    return tuple(
        Alternative(new.items, old.above + new.above, new.beside + old.beside)
        for old in spliced(inner)
        for new in (_operators(draft, old.items[0], depth - 1) if len(old.items) == 1 and depth else (old,))
    )


def _ranks(draft: Draft, term: Term, depth: int = DEEPEST_WRAPPER) -> set[str | None]:
    """The levels of the operators that a term can start with."""
    if isinstance(term, Atom) and (term.rule is None or not depth):
        return {level_of(term)}
    known, key = draft.snapshot.derived(_known_ranks), (rule_of(term), depth)
    if key not in known or key[0] is None or draft.changed:
        options = term.alternatives if isinstance(term, Group) else draft.peek(term.rule or "")
        firsts = {option.key[0]: option.items[0] for option in options if option.items}
        ranks = set().union(*(_ranks(draft, first, max(depth - 1, 0)) for first in firsts.values()))
        if key[0] is None or draft.changed:
            return ranks
        known[key] = ranks
    return known[key]


def _known_ranks(_: Snapshot) -> dict[tuple[str | None, int], set[str | None]]:
    return {}


def is_assignment(draft: Draft, term: Term) -> bool:
    return _ranks(draft, term) - {None} == {"assignment"}


def _word_for(draft: Draft, name: str, operator: Alternative) -> str | None:
    solid = Alternative(_solid(operator))
    ranks = _ranks(draft, solid.items[0]) if solid.items else set()
    word = level_of_class(ranks, is_one_of_several=True) or next(filter(ranks.__contains__, LEVELS), None)
    # `e THEN e ELSE e` has three operands.
    return word or ("conditional" if name in rules_in([operator]) and len(solid.items) == 3 else None)


def levels_of(draft: Draft, name: str, alternatives: Alternatives, right: bool) -> list[PrecedenceLevel]:
    """Known operators go by custom, and the others share a tighter level. With none known, the written order holds."""
    known: dict[str, list[Alternative]] = {word: [] for word in (*LEVELS, "concat")}
    unknown: list[Alternative] = []
    binary = (option for option in distinct(alternatives) if option.first_rule == option.last_rule == name)
    operators = (option.holding(option.items[1:-1]) for option in binary)
    written = [(_word_for(draft, name, operator), operator) for operator in operators]
    for word, operator in _placed_by_neighbours(written):
        (known[word] if word else unknown).append(operator)
    marks = {mark_of(operator) for found in known.values() for operator in found}

    def move(mark: str, old: str, new: str) -> None:
        known[new] += [one for one in known[old] if mark_of(one) == mark]
        known[old] = [one for one in known[old] if mark_of(one) != mark]

    if known["comparison"] and "==" not in marks:
        move("=", "assignment", "equality")
    if "==" in marks and {mark_of(one) for one in known["assignment"]} - {"="} == {"/="} and "!=" not in marks:
        # As in Haskell, Ada and Erlang.
        move("/=", "assignment", "equality")
    is_about_grammars = marks - {"-", ".."} == {",", "|"}
    if is_about_grammars:
        move(",", "sequence", "concatenation")
    if "**" in marks or ({"&", "|"} <= marks and not known["bit xor"]):
        move("^", "power", "bit xor")
    if known["member"] and "+." not in marks:
        move("*.", "term", "member")
    if not known["union"] and not known["intersection"]:
        # With no operators on bits beside it, it joins strings.
        move("~", "bit xor", "sum")
    if known["union"] and known["intersection"] and not known["bit xor"]:
        known["bit xor"], known["xor"] = known["xor"], []
    if known["or"] and not known["and"]:
        # With no `and` to rank them against, the author's one rule is one level, as in Pascal.
        move("xor", "xor", "or")
    if not unknown and tuple(word for word in known if known[word]) == _COMPARING:
        # A rule of comparisons alone is one level of the author's.
        known["comparison"], known["equality"] = [operator for _, operator in written], []
    if {"&&", "||", ";"} <= marks <= _SHELL_MARKS:
        # In a shell, `&&` binds no tighter than `||`.
        move("&&", "and", "or")
        move("&", "intersection", "sequence")
    order = [*LEVELS]
    if is_about_grammars:
        order = _IN_A_GRAMMAR
    if {"and", "or"} <= marks:
        order = _BITS_BEFORE_COMPARING
    if {"and", "or", "..", "~="} <= marks:
        order = _AS_IN_LUA
        move("..", "range", "concat")
        known["comparison"], known["equality"] = known["comparison"] + known["equality"], []
    levels = [PrecedenceLevel(word, known[word], right or word in RIGHT_BY_CUSTOM) for word in order if known[word]]
    groups = (
        [unknown]
        if (levels and unknown) or len(unknown) > _MOST_UNKNOWN_LEVELS
        else [[operator] for operator in unknown]
    )
    words = _ON_BITS if known["or"] or known["xor"] or known["and"] or known["shift"] else {"bit xor": "xor"}
    words = {"sum": "except"} if is_about_grammars else words
    levels = [replace(level, word=words.get(level.word, level.word)) for level in levels]
    others = [PrecedenceLevel("binary" if any(map(_solid, group)) else "application", group, right) for group in groups]
    # Nothing binds tighter than the dot of a member.
    at = len(levels) - (len(levels) > 1 and levels[-1].word == "member")
    return [*levels[:at], *others, *levels[at:]]


def _placed_by_neighbours(written: list[tuple[str | None, Alternative]]) -> Iterator[tuple[str | None, Alternative]]:
    """An unknown operator that stands between two of one level belongs to that level."""
    after: list[str | None] = [None]
    for word, _ in reversed(written):
        after.append(word or after[-1])
    before = None
    for word, operator in written:
        following = after.pop()
        yield word or (before if before == following and operator.items else None), operator
        before = word or before


def mark_of(operator: Alternative) -> str:
    marks = atoms([Alternative(_solid(operator))])
    return next((atom.unquoted.strip() or atom.text for atom in marks), "juxtaposition")


def marks_of(operator: Alternative) -> str:
    """All of those that were written together."""
    group = Alternative(_solid(operator)[:1]).only_group
    return " ".join(map(mark_of, group.alternatives)) if group else mark_of(operator)
