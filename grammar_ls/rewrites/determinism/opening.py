"""Why an author would undo a cure that takes other rules apart."""

from collections import Counter

from grammar_ls.grammar.spelling import is_named_after, words_of
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.rewrites.algebra.brackets import closes_an_earlier_bracket
from grammar_ls.rewrites.algebra.operators import level_of
from grammar_ls.rewrites.algebra.spaces import W3C_SPACE
from grammar_ls.rewrites.determinism.attempts import TINY, Attempt, Objections
from grammar_ls.rewrites.determinism.bench import Bench, Piece
from grammar_ls.rewrites.determinism.sharing import can_be_shared
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Atom,
    atoms,
    loops_among,
    rules_in,
    size,
)

_MOST_COPIED_RULES = 5
_MOST_COPIED_SYMBOLS = 4
_MOST_LOST_NAMES = 2
_MOST_COPIED_LEVELS = 2
_MOST_USES_OF_A_REST = 2
_MOST_DOUBLED_SYMBOLS = 2
_FEW_USERS = 2
_QUOTES = ('"', "'", "`")


def _opens_a_token(attempt: Attempt) -> bool:
    bodies = (attempt.bench.body(name) for name in attempt.others if name.isupper() and len(name) > TINY)
    return not attempt.rule.isupper() and any(
        size(body) <= TINY and not any(one.first_rule for one in body) for body in bodies
    )


def _opens_a_string(attempt: Attempt) -> bool:
    """The rest of a rule for a quoted string would end in a quote that it does not open."""
    rows = (row.items for name in attempt.others for row in attempt.bench.body(name) if len(row.items) > 2)
    marks = (row[0] for row in rows if row[0].key == row[-1].key)
    return attempt.is_choice and any(isinstance(mark, Atom) and mark.unquoted in _QUOTES for mark in marks)


def _unrolls_several_rules(attempt: Attempt) -> bool:
    """Each would stand once written out, as the first round of a loop, and once by its name."""
    return attempt.is_choice and len(set(attempt.copied).intersection(rules_in(attempt.new))) > 1


def _leaves_its_helper_in_conflict(attempt: Attempt) -> bool:
    """In BNF, an inner choice is a rule of its own. Opening others is half a cure while that one has a conflict."""
    bench = attempt.bench
    helpers = (name for name in rules_in(attempt.new) if name not in bench.pieces and name != attempt.rule)
    own = (name for name in helpers if is_named_after(name, attempt.rule) and words_of(name)[-1] == "rest")
    return attempt.is_choice and any(bench.has_clash(bench.body(name)) for name in own)


def _moves_spaces(attempt: Attempt) -> bool:
    """Who starts each token with spaces does so throughout, and would not have some start otherwise."""
    options = (option for name in attempt.others for option in attempt.bench.body(name))
    # Elsewhere `S` is the start, or a statement.
    marks = [W3C_SPACE] * Draft(attempt.bench.snapshot).is_token(W3C_SPACE)
    return all(one.first_rule and (one.first_rule in marks or SPACES.fullmatch(one.first_rule)) for one in options)


def _unrolls_a_bracketed_item(attempt: Attempt) -> bool:
    """In `clause* "(" "implicit" ")"`, each clause would lose its opening bracket, though its rule stays."""
    copies = (piece.alternatives for piece in attempt.copied_parts)
    return not attempt.is_choice and any(closes_an_earlier_bracket(one.items) for rows in copies for one in rows)


def _unrolls_a_bracketed_list(attempt: Attempt) -> bool:
    """The first item of `item item_tail` would lose its opening bracket, and stand before a copy of the tail."""
    bench = attempt.bench
    copies = (row for piece in attempt.copied_parts for row in piece.alternatives)
    firsts = (row.holding(row.items[:-1]) for row in copies if len(row.items) > 1 and bench.is_loop(row.items[-1]))
    return any(closes_an_earlier_bracket(row.items) for first in firsts for row in bench.with_pieces((first,)))


def _rotates_a_mixed_loop(attempt: Attempt) -> bool:
    """`(a | f)* main`, where `f` and `main` share a keyword, would have `a*` twice and the keyword in between."""
    if attempt.is_choice:
        return False
    loops = loops_among(attempt.old[0].items)
    kinds = {option.only_rule for loop in loops if len(loop.alternatives) > 1 for option in loop.alternatives}
    before, after = Counter(rules_in(attempt.old)), Counter(rules_in(attempt.bench.with_pieces(attempt.new)))
    return any(after[kind] > before[kind] for kind in filter(None, kinds))


