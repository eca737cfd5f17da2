"""How much of the author's grammar a cure may change."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.reuse import differing, resized
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.rewrites.algebra.choices import polished
from grammar_ls.rewrites.determinism.bench import NOTHING, Bench, Piece, with_piece
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.rewrites.terms import Alternatives, Atom, Group, atoms, is_option, rules_in, size
from grammar_ls.syntax.rule_reader import Piece as PieceOfText
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Empty

#: Beyond these, the result would no longer look like the author's rule.
_MOST_COPIED_RULES = 5
_MOST_NEW_SYMBOLS = 6
_MOST_COPIED_SYMBOLS = 4
_MOST_LOST_NAMES = 2
_MOST_COPIED_LEVELS = 2
_MOST_USES_OF_A_REST = 2
#: A rule of no more symbols than this says little more than its name.
_TINY = 3


class Attempt(NamedTuple):
    """A part of a rule, and its deterministic form."""

    rule: str
    old: Alternatives
    new: Alternatives
    opened: list[str]
    #: Those of them that came out whole again.
    restored: set[str]
    #: Whether the old part had two ways to read some text.
    was_ambiguous: bool

    @property
    def others(self) -> list[str]:
        return [name for name in self.opened if name != self.rule and name not in self.restored]


class Level(NamedTuple):
    #: The budget of one attempt.
    steps: int
    allows: Callable[[Bench, Attempt], bool]
    #: False if only alternatives that start alike are to be merged.
    cures_sequences: bool = True
    #: Whether a conflict may be handed on to the rule's callers.
    is_bold: bool = False


def grammar_size(snapshot: Snapshot) -> int:
    """Rules, and symbols in their bodies."""
    return snapshot.derived(_count_symbols)


def rule_size(snapshot: Snapshot, name: str) -> int:
    """Symbols, brackets and bars. It takes no walk of the rule."""
    return sum(len(definition.piece.tokens) for definition in snapshot.document.rules[name])


def _count_symbols(snapshot: Snapshot) -> int:
    pieces = snapshot.document.pieces

    def update(earlier: tuple[list[PieceOfText], list[int]] | None) -> tuple[list[PieceOfText], list[int]]:
        old_pieces, old_counts = earlier or ([], [])
        counts = resized(old_counts, len(pieces), 0)
        for index in differing(old_pieces, pieces):
            counts[index] = sum(one.kind is Kind.ATOM and type(one.node) is not Empty for one in pieces[index].tokens)
        return pieces, counts

    return len(snapshot.document.rules) + sum(snapshot.history.updated("symbols", update)[1])


def left_unused(bench: Bench, opened: Iterable[str], bodies: dict[str, Alternatives]) -> set[str]:
    """Those of the opened rules that nothing would use, once these rules have these bodies."""
    snapshot, references = bench.snapshot, bench.snapshot.references
    names = {*opened, *bodies}

    def is_needed(name: str) -> bool:
        number = references.numbers[name]
        users = {references.names[user] for user in references.users[number]} - {name}
        return number in snapshot.pinned or not users or not users <= names or (name in bodies and name not in opened)

    pending = list(filter(is_needed, names)) or list(bodies)
    unused = names.difference(pending)
    while pending:
        name = pending.pop()
        used = unused.intersection(rules_in(bench.with_pieces(bodies.get(name) or bench.body(name))))
        unused -= used
        pending += used
    return unused


def _unused_after(bench: Bench, attempt: Attempt) -> set[str]:
    uses = rules_in(bench.body(attempt.rule))
    inside = rules_in(attempt.old)
    elsewhere = [name for name in attempt.others if uses.count(name) > inside.count(name)]
    candidates = [name for name in attempt.others if name not in elsewhere]
    return left_unused(bench, candidates, {attempt.rule: attempt.new})


def _size_of(bench: Bench, names: Collection[str]) -> int:
    return sum(size(bench.body(name)) for name in names)


def _is_a_helper(bench: Bench, name: str) -> bool:
    """It is tiny, or only BNF's way to write a loop."""
    body = bench.body(name)
    is_tiny = size(body) < _TINY or (
        size(body) == _TINY and all(isinstance(item, Atom) and item.rule != name for one in body for item in one.items)
    )
    return is_tiny or all(option.last_rule == name for option in body if option.items)


