"""Is this sentence in the language, and if so how?"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.lr.precedence import ranks
from grammar_ls.analysis.sentences import earley
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parse_trees import Branch, drawn, leaves_of, readable, symbol_text
from grammar_ls.explore import lr_parsing
from grammar_ls.explore.lexicon import END_NAMES, spaces_read
from grammar_ls.explore.ordered_parsing import OrderedParser, alternatives_taken
from grammar_ls.explore.patterns import Unsupported
from grammar_ls.explore.scanner import Matcher, Word, scan
from grammar_ls.grammar.model import Productions, Symbols, mask_of
from grammar_ls.syntax.tree import Except, Node
from grammar_ls.text.lines import LINE_END, LineIndex
from grammar_ls.text.wording import listed, printable, quoted
from grammar_ls.work.budget import Budget, OutOfBudget
from grammar_ls.work.lazy_property import lazy_property

_LONGEST_TEXT = 1_000_000
#: Enough for any grammar that is parsed in linear time.
_PARSER_STEPS, _STEPS_FOR_A_WORD, _MOST_STEPS = 2_000_000, 600, 40_000_000
_DEEPEST_CALLS = 400_000


class CannotTry(Exception):
    """The message says why."""


@dataclass(frozen=True)
class Verdict:
    rule: int
    words: list[Word]
    #: None if it is rejected. Most callers want no tree.
    make_trees: Callable[[], list[Branch]] | None
    #: Where it fails, in the text, and what could have come there.
    offset: int = 0
    expected: tuple[str, ...] = ()
    #: The alternatives that the first tree takes.
    taken: frozenset[Node] = frozenset()

    @property
    def is_accepted(self) -> bool:
        return self.make_trees is not None

    @lazy_property
    def trees(self) -> list[Branch]:
        """One if it has only one, and otherwise two."""
        return self.make_trees() if self.make_trees else []


def rule_to_try(snapshot: Snapshot, name: str | None) -> int:
    if not name and not snapshot.start.rules:
        raise CannotTry("the grammar has no rule")
    rule = snapshot.references.numbers.get(name.strip("<>")) if name else snapshot.start.rules[0]
    if rule is None:
        raise CannotTry(f"there is no rule {quoted(name or '')}")
    if not snapshot.terminating[rule]:
        raise CannotTry(f"{quoted(snapshot.grammar.names[rule])} derives no sentence")
    return rule


def try_sentence(snapshot: Snapshot, text: str, rule: int) -> Verdict:
    if len(text) > _LONGEST_TEXT:
        raise CannotTry(f"the sentence has more than {_LONGEST_TEXT:,} characters, which is the limit")
    try:
        if snapshot.has_ordered_choice:
            return _in_order(snapshot, text, rule)
        return (
            _by_tokens(snapshot, text, rule)
            if snapshot.document.notation.has_lexer
            else _by_characters(snapshot, text, rule)
        )
    except OutOfBudget:
        raise CannotTry("the parser stopped at its limit of steps; try a shorter sentence") from None
    except RecursionError:
        raise CannotTry("the parse tree is deeper than the limit of this program's stack") from None
    except Unsupported as reason:
        raise CannotTry(f"a regular expression or count in the grammar cannot be matched: {reason}") from None


def _by_tokens(snapshot: Snapshot, text: str, rule: int) -> Verdict:
    """With spaces skipped. Failing that, as characters, for a grammar that spells out its spaces."""
    productions = snapshot.grammar.exact(snapshot.view.productions)
    for helper in snapshot.grammar.exceptions:
        productions[helper] += [()] * snapshot.nullable[helper]
    grammar = _used(snapshot, productions, rule)
    terminals, table = _terminals(grammar), snapshot.view.terminals
    ends = frozenset(one for one in terminals if table[~one].label in END_NAMES and not table[~one].is_literal)
    failures = []
    # Line ends that the syntax asks for are tokens at the first try.
    for kept in dict.fromkeys([snapshot.derived(spaces_read).replace(" ", ""), ""]):
        words = list(scan(snapshot, text, terminals, kept))
        verdict = _verdict(snapshot, grammar, rule, text, words)
        if ends and not verdict.is_accepted and verdict.offset == len(text):
            verdict = _verdict(snapshot, grammar, rule, text, [*words, Word(len(text), "", ends)])
        if verdict.is_accepted:
            return verdict
        failures.append(verdict)
    if not _has_precedence(snapshot, rule):
        failures.append(_by_characters(snapshot, text, rule))
    return max(failures, key=lambda verdict: (verdict.is_accepted, verdict.offset))


def as_tokens(snapshot: Snapshot, text: str, verdict: Verdict) -> Verdict:
    """With words that say which terminals they are. Those of a PEG do not."""
    return _by_tokens(snapshot, text, verdict.rule) if snapshot.has_ordered_choice else verdict


def _has_precedence(snapshot: Snapshot, rule: int) -> bool:
    return bool(snapshot.derived(ranks)) and snapshot.start.rules == (rule,) and snapshot.target == "lr"


def _in_order(snapshot: Snapshot, text: str, rule: int) -> Verdict:
    """A grammar that may have a lexer gets a second try, with spaces skipped."""
    notation, failures = snapshot.document.notation, []
    is_of_tokens = notation.strings_match in ("words", "tokens")
    for skips_spaces in [True] if is_of_tokens else [False, *[True] * notation.has_lexer]:
        parser = OrderedParser(snapshot, text, skips_spaces)
        with _deep_stack():
            found = parser.run(snapshot.grammar.names[rule])
        if found:
            words = [Word(0, label, frozenset()) for label in leaves_of(found[0])]
            return Verdict(rule, words, [found[0]].copy, taken=frozenset(alternatives_taken(found[1])))
        at = parser.furthest
        word = [Word(at, text[at], frozenset())] if at < len(text) else []
        failures.append(Verdict(rule, word, None, at, tuple(sorted(parser.expected))))
    return max(failures, key=lambda verdict: verdict.offset)


@contextmanager
def _deep_stack() -> Iterator[None]:
    """Calls from Python to Python take no room on the machine's stack."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEEPEST_CALLS))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def _used(snapshot: Snapshot, productions: Productions, rule: int) -> dict[int, dict[int, Symbols]]:
    grammar: dict[int, dict[int, Symbols]] = {}
    pending = [rule]
    while pending:
        symbol = pending.pop()
        if symbol not in grammar:
            grammar[symbol] = {index: rhs for index, rhs in enumerate(productions[symbol]) if snapshot.terminates(rhs)}
            pending += [item for rhs in grammar[symbol].values() for item in rhs if item >= 0]
    return grammar