def _shreds_a_rule(attempt: Attempt) -> bool:
    """A rule that stays would also stand in the result, as several scraps that it cannot share."""
    bench = attempt.bench
    homes = Counter(piece.home for piece in attempt.copied_parts)
    scraps = (piece for piece in attempt.parts if homes[piece.home] > 1 and not can_be_shared(bench, piece))
    return any(sum(atom.rule not in bench.pieces for atom in atoms(piece.alternatives)) > 1 for piece in scraps)


def _digs_deep(attempt: Attempt) -> bool:
    """The rest of a rest of a rest no longer says what it is."""
    bench = attempt.bench
    inner = (len(bench.pieces_in(piece.alternatives)) for piece in attempt.parts if piece.role == "rest")
    return max(inner, default=0) > 1 and bool(attempt.copied)


def _splits_a_helper(attempt: Attempt) -> bool:
    """It would be called `name_rest_other`."""
    return any(piece.role == "other" and words_of(piece.home)[-1:] == ["rest"] for piece in attempt.parts)


def _dissolves_operators(attempt: Attempt) -> bool:
    """`less ::= LT` and `at_most ::= LT EQ` are what a lexer would make one token of."""
    bodies = [attempt.bench.body(name) for name in attempt.others]
    are_spelled = all(len(body) == 1 and size(body) < TINY and not rules_in(body) for body in bodies)
    return len(bodies) > 1 and are_spelled and all(level_of(atom) for body in bodies for atom in list(atoms(body))[1:])


def _leaves_a_stub_in_a_row(attempt: Attempt) -> bool:
    """`q (q q | char)* q` would grow, and all that is left of the rule for `q q` is one more name for `q`."""
    is_stub = (size(piece.alternatives) == 1 and piece.home in attempt.unused for piece in attempt.parts)
    return not attempt.is_choice and attempt.growth > 0 and any(is_stub)


def _scatters_a_rest(attempt: Attempt) -> bool:
    """A prefix with options is multiplied out, and the same rest follows each of its forms."""
    uses = Counter(rules_in(attempt.bench.with_pieces(attempt.new)))
    rests = (key for key, piece in attempt.bench.pieces_in(attempt.new).items() if not piece.is_state)
    # A rest of one symbol is worth its name only where it stands once.
    most = {key: _MOST_USES_OF_A_REST - (size(attempt.bench.pieces[key].alternatives) == 1) for key in rests}
    return attempt.is_choice and any(uses[key] > count for key, count in most.items())


def _splits_an_optional_start(attempt: Attempt) -> bool:
    """A rest would stand both after its prefix and alone. That is worth it where the rival is just that prefix."""
    pieces, uses = attempt.bench.pieces, Counter(rules_in(attempt.new))
    alone = (option.only_rule or "" for option in attempt.new)
    homes = {pieces[name].home for name in alone if name in pieces and uses[name] > 1}
    rivals = [option for option in attempt.old if option.only_rule not in homes]
    return bool(homes) and not all(any(new.key[: len(one.key)] == one.key for new in attempt.new) for one in rivals)


def _copies_much(attempt: Attempt) -> bool:
    bench, copied = attempt.bench, attempt.copied
    own = {atom.source for atom in atoms(attempt.old)}
    written = atoms(bench.with_pieces(attempt.new))
    sources = [atom.source for atom in written if atom.source and atom.source not in own]
    return (
        len(copied) > _MOST_COPIED_RULES
        or len(sources) - len(set(sources)) > _MOST_DOUBLED_SYMBOLS
        or attempt.growth > attempt.size_of_others - len(copied) + 1
        or sum(_ends_in_a_tail(bench, name) for name in copied) > _MOST_COPIED_LEVELS
        or any(_is_a_large_copy(bench, piece) for piece in attempt.copied_parts)
    )


def _repeats_a_rule(attempt: Attempt) -> bool:
    """Much of a rule that stays would be written out in this one, or less of it in each of many users."""
    snapshot, copied = attempt.bench.snapshot, set(attempt.copied)
    document, references = snapshot.document, snapshot.references

    def most(name: str) -> int:
        rivals = sum(user in snapshot.conflicts_by_rule for user in references.users[references.numbers[name]])
        return _MOST_COPIED_SYMBOLS if rivals <= _FEW_USERS else _MOST_DOUBLED_SYMBOLS

    homes = (document.definition_at(source.start) for source in {atom.source for atom in atoms(attempt.new)} if source)
    counts = Counter(home.name for home in homes if home and home.name in copied)
    return any(count > most(name) for name, count in counts.items())