def _is_named_as_a_token(bench: Bench, name: str) -> bool:
    body = bench.body(name)
    return name.isupper() and len(name) > _TINY and size(body) <= _TINY and not any(one.first_rule for one in body)


def _opens_with_spaces(bench: Bench, name: str) -> bool:
    """Who starts each token with spaces does so throughout, and would not have some start otherwise."""
    return all(option.first_rule and SPACES.fullmatch(option.first_rule) for option in bench.body(name))


def _scatters_a_rest(bench: Bench, attempt: Attempt) -> bool:
    """A prefix with options is multiplied out, and the same rest follows each of its forms."""
    uses = Counter(rules_in(bench.with_pieces(attempt.new)))
    rests = (key for key, piece in bench.pieces_in(attempt.new).items() if not piece.is_state)
    return any(uses[key] > _MOST_USES_OF_A_REST for key in rests)


def _ends_in_a_tail(bench: Bench, name: str) -> bool:
    """As a level of precedence does: `term sum_tail`."""
    first, *others = bench.body(name)
    return not others and len(first.items) == 2 and bool(first.first_rule) and bench.is_nullable(first.items[1:])


def _is_in_a_long_row(bench: Bench, attempt: Attempt) -> bool:
    """Of options that start alike, each would be copied into all those before it."""
    own = [item for item in attempt.old[0].items if is_option(item)]
    first = bench.first(own[:1]) & ~NOTHING
    pending = list(bench.body(attempt.rule))
    for row in pending:
        pending += [inner for item in row.items if isinstance(item, Group) for inner in item.alternatives]
        alike = [item for item in row.items if is_option(item) and bench.first((item,)) & first]
        if len(alike) > 2 and own[0] in alike:
            return True
    return False


def _is_a_large_copy(bench: Bench, piece: Piece) -> bool:
    """Its home stays, and cannot share it."""
    is_shared = with_piece(bench.body(piece.home), piece, bench.reference(piece.home)) is not None
    return not is_shared and size(piece.alternatives) > _MOST_COPIED_SYMBOLS


def _copied_symbols(bench: Bench, attempt: Attempt) -> int:
    """How often symbols of other rules stand in the result for a second time."""
    own = {atom.source for atom in atoms(attempt.old)}
    sources = [atom.source for atom in atoms(bench.with_pieces(attempt.new)) if atom.source and atom.source not in own]
    return len(sources) - len(set(sources))


def _ends_in_a_bar(body: Alternatives) -> bool:
    """That is likely a slip, and no reason for a rule of the other alternatives."""
    last = body[-1].source
    return len(body) > 1 and last is not None and last.start == last.end


def _lacks_one_symbol(bench: Bench, piece: Piece) -> bool:
    """It is its home's choice but for an alternative of one symbol, as the operands are without the plain name."""
    missing = [option for option in bench.body(piece.home) if option not in piece.alternatives]
    return len(piece.alternatives) > 1 and size(missing) == len(missing) == 1


def _erases_a_kind(bench: Bench, attempt: Attempt, homes: set[str]) -> bool:
    """An alternative that only names a rule would vanish, as others match all that it does."""
    if bench.snapshot.derived(Habits).has_one_letter_names:
        return False
    return any(option.only_rule in attempt.others and option.only_rule not in homes for option in attempt.old)