def _terminals(grammar: earley.Subgrammar) -> set[int]:
    return {item for alternatives in grammar.values() for rhs in alternatives.values() for item in rhs if item < 0}


def _verdict(
    snapshot: Snapshot,
    grammar: earley.Subgrammar,
    rule: int,
    text: str,
    words: list[Word],
    vetoes: earley.Vetoes | None = None,
    next_word: earley.NextWord | None = None,
) -> Verdict:
    table, kinds = snapshot.view.terminals, [word.terminals for word in words]
    budget = Budget(min(_PARSER_STEPS + _STEPS_FOR_A_WORD * len(words), _MOST_STEPS))
    if vetoes is None and _has_precedence(snapshot, rule) and (automaton := snapshot.derived(automaton_of)):
        result = lr_parsing.parse(snapshot, automaton, kinds, budget)
    else:
        result = earley.parse(grammar, rule, kinds, budget, vetoes, next_word)
    if isinstance(result, earley.Rejected):
        offset = words[result.position].start if result.position < len(words) else len(text)
        expected = mask_of(terminal for terminal in result.expected if ~terminal < len(table))
        return Verdict(rule, words, None, offset, tuple(snapshot.label_set(expected)))

    def leaf(tree: earley.Tree) -> str:
        label, written = symbol_text(snapshot, tree.symbol), words[tree.choice].text
        return label if table[~tree.symbol].is_literal or written in (label, "") else f"{label} ({written})"

    nodes = [result.tree]
    for node in nodes:
        nodes += node.children
    sources, used = snapshot.grammar.sources, {node[:2] for node in nodes if node.symbol >= 0}
    taken = frozenset(source.node for symbol, index in used for source in sources[symbol][index : index + 1])
    trees = partial(readable, snapshot, *filter(None, (result.tree, result.other)), leaf=leaf)
    return Verdict(rule, words, trees, taken=taken)


