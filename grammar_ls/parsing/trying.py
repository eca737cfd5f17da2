"""Is this text in the language, and if so how?"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from grammar_ls.analysis.lr.actions import binds_by_order
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.lexical.readings import by_labels, names_of
from grammar_ls.parsing.branches import Branch, outline, production_name
from grammar_ls.parsing.compiling import Compiled
from grammar_ls.parsing.ordered import CompiledInOrder
from grammar_ls.runtime.automata import Spend, for_free
from grammar_ls.runtime.expressions import Unmatchable
from grammar_ls.runtime.language import Language
from grammar_ls.runtime.results import Accepted, Derivation, Rejected, TooHard
from grammar_ls.runtime.scanning import END_KIND, Reading, Scan
from grammar_ls.runtime.trees import build_tree
from grammar_ls.text.wording import quoted
from grammar_ls.work.budget import Budget, OutOfBudget
from grammar_ls.work.lazy_property import lazy_property

LONGEST_TEXT = 16_000_000
#: Up to this length the general parser is used, which also shows an ambiguity at its narrowest.
_SHORT_TEXT = 400
#: A table that leaves no choice takes no steps.
_STEPS, _STEPS_FOR_A_CHARACTER, _MOST_STEPS = 2_000_000, 300, 30_000_000


class CannotTry(Exception):
    """The message says why."""


class Word(NamedTuple):
    start: int
    text: str
    #: Empty if it is none of the grammar's.
    terminals: frozenset[int]


class Trial:
    def __init__(
        self,
        compiled: Compiled | CompiledInOrder,
        language: Language,
        text: str,
        reading: Reading,
        result: Accepted | Rejected,
    ) -> None:
        self.compiled = compiled
        self.snapshot = compiled.snapshot
        self.language = language
        self.text = text
        self.reading = reading
        self.result = result
        self.is_accepted = isinstance(result, Accepted)
        self.is_ambiguous = isinstance(result, Accepted) and result.other is not None
        #: Where it fails.
        self.offset = result.offset if isinstance(result, Rejected) else 0
        self.derivations = [] if isinstance(result, Rejected) else [one for one in result if one]

    @property
    def rule(self) -> int:
        return self.compiled.rule if isinstance(self.compiled, Compiled) else self.compiled.rules.start

    @property
    def expected(self) -> list[str]:
        """The labels of the terminals that could have come where it fails."""
        kinds = [kind for kind in self.result.expected if kind < 0] if isinstance(self.result, Rejected) else []
        return sorted({"$end" if kind == END_KIND else self.label(kind) for kind in kinds})

    def label(self, kind: int) -> str:
        is_ordered = isinstance(self.compiled, CompiledInOrder)
        return self.language.labels[kind] if is_ordered else self.snapshot.view.terminals[~kind].label

    @lazy_property
    def found(self) -> str:
        """The word at which it fails. Empty at the end of the text."""
        return self.language.word_at(self.reading, self.text, self.offset)

    @lazy_property
    def trees(self) -> list[Branch]:
        """One if it has only one, and otherwise two."""
        return self.branches(compact=False)

    def branches(self, compact: bool) -> list[Branch]:
        """Groups and repetitions are left out, unless they are all that tells two trees apart."""
        found = [self._branch(one, dict(self.language.names), compact) for one in self.derivations]
        if len(found) < 2 or outline(found[:1]) != outline(found[1:]):
            return found
        return [self._branch(*self._with_groups(one), compact=False) for one in self.derivations]

    def _branch(self, derivation: Derivation, names: dict[int, str], compact: bool) -> Branch:
        def leaf(kind: int, start: int, end: int) -> Branch:
            label, written = self.label(kind), self.text[start:end]
            if isinstance(self.compiled, CompiledInOrder):
                return Branch(written)
            return Branch(label if kind in self.language.strings or written in (label, "") else f"{label} ({written})")

        tree: Branch = build_tree(derivation, names, leaf, lambda name, own: Branch(name, tuple(own)), compact)[0]
        return tree

    def _with_groups(self, derivation: Derivation) -> tuple[Derivation, dict[int, str]]:
        """Each production is a symbol of its own, with its name."""
        compiled = self.compiled
        if not isinstance(compiled, Compiled) or derivation.shapes is not compiled.productions.shapes:
            return derivation, dict(self.language.names)
        names = enumerate(production_name(self.snapshot, *place, shows_groups=True) for place in compiled.places)
        shapes = [(number, length) for number, (_, length) in enumerate(derivation.shapes)]
        return derivation._replace(shapes=shapes), {number: name for number, name in names if name is not None}

    @lazy_property
    def words(self) -> list[Word]:
        """Those of the first tree. In a rejected text, the best token at each place."""
        if not self.derivations:
            return list(self._scanned())
        steps, places, _ = self.derivations[0]
        spans = zip((step for step in steps if step < 0), places[::2], places[1::2], strict=True)
        return [Word(start, self.text[start:end], frozenset({kind})) for kind, start, end in spans]

    def _scanned(self) -> Iterator[Word]:
        text, position = self.text, 0
        scan = Scan(self.reading, text, for_free)
        while position < len(text):
            start, tiers = scan.choices(position)
            best = [lexeme for lexeme in (tiers[0] if tiers else ()) if lexeme[2] <= len(text)]
            if not best and start >= len(text):
                return
            start = best[0][1] if best else start
            end = max((lexeme[2] for lexeme in best), default=0)
            position = end or start + max(len(self.language.word_at(self.reading, text, start)), 1)
            kinds = (lexeme[0] for tier in tiers for lexeme in tier if lexeme[1:] == (start, end))
            yield Word(start, text[start:position], frozenset(kinds))

    @property
    def word_texts(self) -> list[str]:
        """Where no scanner has cut the text, its characters."""
        is_cut = self.reading.manner != "literal" or isinstance(self.compiled, CompiledInOrder)
        is_cut |= _is_one_token(self.compiled)
        return [word.text for word in self.words] if is_cut else list(self.text)


def rule_to_try(snapshot: Snapshot, name: str | None) -> int:
    if not name and not snapshot.start.rules:
        raise CannotTry("the grammar has no rule")
    rule = snapshot.references.numbers.get(name.strip("<>")) if name else snapshot.start.rules[0]
    if rule is None:
        raise CannotTry(f"there is no rule {quoted(name or '')}")
    if not snapshot.terminating[rule]:
        raise CannotTry(f"{quoted(snapshot.grammar.names[rule])} derives no sentence")
    return rule


def compiled_for(snapshot: Snapshot, rule: int) -> Compiled | CompiledInOrder:
    if snapshot.has_ordered_choice:
        return snapshot.derived_for(CompiledInOrder, rule)
    return snapshot.derived_for(Compiled, rule)


@contextmanager
def within_limits(text: str, steps: int | None = None) -> Iterator[Spend]:
    if len(text) > LONGEST_TEXT:
        raise CannotTry(f"the sentence has more than {LONGEST_TEXT:,} characters, which is the limit")
    try:
        yield Budget(steps or min(_STEPS + _STEPS_FOR_A_CHARACTER * len(text), _MOST_STEPS)).spend
    except OutOfBudget:
        raise CannotTry("the parser stopped at its limit of steps; try a shorter sentence") from None
    except (MemoryError, RecursionError):
        raise CannotTry("the parser ran out of memory; try a shorter sentence") from None
    except TooHard as reason:
        raise CannotTry(str(reason)) from None
    except Unmatchable as reason:
        raise CannotTry(f"a token of the grammar cannot be matched: {reason}") from None


def try_sentence(snapshot: Snapshot, text: str, rule: int, steps: int | None = None, takes_names: bool = True) -> Trial:
    """With `takes_names`, a text that is otherwise rejected may name its tokens, as in `number + number`."""
    with within_limits(text, steps) as spend:
        return _tried(compiled_for(snapshot, rule), text, spend, takes_names)


def as_tokens(trial: Trial) -> Trial:
    """With words that say which terminals they are. Those of a PEG do not."""
    if isinstance(trial.compiled, Compiled):
        return trial
    with within_limits(trial.text) as spend:
        return _tried(trial.snapshot.derived_for(Compiled, trial.rule), trial.text, spend)


def _tried(compiled: Compiled | CompiledInOrder, text: str, spend: Spend, takes_names: bool = True) -> Trial:
    language = compiled.language(wants_table=len(text) > _SHORT_TEXT)
    if takes_names and isinstance(compiled, Compiled) and _names_a_token(compiled, text):
        named = by_labels(compiled.snapshot.lexicon, compiled.terminals).reading()
        readings = [named, *language.readings] if _names_a_guess(compiled, text) else [*language.readings, named]
        language = language._replace(readings=readings)
    trial = Trial(compiled, language, text, *language.run(text, spend))
    line = text.rstrip("\r\n")
    if not trial.is_accepted and line != text and _is_one_token(compiled):
        # A file's last line end is no part of the token that it holds.
        return _tried(compiled, line, spend, takes_names)
    if trial.is_ambiguous and len(text) <= _SHORT_TEXT and binds_by_order(compiled.snapshot):
        language = language._replace(engines=compiled.language().engines)
        return Trial(compiled, language, text, *language.run(text, spend))
    return trial


def _names_a_token(compiled: Compiled, text: str) -> bool:
    """Only a sentence that someone has typed is likely to."""
    snapshot = compiled.snapshot
    if len(text) > 100 * _SHORT_TEXT or snapshot.lexicon.manner == "literal":
        return False
    within = text if snapshot.lexicon.manner == "fitting" else text.split()
    terminals = (snapshot.view.terminals[~one] for one in compiled.terminals)
    names = [label for label, _, is_literal, _ in terminals if label and not is_literal]
    return any(name in within for name in (*names, *dict(snapshot.document.notation.token_aliases)))


def _names_a_guess(compiled: Compiled, text: str) -> bool:
    """The name of a token with no rule is that token, and not a text of one that is guessed to match names."""
    if (lexicon := compiled.snapshot.lexicon).manner != "fitting":
        return False
    words = set(re.findall(r"\w+", text))
    guessed = (token for token in lexicon.used_by(compiled.terminals) if token.is_guessed and token.rule is None)
    return any(not words.isdisjoint(names_of(lexicon, token)) for token in guessed)


def _is_one_token(compiled: Compiled | CompiledInOrder) -> bool:
    return isinstance(compiled, Compiled) and compiled.is_a_token and compiled.snapshot.lexicon.manner != "literal"
