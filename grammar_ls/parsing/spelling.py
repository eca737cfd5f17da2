"""A sentence of terminals as text that the grammar would read."""

from contextlib import suppress
from itertools import islice, pairwise, zip_longest

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Symbols
from grammar_ls.lexical.readings import plans_for, spaces_read
from grammar_ls.lexical.searching import texts_of
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.runtime.automata import for_free
from grammar_ls.runtime.scanning import Scan
from grammar_ls.work.budget import Budget, OutOfBudget

_TRIES, _STEPS = 60, 200_000


class Speller:
    def __init__(self, snapshot: Snapshot) -> None:
        self.lexicon = lexicon = snapshot.lexicon
        self.plan = plans_for(lexicon, lexicon.syntax_terminals)[0]
        self.reading = self.plan.reading()
        notation = snapshot.document.notation
        is_spaced = notation.has_lexer and not (snapshot.has_ordered_choice and notation.strings_match == "text")
        is_spaced &= Scan(self.reading, " ", for_free).choices(0)[0] == 1
        is_spaced &= " " not in spaces_read(
            [token for token in self.plan.tokens if token.kinds and lexicon.manner == "fitting"]
        )
        self.gap = " " * is_spaced
        self._known: dict[int, str] = {}

    def text(self, sentence: Symbols) -> str:
        return self.joined(list(map(self.word, sentence)))

    def joined(self, words: list[str]) -> str:
        """With spaces between, where the grammar skips them."""
        words = list(filter(None, words))
        gaps = (self.gap * (not (one.isspace() or other.isspace())) for one, other in pairwise(words))
        return "".join(word + gap for word, gap in zip_longest(words, gaps, fillvalue=""))

    def word(self, terminal: int) -> str:
        """One that is read back as this terminal, and not as a keyword, if some tries find one."""
        if terminal not in self._known and not self.lexicon.is_end(terminal):
            tokens = [one for one in self.plan.tokens if terminal in one.kinds] or [self.lexicon.token(terminal)]
            words = [word for token in tokens[:_TRIES] for word in _texts(token)]
            right = (word for word in words if self._reads_as(word, terminal))
            self._known[terminal] = next(right, words[0] if words else tokens[0].label)
        return self._known.get(terminal, "")

    def _reads_as(self, word: str, terminal: int) -> bool:
        tiers = Scan(self.reading, word, for_free).choices(0)[1]
        whole = [lexeme[0] for lexeme in (tiers[0] if tiers else ()) if lexeme[1:] == (0, len(word))]
        return whole == [terminal] or (terminal in whole and self.plan.manner in ("literal", "ahead"))


def _texts(token: LexicalToken) -> list[str]:
    if token.is_literal or (token.string and token.takes(token.string)):
        return [token.label if token.is_literal else token.string or ""]
    found = [""] * (token.source == r"\A")
    with suppress(OutOfBudget):
        found.extend(islice(texts_of(token.automaton, Budget(_STEPS)), _TRIES))
    return [text for text in found if token.takes(text)]