def _ends_in_a_tail(bench: Bench, name: str) -> bool:
    """As a level of precedence does: `term sum_tail`."""
    first, *others = bench.body(name)
    return not others and len(first.items) == 2 and bool(first.first_rule) and bench.is_nullable(first.items[1:])


def _is_a_large_copy(bench: Bench, piece: Piece) -> bool:
    """Its home stays, and cannot share it."""
    return not can_be_shared(bench, piece) and size(piece.alternatives) > _MOST_COPIED_SYMBOLS


def _gains_nothing(attempt: Attempt) -> bool:
    """A conflict is copied, or a rule is written out and the conflict stays."""
    bench = attempt.bench
    only_moves, still_clashes = _only_moves_prefixes(attempt), bench.has_clash(attempt.new)
    if still_clashes and not only_moves:
        return True
    parts = attempt.parts if only_moves and not still_clashes else ()
    shared = {piece.home for piece in parts if size(piece.alternatives) > TINY and can_be_shared(bench, piece)}
    return any(bench.has_clash(bench.body(name)) for name in attempt.copied if name not in shared)


def _only_moves_prefixes(attempt: Attempt) -> bool:
    homes = {piece.home for piece in attempt.parts}
    return (
        len(homes) == len(attempt.parts)
        and all(piece.role != "other" for piece in attempt.parts)
        and all(name in homes or _is_a_helper(attempt.bench, name) for name in attempt.others)
    )


def _is_a_helper(bench: Bench, name: str) -> bool:
    """It is tiny, or only BNF's way to write a loop."""
    body = bench.body(name)
    is_tiny = size(body) < TINY or (
        size(body) == TINY and all(isinstance(item, Atom) and item.rule != name for one in body for item in one.items)
    )
    return is_tiny or all(option.last_rule == name for option in body if option.items)


def _dissolves_rules(attempt: Attempt) -> bool:
    bench, parts, others = attempt.bench, attempt.parts, attempt.others
    homes, has_states = {piece.home for piece in parts}, len(parts) < len(attempt.pieces)
    if len(attempt.unused - homes) > _MOST_LOST_NAMES:
        return True
    if not attempt.is_choice:
        are_all_optional = all(bench.is_nullable((bench.reference(name),)) for name in others)
        return not _only_moves_prefixes(attempt) or (has_states and not are_all_optional)
    is_small = len(others) <= _MOST_COPIED_RULES and not any(bench.has_clash(bench.body(name)) for name in others)
    splits = [piece for piece in parts if piece.role == "other"]
    loses_a_rule = any(not (name in homes or _is_a_helper(bench, name)) for name in attempt.unused)
    # An author would take one split into `x_other` for the sake of the cure, but not a cascade of them.
    is_modest = is_small and not loses_a_rule and len(splits) <= 1 and all(_is_plain(attempt, one) for one in splits)
    return has_states or not (_only_moves_prefixes(attempt) or is_modest)


def _is_plain(attempt: Attempt, split: Piece) -> bool:
    """It is copied in a few symbols, or lacks just one, as the operands are without the plain name."""
    missing = [option for option in attempt.bench.body(split.home) if option not in split.alternatives]
    is_only_renamed = split.home in attempt.unused and size(missing) < TINY
    if len(split.alternatives) > 1 and len(missing) == 1 and (size(missing) == 1 or is_only_renamed):
        return True
    return split.home not in attempt.unused and size(split.alternatives) <= _MOST_COPIED_SYMBOLS


TO_OPENING_RULES: Objections = (
    _opens_a_token,
    _opens_a_string,
    _unrolls_several_rules,
    _leaves_its_helper_in_conflict,
    _unrolls_a_bracketed_list,
    _moves_spaces,
    _unrolls_a_bracketed_item,
    _rotates_a_mixed_loop,
    _shreds_a_rule,
    _digs_deep,
    _splits_a_helper,
    _dissolves_operators,
    _leaves_a_stub_in_a_row,
    _scatters_a_rest,
    _splits_an_optional_start,
    _copies_much,
    _repeats_a_rule,
    _gains_nothing,
    _dissolves_rules,
)