def _is_local(bench: Bench, attempt: Attempt) -> bool:
    """It moves parts of rules, and copies next to nothing."""
    old, others, pieces = size(attempt.old), attempt.others, list(bench.pieces_in(attempt.new).values())
    parts = [piece for piece in pieces if not piece.is_state]
    new = size(bench.with_pieces(attempt.new)) - len(parts)
    is_choice = len(attempt.old) > 1
    if attempt.was_ambiguous and is_choice and new == 1 and all(size(bench.body(name)) == 1 for name in attempt.opened):
        # They are only other names for one thing. Merging them would erase what the names say.
        return not attempt.opened
    if not is_choice and new > old + _size_of(bench, others) and _is_in_a_long_row(bench, attempt):
        return False
    if any(piece.role == "nonempty" and _ends_in_a_bar(bench.body(piece.home)) for piece in parts):
        return False
    if (
        attempt.was_ambiguous
        and new > old
        and any(new > old + 2 or bench.has_clash(piece.alternatives) for piece in pieces if piece.is_state)
    ):
        # A new rule that spells out one reading says less than the ambiguous form did.
        return False
    if not others and attempt.was_ambiguous and new > old + _TINY and attempt.rule in attempt.opened:
        # The rule would be unrolled into itself.
        return False
    if not others and not is_choice:
        return size(polished(bench.with_pieces(attempt.new), has_plus=False)) - len(parts) <= old + _MOST_COPIED_SYMBOLS
    if not others:
        return new <= old + old // 2 + _MOST_NEW_SYMBOLS
    if not attempt.rule.isupper() and any(_is_named_as_a_token(bench, name) for name in others):
        return False
    if all(_opens_with_spaces(bench, name) for name in others) or (is_choice and _scatters_a_rest(bench, attempt)):
        return False
    unused = _unused_after(bench, attempt)
    copied = [name for name in others if name not in unused]
    if sum(_ends_in_a_tail(bench, name) for name in copied) > _MOST_COPIED_LEVELS:
        return False
    if len(copied) > _MOST_COPIED_RULES or any(bench.has_clash(bench.body(name)) for name in copied):
        return False
    if new > old + _size_of(bench, others) - len(copied) + 1:
        return False
    if any(_is_a_large_copy(bench, piece) for piece in parts if piece.home in copied):
        return False
    if not is_choice and not pieces and new > old and bench.has_clash(attempt.new):
        # A rule was written out, and nothing gained.
        return False
    homes = {piece.home for piece in parts}
    if attempt.was_ambiguous and is_choice and _erases_a_kind(bench, attempt, homes):
        return False
    # Which of two names a text goes by is for the author to say.
    if len(unused - homes) > (0 if attempt.was_ambiguous and is_choice else _MOST_LOST_NAMES):
        return False
    if _copied_symbols(bench, attempt) > _MOST_COPIED_SYMBOLS:
        return False
    only_moves_prefixes = (
        len(homes) == len(parts)
        and all(piece.role != "other" for piece in parts)
        and all(name in homes or _is_a_helper(bench, name) for name in others)
    )
    if not is_choice:
        are_all_optional = all(bench.is_nullable((bench.reference(name),)) for name in others)
        return only_moves_prefixes and (are_all_optional or not (attempt.was_ambiguous or len(parts) < len(pieces)))
    is_small = len(others) <= _MOST_COPIED_RULES and not any(bench.has_clash(bench.body(name)) for name in others)
    split = {piece.home for piece in parts if piece.role == "other" and not _lacks_one_symbol(bench, piece)}
    loses_a_rule = any(name in split or not (name in homes or _is_a_helper(bench, name)) for name in unused)
    # An author would take one split into `x_other` for the sake of the cure, but not a cascade of them.
    is_modest = is_small and not loses_a_rule and sum(piece.role == "other" for piece in parts) <= 1
    return len(parts) == len(pieces) and (only_moves_prefixes or is_modest)


def _copies_no_conflict(bench: Bench, attempt: Attempt) -> bool:
    copied = set(attempt.others) - _unused_after(bench, attempt)
    is_suspect = any(bench.has_clash(bench.body(name)) for name in copied)
    return not is_suspect or not any(
        map(bench.has_clash, [attempt.new, *(piece.alternatives for piece in bench.pieces_in(attempt.new).values())])
    )


LOCAL = Level(1500, _is_local)
FACTORING = LOCAL._replace(cures_sequences=False)
RESTRUCTURING = Level(6000, _copies_no_conflict)
BOLD = Level(RESTRUCTURING.steps, lambda *_: True, is_bold=True)
