"""Tokens that match the same text, where that matters to the scanner."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.lexical.lexicon import Lexicon
from grammar_ls.lexical.readings import is_a_string, ranked, scanned_ahead, stray_kind
from grammar_ls.lexical.searching import Codes, shared_text, walk
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.runtime.characters import ANY_CHARACTER
from grammar_ls.runtime.expressions import UNBOUNDED, Unmatchable, loop, one_of, row, widths
from grammar_ls.work.budget import Budget, OutOfBudget

_STEPS_FOR_A_TOKEN, _STEPS = 40_000, 600_000
#: Only the LR automaton knows where two tokens can both stand. A larger grammar has one only under the target `lr`.
_MOST_SYMBOLS_FOR_AN_AUTOMATON = 600
_UNKNOWABLE = (OutOfBudget, Unmatchable, RecursionError)


class Rivalry(NamedTuple):
    #: Where the scanner prefers neither, the one that is written later.
    loser: LexicalToken
    winner: LexicalToken
    #: A shortest one that both match.
    text: str
    #: Whether the loser is left with no text at all.
    is_total: bool

    @property
    def is_about_a_start(self) -> bool:
        """Whether the text is the loser's alone, and the winner takes its start."""
        return not self.winner.takes(self.text) and self.winner.automaton.longest(self.text, 0) > 0


def rivalries(snapshot: Snapshot) -> list[Rivalry]:
    """At most one for each loser."""
    manner = snapshot.lexicon.manner
    if manner == "literal" or snapshot.has_ordered_choice or not snapshot.start.rules:
        return []
    with suppress(*_UNKNOWABLE):
        return list(_Ahead(snapshot).found() if manner == "ahead" else _where_both_stand(snapshot))
    return []


class _Pool:
    """Each search has a share of one budget, and one that runs out finds nothing."""

    def __init__(self) -> None:
        self.left = _STEPS

    def texts(
        self, loser: LexicalToken, winners: list[LexicalToken]
    ) -> Iterator[tuple[Codes, list[LexicalToken]] | None]:
        """The loser's texts, each with the winners that match it too. A None ends it if it is incomplete."""
        budget = Budget(allowed := min(self.left, _STEPS_FOR_A_TOKEN))
        try:
            for text, accepted in walk([one.automaton for one in (loser, *winners)], 1, budget):
                if accepted[:1] == [0]:
                    yield text, [winners[number - 1] for number in accepted[1:]]
        except _UNKNOWABLE:
            yield None
        finally:
            self.left -= allowed - budget.left

    def shared(self, one: LexicalToken, other: LexicalToken) -> Codes | None:
        budget = Budget(allowed := min(self.left, _STEPS_FOR_A_TOKEN))
        try:
            return shared_text(one.automaton, other.automaton, budget)
        except _UNKNOWABLE:
            return None
        finally:
            self.left -= allowed - budget.left


def _is_a_keyword(rivalry: Rivalry) -> bool:
    """A token for literals may hold `null` beside its numbers. Unlike a name, that word does not go on."""
    loser, winner, text, _ = rivalry
    longer = text + text[-1]
    return winner.is_keyword or (len(text) > 1 and text.isalpha() and loser.takes(longer) and not winner.takes(longer))