class _Spelled:
    """A literal stands for its first character, and each further character gets a new terminal."""

    def __init__(self, snapshot: Snapshot, rule: int) -> None:
        table = snapshot.view.terminals
        grammar = _used(snapshot, snapshot.grammar.productions, rule)
        self.terminals = _terminals(grammar)
        #: The first character has matched the whole string, so the others are only counted.
        self.letter = ~len(table)

        def spelled(rhs: Symbols) -> Iterator[int]:
            for item in rhs:
                yield item
                yield from [self.letter] * (len(table[~item].label) - 1) if item < 0 and table[~item].is_literal else ()

        self.grammar = {
            symbol: {index: tuple(spelled(rhs)) for index, rhs in own.items()} for symbol, own in grammar.items()
        }
        self.next_word = earley.NextWord(self.grammar, rule)
        #: For each character met so far, the terminals that it is, and the longer ones that it may start.
        self.kinds: dict[str, tuple[frozenset[int], list[int]]] = {}

    def word(self, matcher: Matcher, index: int, mark: str) -> Word:
        if mark not in self.kinds:
            table, candidates = matcher.snapshot.view.terminals, matcher.candidates(self.terminals, index)
            single = (one for one in candidates if table[~one].ranges and matcher.starts(one, index))
            self.kinds[mark] = frozenset({self.letter, *single}), [one for one in candidates if not table[~one].ranges]
        kinds, longer = self.kinds[mark]
        return Word(index, mark, kinds.union(one for one in longer if matcher.starts(one, index)) if longer else kinds)


def _by_characters(snapshot: Snapshot, text: str, rule: int) -> Verdict:
    spelled, matcher = snapshot.derived_for(_Spelled, rule), Matcher(snapshot, text)

    def is_excluded(helper: int, first: int, last: int) -> bool:
        node = snapshot.grammar.helpers[helper]
        return isinstance(node, Except) and last in matcher.ends(node.excluded, first)

    words = [spelled.word(matcher, index, mark) for index, mark in enumerate(text)]
    vetoes = dict.fromkeys(snapshot.grammar.exceptions, is_excluded)
    return _verdict(snapshot, spelled.grammar, rule, text, words, vetoes, spelled.next_word)


def position_of(text: str, verdict: Verdict) -> tuple[int, int]:
    """The line and column of the failure, from 1."""
    line, column = LineIndex(text).position(verdict.offset)
    return line + 1, column + 1


def failure(text: str, verdict: Verdict) -> str:
    word = next((word for word in verdict.words if word.start == verdict.offset and word.text), None)
    found = "The sentence ends too soon" if word is None else f"Unexpected {quoted(word.text)}"
    labels = [quoted(label) for label in verdict.expected if label != "$end"]
    labels += ["the end of the input"] * ("$end" in verdict.expected)
    return found + f": expected {listed(labels, 'or', limit=12)}" * bool(labels)


def describe(snapshot: Snapshot, text: str, verdict: Verdict) -> str:
    name = quoted(snapshot.grammar.names[verdict.rule])
    if len(verdict.trees) == 1:
        return "\n".join([f"Accepted by {name}.", "", *drawn(verdict.trees[0])])
    if verdict.trees:
        first, second = map(drawn, verdict.trees)
        return "\n".join(
            [f"Accepted by {name}, but ambiguous: it has more than one parse tree.", "", *first, "", *second]
        )
    word = next((word.text for word in verdict.words if word.start == verdict.offset), "")
    line, column = position_of(text, verdict)
    before = printable(text[max(verdict.offset - 60, verdict.offset - column + 1) : verdict.offset])
    after = printable(LINE_END.split(text[verdict.offset : verdict.offset + 40])[0])
    pointer = " " * len(before) + "^" * max(min(len(printable(word)), 40), 1)
    return "\n".join(
        [
            f"Rejected by {name}. {failure(text, verdict)}.",
            "",
            f"  {before}{after}",
            f"  {pointer}",
            f"At line {line}, column {column}.",
        ]
    )
