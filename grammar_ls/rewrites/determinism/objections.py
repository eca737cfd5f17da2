"""Why an author would undo a cure. One that meets no objection is local, and `fix` applies it."""

from collections import Counter
from itertools import pairwise

from grammar_ls.rewrites.algebra.brackets import closes_an_earlier_bracket
from grammar_ls.rewrites.algebra.spaces import is_space
from grammar_ls.rewrites.determinism.attempts import TINY, Attempt, Objections
from grammar_ls.rewrites.determinism.bench import NOTHING, Bench
from grammar_ls.rewrites.determinism.opening import TO_OPENING_RULES
from grammar_ls.rewrites.determinism.slips import ends_in_a_bar, is_hollow_by_mistake, is_meant_to_be_optional, lists
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Group,
    atoms,
    is_option,
    lone_group,
    loops_among,
    rows_in,
    rules_in,
    size,
    spliced,
)

_MOST_NEW_SYMBOLS, _MOST_NEW_SYMBOLS_IN_LOOPS = 2, 4
_LONGEST_TANGLE = 12
_FEW_RIVALS = 3


def is_local(attempt: Attempt) -> bool:
    objections = (_is_in_a_long_row, *(TO_OPENING_RULES if attempt.others else _TO_RESHAPING))
    # In an exercise, names mean nothing, and what looks like a slip is the point of it.
    if not attempt.bench.snapshot.derived(Habits).has_one_letter_names:
        objections += _TO_LOSING_WHAT_WAS_MEANT
    return not any(objection(attempt) for objection in objections)


def is_in_vain(bench: Bench, factored: Alternatives) -> bool:
    """Whether a prefix now stands before a long choice, most of whose alternatives still have a rival."""
    choice = _new_choice(factored[0]) if len(factored) == 1 else None
    if choice is None or (longest := max(one.size for one in choice.alternatives)) < TINY:
        return False
    # Two short ones are as easy to read merged as apart, unless they are the two forms of an open `if`.
    has_else = any(atom.unquoted.lower() == "else" for atom in atoms(choice.alternatives))
    has_a_loop = any(loops_among(option.items) for option in choice.alternatives)
    is_short = len(choice.alternatives) == 2 and longest <= 2 * TINY and not has_else and not has_a_loop
    rivals = sum(len(cluster) for cluster, _ in bench.clusters(choice.alternatives) if len(cluster) > 1)
    decides_little = rivals > max(_FEW_RIVALS, 2 * (len(choice.alternatives) - rivals))
    return decides_little or (not is_short and _decides_nothing(bench, choice))


def _new_choice(option: Alternative) -> Group | None:
    last = option.items[-1] if option.items else None
    return last if isinstance(last, Group) and not last.brackets and last.most == 1 else None


def _decides_nothing(bench: Bench, choice: Group) -> bool:
    return choice.is_plain and all(
        _decides_nothing(bench, inner) if (inner := _new_choice(option)) else len(cluster) > 1
        for cluster, _ in bench.clusters(choice.alternatives)
        for option in cluster
    )


def _rests_on_a_slip(attempt: Attempt) -> bool:
    """It makes use of a misspelling or of a rule that is empty, and would turn wrong once that was mended."""
    bench, old = attempt.bench, attempt.old
    if any(piece.role == "nonempty" and ends_in_a_bar(bench.body(piece.home)) for piece in attempt.parts):
        return True
    if not attempt.is_choice and any(is_hollow_by_mistake(bench, name) for name in attempt.opened):
        return True
    if attempt.was_ambiguous and attempt.rule in bench.snapshot.references.rules_with_misspellings:
        return True
    named = [atom for atom in atoms(old) if atom.rule]
    if not attempt.was_ambiguous or not any(bench.is_nullable((atom,)) for atom in named):
        return False
    options = (item for row in old for item in row.items if isinstance(item, Group) and item.least == 0)
    if _is_empty_by_chance(bench, tuple(row for option in options for row in option.alternatives)):
        return True
    if _symbols(attempt.new) != _symbols(old):
        return attempt.rule not in attempt.opened and not attempt.others
    whole = lone_group(old)
    return _is_empty_by_chance(bench, whole.alternatives if whole else old)


def _is_empty_by_chance(bench: Bench, alternatives: Alternatives) -> bool:
    empty = (option.items for option in spliced(alternatives) if bench.is_nullable(option.items))
    return not all(is_meant_to_be_optional(bench, items) for items in empty)


def _drops_an_option_for_one_kind(attempt: Attempt) -> bool:
    """`(bar | sequence)?` would lose its mark, because a `bar` can be empty."""
    bench = attempt.bench
    options = (item for row in attempt.old for item in row.items if isinstance(item, Group) and is_option(item))
    kinds = (spliced(option.alternatives) for option in options)
    return attempt.was_ambiguous and any(
        all(row.only_rule for row in rows) and len({bench.is_nullable(row.items) for row in rows}) > 1 for rows in kinds
    )


def _symbols(alternatives: Alternatives) -> Counter[object]:
    return Counter(atom.key for atom in atoms(alternatives))


