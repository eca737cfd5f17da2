"""Finds the tokens that can start at a place. The parser then takes the best that fits."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from grammar_ls.runtime.automata import Automaton, Spend, State

#: A terminal is a number below 0, and this one ends every text.
END_KIND = -1
#: A terminal, and where its text starts and ends.
Lexeme = tuple[int, int, int]
#: Of two equally long matches, the lower rank is the better.
KEYWORD_RANK, PATTERN_RANK, SKIPPED_RANK = 0, 1, 2

_MOST_ROWS_KEPT = 50_000
#: A search that reads so far past its match is remembered, so that no text takes quadratic time.
_LONG_DETOUR = 40
_SEVERAL, _NOTHING = 0, 1


class Matcher(NamedTuple):
    automaton: Automaton
    #: The terminals that a match can be. With none, it is skipped.
    kinds: tuple[int, ...]
    rank: int = PATTERN_RANK
    mode: str = ""
    #: `more`, `pop`, `push` or `mode`, each with its argument.
    commands: tuple[tuple[str, str], ...] = ()
    #: Whether only its longest match counts, even where every length is tried.
    has_one_end: bool = False
    #: The ranks of those against which it wins an equal text, though its own is worse.
    outranks: frozenset[int] = frozenset()


class _Row:
    """The states of all automata after one text."""

    __slots__ = ("accepted", "earlier", "kind", "live", "moves")

    def __init__(self, live: tuple[tuple[int, State], ...], earlier: frozenset[int]) -> None:
        self.live = live
        #: Up to two of the matchers that took a shorter text, where that matters.
        self.earlier = earlier
        self.accepted = [number for number, state in live if state.accepts]
        #: The one best terminal, `_NOTHING` if the text is skipped, `_SEVERAL`, or None if there is no match.
        self.kind: int | None = None
        self.moves: dict[str, _Row | None] = {}


class Reading:
    """One way to cut text into tokens. Its `manner` is one of these:

    fitting   the longest match that the parser can take, and then the best rank
    ranked    the best rank that the parser can take, however short its match
    each      every token's own match is tried
    literal   every length of every token is tried
    ahead     the longest match, and then the best rank, whatever the parser can take
    """

    def __init__(self, manner: str, matchers: Sequence[Matcher], spaces: str = "", ends: tuple[int, ...] = ()) -> None:
        self.manner = manner
        self.matchers = matchers
        #: A pattern for the white space that is skipped before any matcher is asked.
        self.spaces = spaces
        #: The terminals, such as `EOF`, that stand for the end of the text.
        self.ends = ends
        self.probing = [number for number, one in enumerate(matchers) if one.automaton.has_probes]
        self._rows: dict[tuple[object, object], _Row] = {}
        self._first: dict[str, _Row] = {}

    def first_row(self, mode: str) -> _Row:
        if mode not in self._first:
            own = ((number, one) for number, one in enumerate(self.matchers) if one.mode == mode)
            live = tuple((number, one.automaton.start) for number, one in own if not one.automaton.has_probes)
            self._first[mode] = _Row(live, frozenset())
        return self._first[mode]

    def after(self, row: _Row, mark: str) -> _Row | None:
        moved = ((number, self.matchers[number].automaton.after(state, ord(mark))) for number, state in row.live)
        live = tuple((number, state) for number, state in moved if state.threads or state.accepts)
        if len(self._rows) > _MOST_ROWS_KEPT:
            for old in [*self._rows.values(), *self._first.values()]:
                old.moves = {}
            self._rows = {}
        counts_shorter = self.manner in ("ranked", "each", "literal")
        key = (live, frozenset(sorted({*row.earlier, *row.accepted})[:2] if counts_shorter else ()))
        row.moves[mark] = found = (self._rows.get(key) or self._new_row(*key)) if live else None
        return found

    def _new_row(self, live: tuple[tuple[int, State], ...], earlier: frozenset[int]) -> _Row:
        row = self._rows[live, earlier] = _Row(live, earlier)
        if found := [self.matchers[number] for number in row.accepted]:
            rank = min(one.rank for one in found)
            best = [one for one in found if one.rank == rank or self.manner != "fitting"]
            kinds = {kind for one in best for kind in one.kinds or (_NOTHING,)}
            has_rivals = bool(earlier) if self.manner == "literal" else len({*earlier, *row.accepted}) > 1 and earlier
            row.kind = _SEVERAL if len(kinds) > 1 or has_rivals else kinds.pop()
        return row


class Scan:
    """A reading of one text. A token such as `EOF` reads from `len(text)` to one place further."""

    def __init__(self, reading: Reading, text: str, spend: Spend) -> None:
        self.reading = reading
        self.text = text
        self.spend = spend
        self._spaces = re.compile(reading.spaces).match
        self._first = reading.first_row("")
        self._dead_ends: set[tuple[_Row, int]] = set()
        #: Before this place `next` cannot tell.
        self._careful_until = len(text) if reading.probing or reading.manner == "ahead" else 0
        self._ahead: dict[int, list[Lexeme]] = {}
        self._modes, self._scanned = [""], 0

    def next(self, position: int) -> Lexeme:
        """The best lexeme, quickly. Its kind is 0 if `choices` must be asked."""
        text, size = self.text, len(self.text)
        while position >= self._careful_until:
            start = index = end = self._spaces(text, position).end()  # type: ignore[union-attr]
            row, kind = self._first, _SEVERAL
            while index < size:
                try:
                    following = row.moves[text[index]]
                except KeyError:
                    following = self.reading.after(row, text[index])
                if following is None:
                    break
                row = following
                index += 1
                if row.kind is not None:
                    kind, end = row.kind, index
            if index - end > _LONG_DETOUR:
                self._careful_until = index
            if kind != _NOTHING:
                return kind, start, end
            position = end
        tiers = self.choices(position)[1]
        return tiers[0][0] if tiers and len(tiers[0]) == 1 else (_SEVERAL, position, position)

    def choices(self, position: int) -> tuple[int, list[list[Lexeme]]]:
        """Where the next token starts, and the lexemes in tiers. The first tier of which any fit is taken."""
        size, manner = len(self.text), self.reading.manner
        tiers: list[list[Lexeme]] = []
        if manner == "ahead" and position < size:
            found = self._scanned_ahead(position)
            position = found[0][1]
            tiers = [found] * (found[0][0] != _SEVERAL)
        while manner != "ahead" and position < size:
            position = self._spaces(self.text, position).end()  # type: ignore[union-attr]
            own, skipped = self._tiers(position)
            tiers += own
            if skipped < 0:
                break
            position = skipped
        if manner in ("each", "literal") and len(tiers) > 1:
            tiers = [[lexeme for tier in tiers for lexeme in tier]]
        if position >= size:
            tiers += [[(END_KIND, size, size + 2)], [(kind, size, size + 1) for kind in self.reading.ends]]
        return min(position, size), tiers[: len(tiers) - (position > size)]

    def _tiers(self, start: int) -> tuple[list[list[Lexeme]], int]:
        """Those that are better than skipping, and where the skipped text ends, or -1."""
        manner, text, matchers = self.reading.manner, self.text, self.reading.matchers
        found = self._matches(start, "")
        if manner in ("each", "literal"):
            skipped = max((end for number, end in found if not matchers[number].kinds), default=-1)
            return [[(kind, start, end) for number, end in found for kind in matchers[number].kinds]], skipped

        def order(match: tuple[int, int]) -> tuple[int, int]:
            own = matchers[match[0]]
            if manner == "fitting":
                return -match[1], own.rank
            equals = {matchers[number].rank for number, end in found if end == match[1]}
            return 0, min([own.rank, *(rank - 1 for rank in equals & own.outranks)])

        tiers: list[list[Lexeme]] = []
        longest = max((end for _, end in found), default=0)
        for (_, rank), group in groupby(sorted(found, key=order), order):
            tier = list(group)
            end = tier[0][1]
            if not any(matchers[number].kinds for number, _ in tier):
                return tiers, end
            # A keyword is not cut out of a longer word.
            if manner == "ranked" or rank != KEYWORD_RANK or end == longest or not _is_inside_a_word(text, end):
                tiers.append([(kind, start, end) for number, end in tier for kind in matchers[number].kinds])
        return tiers, -1

    def _matches(self, start: int, mode: str) -> list[tuple[int, int]]:
        """Each matcher that takes some text, with where that ends."""
        reading, text = self.reading, self.text
        found: list[tuple[int, int]] = []
        detour: list[tuple[_Row, int]] = []
        row, index = reading.first_row(mode), start
        while index < len(text):
            following = row.moves[text[index]] if text[index] in row.moves else reading.after(row, text[index])
            if following is None or (following, index) in self._dead_ends:
                break
            row = following
            if row.accepted:
                found += [(number, index + 1) for number in row.accepted]
                detour.clear()
            else:
                detour.append((row, index))
            index += 1
        if len(detour) > _LONG_DETOUR:
            self._dead_ends.update(detour)
        self.spend(1 + (index - start) // 8)
        for number in reading.probing:
            if (matcher := reading.matchers[number]).mode == mode:
                found += [(number, end) for end in matcher.automaton.ends(text, start, self.spend) if end > start]
        longest = dict(found)
        if reading.manner != "literal":
            return list(longest.items())
        return [
            (number, end)
            for number, end in reversed(found)
            if end == longest[number] or not reading.matchers[number].has_one_end
        ]

    def _scanned_ahead(self, position: int) -> list[Lexeme]:
        """Modes make a token depend on those before it, so they are found in order, and kept."""
        matchers, modes = self.reading.matchers, self._modes
        while position not in self._ahead:
            after = start = end = self._scanned
            lexemes: list[Lexeme] = []
            while not lexemes and (found := self._matches(end, modes[-1])):
                number, end = min(found, key=lambda match: (-match[1], matchers[match[0]].rank))
                for command, mode in matchers[number].commands:
                    if command in ("pop", "mode") and len(modes) > (command == "pop"):
                        modes.pop()
                    modes += [mode] * (command in ("push", "mode"))
                if ("more", "") not in matchers[number].commands:
                    lexemes, start = [(kind, start, end) for kind in matchers[number].kinds], end
            self._ahead[after], self._scanned = lexemes or [(_SEVERAL, start, start)], end
            if not lexemes:
                return self._ahead.get(position, [(_SEVERAL, position, position)])
        return self._ahead[position]


def _is_inside_a_word(text: str, offset: int) -> bool:
    return re.fullmatch(r"\w\w", text[offset - 1 : offset + 1]) is not None