class _Ahead:
    """For a scanner that gives each text to the first token that matches it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.lexicon = snapshot.lexicon
        self.pool = _Pool()

    def found(self) -> Iterator[Rivalry]:
        modes: dict[str, tuple[list[LexicalToken], dict[str, list[LexicalToken]]]] = {}
        for token in scanned_ahead(self.lexicon):
            patterns, strings = modes.setdefault(token.traits.mode, ([], {}))
            if token.string is not None:
                # Most tokens are strings, which need no automaton unless another takes their text.
                alike = strings.setdefault(token.string.lower(), [])
                winners = [*alike, *(one for one in patterns if any(map(one.takes, token.spellings)))]
                alike += [token] * (not token.traits.has_code and not token.is_guessed)
            elif token.is_exact:
                is_finite = widths(token.expression, token.translator)[1] < UNBOUNDED
                others = (one for alike in strings.values() for one in alike if is_finite or not one.is_keyword)
                winners = [*patterns, *(one for one in others if any(map(token.takes, one.spellings)))]
                patterns.append(token)
            else:
                continue
            if winners and not token.is_guessed and (rivalry := self._of(token, winners)):
                yield rivalry

    def _of(self, loser: LexicalToken, winners: list[LexicalToken]) -> Rivalry | None:
        first, telling, is_total = None, None, True
        is_used = loser.kinds[:1] not in ((), (stray_kind(self.lexicon),))
        for found in self.pool.texts(loser, sorted(winners, key=lambda one: one.rank)):
            if found and found[1]:
                rivalry = Rivalry(loser, found[1][0], self.lexicon.shown(found[0]), True)
                first = first or rivalry
                is_meant = _is_a_keyword(rivalry) or set(loser.kinds) <= set(rivalry.winner.kinds)
                telling = telling or (None if is_meant else rivalry)
            else:
                is_total = False
            if not is_total and (telling or not is_used):
                break
        if is_total:
            return first
        # A last token for any character is there for what the others leave.
        is_catch_all = widths(loser.expression, loser.translator)[1] == 1 and loser.takes("\0") and loser.takes("a")
        return telling._replace(is_total=False) if telling and is_used and not is_catch_all else None


def _where_both_stand(snapshot: Snapshot) -> Iterator[Rivalry]:
    """For a scanner that chooses among the tokens which the parser can take."""
    lexicon, pool = snapshot.lexicon, _Pool()
    if snapshot.target != "lr" and len(snapshot.grammar.productions) > _MOST_SYMBOLS_FOR_AN_AUTOMATON:
        return
    is_ranked = lexicon.manner != "fitting"
    used = [one for one in lexicon.used_by(lexicon.syntax_terminals) if one.label not in lexicon.skipped.names]
    tokens = [*used, *(lexicon.skipped_tokens if is_ranked else ())]
    tokens = (
        ranked(lexicon, tokens) if is_ranked else sorted(tokens, key=lambda one: snapshot.grammar.places[one.rule or 0])
    )
    pairs = list(_overlapping(snapshot, tokens, is_ranked))
    cut = dict(_cut_short(lexicon, tokens, pool)) if lexicon.manner == "ranked" else {}
    pairs = [*cut.values(), *(pair for pair in pairs if (pair.loser, pair.winner) not in cut)]
    if not pairs or (automaton := snapshot.derived(automaton_of)) is None:
        return
    nexts = list(automaton.shifts)
    for (state, _), lookahead in automaton.lookaheads.items():
        nexts[state] |= lookahead

    def mask(token: LexicalToken) -> int:
        return 1 << ~token.kinds[0] if token.kinds else -1

    # The lookaheads of two reductions may come from different places, so one of the two must be shifted.
    states = set(zip(automaton.shifts, nexts, strict=True))
    by_loser: dict[LexicalToken, list[Rivalry]] = {}
    for pair in pairs:
        one, other = mask(pair.loser), mask(pair.winner)
        if any(every & one and every & other and shifts & (one | other) for shifts, every in states):
            by_loser.setdefault(pair.loser, []).append(pair)
    for loser, own in by_loser.items():
        sure = [
            pair.winner for pair in own if all(every & mask(pair.winner) for _, every in states if every & mask(loser))
        ]
        if certain := [cut[loser, winner] for winner in sure if (loser, winner) in cut]:
            yield certain[0]._replace(is_total=True)
        elif lexicon.manner == "ranked" and sure and all(found and found[1] for found in pool.texts(loser, sure)):
            yield next(pair for pair in own if pair.winner in sure)._replace(is_total=True)
        elif telling := [
            pair for pair in own if pair.winner.traits.priority == loser.traits.priority or pair.is_about_a_start
        ]:
            yield telling[0]


def _cut_short(
    lexicon: Lexicon, tokens: list[LexicalToken], pool: _Pool
) -> Iterator[tuple[tuple[LexicalToken, LexicalToken], Rivalry]]:
    """The first token that matches wins, however little it takes: these take the start of each text of another."""
    exact = [token for token in tokens if token.is_exact]
    shortest = {token: token.string or lexicon.shown(pool.shared(token, token) or ()) for token in exact}
    for winner, loser in combinations(exact, 2):
        can_be_shorter = not is_a_string(winner) or winner.traits.priority > loser.traits.priority
        if can_be_shorter and loser.kinds and 0 < winner.automaton.longest(shortest[loser], 0) < len(shortest[loser]):
            whole = winner.expression[1] if winner.expression[0] == "first" else winner.expression
            longer = replace(winner, expression=row(whole, loop(one_of(ANY_CHARACTER))))
            if all(found and found[1] for found in pool.texts(loser, [longer])):
                yield (loser, winner), Rivalry(loser, winner, shortest[loser], False)


def _overlapping(snapshot: Snapshot, tokens: list[LexicalToken], is_ranked: bool) -> Iterator[Rivalry]:
    """The tokens come best first. Single characters in a plain file are no tokens, and are left to the conflicts."""
    lexicon, pool = snapshot.lexicon, _Pool()

    def is_long(token: LexicalToken) -> bool:
        return is_ranked or widths(token.expression, token.translator)[1] > 1

    strings = [token for token in tokens if is_a_string(token) and not token.is_guessed]
    patterns = [token for token in tokens if not is_a_string(token) and token.is_exact]
    for winner, loser in combinations(patterns, 2):
        is_meant = not (winner.kinds or loser.kinds) or (not is_ranked and (winner.is_keyword or loser.is_keyword))
        if not is_meant and is_long(winner) and is_long(loser) and (text := pool.shared(winner, loser)):
            yield Rivalry(loser, winner, lexicon.shown(text), False)
    for token in filter(is_long, strings):
        for index, pattern in enumerate(pattern for pattern in patterns if pattern.takes(token.string or "")):
            is_skipped_first = lexicon.manner == "ranked" and not (index or pattern.kinds) and pattern.rank < token.rank
            if pattern.traits.priority > token.traits.priority or (is_skipped_first and token.kinds):
                yield Rivalry(token, pattern, token.string or "", False)
            elif not token.is_keyword and pattern.kinds:
                yield Rivalry(pattern, token, token.string or "", False)
    for winner, loser in combinations([token for token in strings if is_ranked and token.rule is not None], 2):
        if winner.string == loser.string and winner.takes(loser.string or ""):
            yield Rivalry(loser, winner, loser.string or "", False)