def _erases_a_kind(attempt: Attempt) -> bool:
    """An alternative would vanish, as another happens to match all that it does. Which is right, the author knows."""
    if not attempt.was_ambiguous or not attempt.is_choice:
        return not size(attempt.new)
    bench, left = attempt.bench, _symbols(attempt.bench.with_pieces(attempt.new))
    gone = [atom for atom in atoms(attempt.old) if atom.key not in left]
    # Two names for one thing say more than one of them does.
    are_aliases = bool(attempt.opened) and all(size(bench.body(name)) == 1 for name in attempt.opened)
    return bool(gone) and (are_aliases or not all(lists(bench, attempt.new, atom) for atom in gone))


def _spells_out_one_reading(attempt: Attempt) -> bool:
    """That says less than the ambiguous form did."""
    if not attempt.was_ambiguous:
        return False
    states = [piece for piece in attempt.pieces if piece.is_state]
    if attempt.others:
        return attempt.is_choice or not all(attempt.bench.is_loop(attempt.bench.reference(n)) for n in attempt.others)
    most = TINY if attempt.rule in attempt.opened else int(attempt.is_choice)
    return attempt.growth > most or any(attempt.bench.has_clash(piece.alternatives) for piece in states)


def _flattens_a_nesting(attempt: Attempt) -> bool:
    """In `p ::= NAME | TAG p*`, the loop would list the kinds of `p` again, and hold no `p` any more."""
    bench, rule = attempt.bench, attempt.rule
    if attempt.is_choice or not attempt.was_ambiguous or len(bench.body(rule)) == 1:
        return False
    is_gone = rule in rules_in(attempt.old) and rule not in rules_in(bench.with_pieces(attempt.new))
    return is_gone and attempt.growth > 0


def _multiplies_out(attempt: Attempt) -> bool:
    loops = loops_among(attempt.old[0].items)
    most = _MOST_NEW_SYMBOLS_IN_LOOPS if loops and not attempt.is_choice else _MOST_NEW_SYMBOLS
    return attempt.growth > most


def _makes_a_tangle(attempt: Attempt) -> bool:
    """Long loops would become one recursive rule, which still has a conflict."""
    states = (piece.alternatives for piece in attempt.pieces if piece.is_state)
    return any(size(state) > _LONGEST_TANGLE and attempt.bench.has_clash(state) for state in states)


def _is_in_a_long_row(attempt: Attempt) -> bool:
    """Of options that start alike, each would be copied into all those before it."""
    bench, own = attempt.bench, [item for item in attempt.old[0].items if is_option(item)]
    if attempt.is_choice or attempt.growth <= attempt.size_of_others:
        return False
    first = bench.first(own[:1]) & ~NOTHING
    for row in rows_in(bench.body(attempt.rule)):
        alike = [item for item in row.items if is_option(item) and bench.first((item,)) & first]
        if len(alike) > 2 and own[0] in alike:
            return True
    return False


def _unrolls_spaces(attempt: Attempt) -> bool:
    """`ws? ws?` as `(ws ws?)?`, or `ws ws` at the end of a round. The author would rather drop one of them."""
    names = (
        [rules_in([Alternative((item,))]) if item.size == 1 and is_space(item) else [] for item in row.items]
        for row in rows_in(attempt.new)
    )
    return not attempt.is_choice and any(one and one == two for row in names for one, two in pairwise(row))


def _loops_in(alternatives: Alternatives) -> list[Group]:
    return loops_among(item for row in rows_in(alternatives) for item in row.items)


def _mixes_spaces_in(attempt: Attempt) -> bool:
    """`WSP* ("," item WSP*)*` would become `(WSP | "," item)*`, in which the list no longer shows."""

    def is_mixed(alternatives: Alternatives) -> bool:
        bodies = (loop.alternatives for loop in _loops_in(alternatives))
        return any(len({all(map(is_space, row.items)) for row in rows if row.items}) > 1 for rows in bodies)

    return is_mixed(attempt.new) and not is_mixed(attempt.old)


def _spells_out_spaces(attempt: Attempt) -> bool:
    """`S` would be written as `*B` in one place, and stay `S` in all others."""
    named = (attempt.bench.reference(name) for name in attempt.copied)
    return not attempt.is_choice and any(is_space(rule) and attempt.bench.is_nullable((rule,)) for rule in named)


def _tears_brackets(attempt: Attempt) -> bool:
    """`("{" a "}")* "{" b "}"` would become `"{" (a "}" "{")* b "}"`."""

    def is_torn(alternatives: Alternatives) -> bool:
        rounds = attempt.bench.with_pieces(tuple(row for loop in _loops_in(alternatives) for row in loop.alternatives))
        return any(closes_an_earlier_bracket(row.items) for row in rounds)

    return is_torn(attempt.bench.with_pieces(attempt.new)) and not is_torn(attempt.old)


def _confuses_two_names(attempt: Attempt) -> bool:
    """In `(table ".")? column`, both may be a `name`. Written so, the row no longer says which is which."""
    bench = attempt.bench
    is_an_alias = (
        size(body := bench.body(name)) == len(body) == 1 and body[0].only_group is None for name in attempt.others
    )
    return not attempt.is_choice and any(is_an_alias)


_TO_LOSING_WHAT_WAS_MEANT: Objections = (
    _rests_on_a_slip,
    _drops_an_option_for_one_kind,
    _erases_a_kind,
    _spells_out_one_reading,
    _flattens_a_nesting,
    _unrolls_spaces,
    _mixes_spaces_in,
    _spells_out_spaces,
    _tears_brackets,
    _confuses_two_names,
)
_TO_RESHAPING: Objections = (_multiplies_out, _makes_a_tangle)
