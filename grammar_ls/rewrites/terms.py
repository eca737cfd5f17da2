"""The expressions that rewrites work on.

A term that a rewrite leaves alone remembers its source, so that it is written back as the author had it.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter

from grammar_ls.grammar.repetition import written_out
from grammar_ls.text.edits import Span

Comments = tuple[Span, ...]
_KEY, _SIZE = attrgetter("key"), attrgetter("size")


@dataclass(frozen=True, eq=False)
class Atom:
    """A terminal, or a reference to a rule."""

    key: Hashable
    text: str
    rule: str | None = None
    source: Span | None = None
    #: Whether it is a rule for white space.
    is_blank: bool = False
    size = 1

    @property
    def is_an_action(self) -> bool:
        return isinstance(self.key, tuple) and self.key[0] == "action"

    @property
    def unquoted(self) -> str:
        """Whatever its quotes are."""
        match self.key:
            case ("literal" | "any case", str(text)):
                return text
        return self.text.strip("\"'")


@dataclass(frozen=True, eq=False)
class Group:
    alternatives: "Alternatives"
    least: int = 1
    most: int | None = 1
    source: Span | None = None
    #: What the author wrote before and after the alternatives. None for a group that a rewrite made.
    brackets: tuple[str, str] | None = None
    #: The rule to name it after, should it become a rule.
    owner: str = ""
    #: The word for that name, if not the usual one.
    role: str = ""
    #: Where the author wrote it, even once its inside has changed.
    origin: Span | None = None

    @cached_property
    def key(self) -> Hashable:
        return (self.least, self.most, keys(self.alternatives))

    @cached_property
    def size(self) -> int:
        return size(self.alternatives)

    @property
    def is_plain(self) -> bool:
        return self.least == self.most == 1

    def holding(self, alternatives: "Alternatives") -> "Group":
        return self if same(alternatives, self.alternatives) else replace(self, alternatives=alternatives, source=None)


Term = Atom | Group
Items = tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Alternative:
    items: Items = ()
    #: Comments on the lines above it, and beside or inside it.
    above: Comments = ()
    beside: Comments = ()
    source: Span | None = field(default=None, kw_only=True)

    @cached_property
    def key(self) -> tuple[Hashable, ...]:
        return tuple(map(_KEY, self.items))

    @property
    def size(self) -> int:
        return sum(map(_SIZE, self.items))

    @property
    def first_rule(self) -> str | None:
        return rule_of(self.items[0]) if self.items else None

    @property
    def only_rule(self) -> str | None:
        return self.first_rule if len(self.items) == 1 else None

    @property
    def only_group(self) -> Group | None:
        return self.items[0] if len(self.items) == 1 and isinstance(self.items[0], Group) else None

    @property
    def last_rule(self) -> str | None:
        return rule_of(self.items[-1]) if self.items else None

    def holding(self, items: Iterable[Term]) -> "Alternative":
        """Other items with the same comments."""
        items = tuple(items)
        return self if items == self.items else Alternative(items, self.above, self.beside)

    def then(self, rest: "Alternative") -> "Alternative":
        if not rest.items and not rest.above + rest.beside:
            return self
        return Alternative(self.items + rest.items, self.above + rest.above, self.beside + rest.beside)

    def without_first(self, count: int = 1) -> "Alternative":
        return self.holding(self.items[count:])


Alternatives = tuple[Alternative, ...]
EMPTY = Alternative()


def rule_of(term: Term) -> str | None:
    return term.rule if isinstance(term, Atom) else None


def is_option(term: Term) -> bool:
    return isinstance(term, Group) and (term.least, term.most) == (0, 1)


def can_be_left_out(term: Term) -> bool:
    return isinstance(term, Group) and term.least == 0


def loops_among(items: Iterable[Term]) -> list[Group]:
    return [item for item in items if isinstance(item, Group) and item.most is None]


def optional_rule(term: Term) -> str | None:
    """The `s` of `s?`."""
    if isinstance(term, Group) and is_option(term) and len(term.alternatives) == 1:
        return term.alternatives[0].only_rule
    return None


def lone_option(alternative: Alternative) -> Group | None:
    """The `x?` that is all of an alternative, if no comment is tied to it."""
    only = alternative.only_group
    return only if only and is_option(only) and not alternative.above + alternative.beside else None


def lone_group(alternatives: Alternatives) -> Group | None:
    """The group that is all of a body."""
    return alternatives[0].only_group if len(alternatives) == 1 else None


def keys(alternatives: Alternatives) -> tuple[Hashable, ...]:
    return tuple(alternative.key for alternative in spliced(alternatives))


def same(one: Alternatives, other: Alternatives) -> bool:
    return len(one) == len(other) and all(a is b for a, b in zip(one, other, strict=True))


def size(alternatives: Iterable[Alternative]) -> int:
    return sum(map(_SIZE, alternatives))


def distinct(alternatives: Iterable[Alternative]) -> Alternatives:
    """The first of each. The printer finds a place for the comments of the others."""
    found: dict[Hashable, Alternative] = {}
    for alternative in alternatives:
        found.setdefault(alternative.key, alternative)
    return tuple(found.values())


def spliced(alternatives: Iterable[Alternative]) -> Alternatives:
    """`a | (b | c)` as `a | b | c`."""
    result: list[Alternative] = []
    for alternative in alternatives:
        only = alternative.only_group
        result += spliced(only.alternatives) if only and only.is_plain else [alternative]
    return tuple(result)


def either(alternatives: Iterable[Alternative], owner: str = "") -> Alternative:
    """One alternative that matches any of these: a group, an option, or just the one there is."""
    options = distinct(spliced(alternatives))
    if len(options) == 1:
        return options[0]
    options = distinct(new for old in options for new in _without_option(old))
    present = tuple(option for option in options if option.items)
    if not present:
        return EMPTY
    if len(present) == len(options):
        return Alternative((Group(options, owner=owner),))
    only = present[0].items[0] if len(present) == len(present[0].items) == 1 else None
    if isinstance(only, Group) and only.least == 0:
        return present[0]
    if isinstance(only, Group) and (only.least, only.most) == (1, None):
        return Alternative((loop(only.alternatives, owner),))
    if isinstance(only, Atom):
        # Comments go outside, since one inside would force brackets round the symbol.
        return present[0].holding((Group((Alternative((only,)),), 0, 1, owner=owner),))
    return Alternative((Group(present, 0, 1, owner=owner),))


def _without_option(alternative: Alternative) -> Alternatives:
    """`x?` as `x | ε`, so that `(x? | y)` comes out as `(x | y)?`."""
    only = lone_option(alternative)
    return (*spliced(only.alternatives), EMPTY) if only else (alternative,)


def loop(alternatives: Iterable[Alternative], owner: str = "", least: int = 0) -> Group:
    return Group(distinct(spliced(alternatives)), least, None, owner=owner)


def rest_of(group: Group, body_is_nullable: bool) -> Alternative:
    """What remains of a repetition after one round."""
    least = 0 if body_is_nullable else max(group.least - 1, 0)
    if group.most is None and least == group.least:
        return Alternative((group,))
    body, most = either(group.alternatives).items, group.most and group.most - 1
    rounds = written_out(body, least, most, _as_an_option, lambda _: (loop(group.alternatives),))
    return Alternative(tuple(rounds))


def _as_an_option(items: list[Term]) -> Items:
    return either([Alternative(tuple(items)), EMPTY]).items


def unfolded(group: Group) -> Alternatives:
    """The alternatives of a group, with the first round of a repetition written out."""
    if group.most == 0:
        return (EMPTY,)
    rest = rest_of(group, body_is_nullable=False)
    return (*(alternative.then(rest) for alternative in group.alternatives), *[EMPTY] * (group.least == 0))


def atoms(alternatives: Iterable[Alternative]) -> Iterator[Atom]:
    for alternative in alternatives:
        for item in alternative.items:
            if isinstance(item, Atom):
                yield item
            else:
                yield from atoms(item.alternatives)


def rows_in(alternatives: Iterable[Alternative]) -> list[Alternative]:
    """These alternatives, and those of their groups at every depth."""
    rows = list(alternatives)
    for row in rows:
        rows += [inner for item in row.items if isinstance(item, Group) for inner in item.alternatives]
    return rows


def rules_in(alternatives: Iterable[Alternative]) -> list[str]:
    return [atom.rule for atom in atoms(alternatives) if atom.rule is not None]


def replaced(alternatives: Alternatives, replacement: Callable[[Term], Items]) -> Alternatives:
    """Each term, innermost first, exchanged for what the function gives."""

    def visit(term: Term) -> Items:
        return replacement(term if isinstance(term, Atom) else term.holding(replaced(term.alternatives, replacement)))

    return tuple(old.holding(new for item in old.items for new in visit(item)) for old in alternatives)


def at_every_depth(alternatives: Alternatives, change: Callable[[Alternative], Alternative]) -> Alternatives:
    """Each alternative, innermost first, exchanged for what the function gives."""

    def inside(term: Term) -> Items:
        return (term.holding(tuple(map(change, term.alternatives))) if isinstance(term, Group) else term,)

    return tuple(map(change, replaced(alternatives, inside)))
