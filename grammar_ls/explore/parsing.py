"""Is this sentence in the language, and if so how?"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from grammar_ls.analysis.lr.open_conflicts import with_precedence
from grammar_ls.analysis.sentences import earley
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parse_trees import Branch, drawn, readable, symbol_text
from grammar_ls.checks.phrases import token_list
from grammar_ls.explore.scanner import Matcher, Word, scan
from grammar_ls.grammar.model import Productions, Symbols, mask_of
from grammar_ls.syntax.tree import Except
from grammar_ls.text.wording import printable, quoted
from grammar_ls.work.budget import Budget, OutOfBudget

LONGEST_SENTENCE = 1000
_PARSER_STEPS = 4_000_000


class CannotTry(Exception):
    """The message says why."""


@dataclass(frozen=True)
class Verdict:
    rule: int
    words: list[Word]
    #: None if it is rejected, one if it has only one, and otherwise two.
    trees: list[Branch]
    #: Where it fails, in the text, and what could have come there.
    offset: int = 0
    expected: int = 0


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
    """First as tokens, with spaces skipped. Failing that, as characters, for a grammar that spells out its spaces."""
    productions = snapshot.grammar.exact(snapshot.view.productions)
    for helper in snapshot.grammar.exceptions:
        productions[helper] += [()] * snapshot.nullable[helper]
    grammar = _used(snapshot, productions, rule)
    try:
        if not snapshot.document.notation.has_lexer:
            return _by_characters(snapshot, text, rule)
        verdict = _verdict(snapshot, grammar, rule, text, scan(snapshot, text, _terminals(grammar)), "tokens")
        spelled = None if verdict.trees else _by_characters(snapshot, text, rule)
    except OutOfBudget:
        raise CannotTry(f"the parser stopped at its limit of {_PARSER_STEPS:,} steps; try a shorter sentence") from None
    except RecursionError:
        raise CannotTry("the parse tree is deeper than the limit of this program's stack") from None
    return spelled if spelled and (spelled.trees or spelled.offset > verdict.offset) else verdict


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
    snapshot: Snapshot, grammar: earley.Subgrammar, rule: int, text: str, scanned: Iterable[Word], unit: str
) -> Verdict:
    """A sentence that is too long is still rejected if it fails within the limit."""
    words = list(islice(scanned, LONGEST_SENTENCE + 1))
    matcher = Matcher(snapshot, text)

    def is_excluded(helper: int, first: int, last: int) -> bool:
        node = snapshot.grammar.helpers[helper]
        return isinstance(node, Except) and last in matcher.ends(node.excluded, first)

    vetoes = dict.fromkeys(snapshot.grammar.exceptions if unit == "characters" else (), is_excluded)
    result = earley.parse(grammar, rule, [word.terminals for word in words], Budget(_PARSER_STEPS), vetoes)
    if len(words) > LONGEST_SENTENCE and not (isinstance(result, earley.Rejected) and result.position < len(words)):
        raise CannotTry(f"the sentence has more than {LONGEST_SENTENCE:,} {unit}, which is the limit")
    if isinstance(result, earley.Rejected):
        offset = words[result.position].start if result.position < len(words) else len(text)
        return Verdict(
            rule,
            words,
            [],
            offset,
            mask_of(terminal for terminal in result.expected if ~terminal < len(snapshot.view.terminals)),
        )

    def leaf(tree: earley.Tree) -> str:
        label, written = symbol_text(snapshot, tree.symbol), words[tree.choice].text
        return label if snapshot.view.terminals[~tree.symbol].is_literal or label == written else f"{label} ({written})"

    trees = [_without_letters(tree, len(snapshot.view.terminals)) for tree in (result.tree, result.other) if tree]
    return Verdict(rule, words, readable(snapshot, *trees, leaf=leaf))


def _by_characters(snapshot: Snapshot, text: str, rule: int) -> Verdict:
    """A literal stands for its first character, and each further character gets a new terminal."""
    table = snapshot.view.terminals
    grammar = _used(snapshot, snapshot.grammar.productions, rule)
    own = _terminals(grammar)

    # The first character has matched the whole string, so the others are only counted.
    letter = ~len(table)

    def spelled(rhs: Symbols) -> Iterator[int]:
        for item in rhs:
            yield item
            yield from [letter] * (len(table[~item].label) - 1) if item < 0 and table[~item].is_literal else ()

    matcher = Matcher(snapshot, text)
    words = (
        Word(
            index,
            character,
            frozenset(
                {
                    letter,
                    *(terminal for terminal in own if matcher.starts(terminal, index)),
                }
            ),
        )
        for index, character in enumerate(text)
    )
    split = {symbol: {index: tuple(spelled(rhs)) for index, rhs in rule.items()} for symbol, rule in grammar.items()}
    return _verdict(snapshot, split, rule, text, words, "characters")


def _without_letters(tree: earley.Tree, terminals: int) -> earley.Tree:
    return tree._replace(
        children=tuple(_without_letters(child, terminals) for child in tree.children if ~child.symbol < terminals)
    )


def describe(snapshot: Snapshot, text: str, verdict: Verdict) -> str:
    return "\n\n".join([_outcome(snapshot, text, verdict), *_caveats(snapshot, verdict)])


def _caveats(snapshot: Snapshot, verdict: Verdict) -> Iterator[str]:
    """The file's own tool may decide otherwise."""
    if verdict.trees and snapshot.has_ordered_choice:
        yield "Note: the order of alternatives and lookaheads are not applied, so a PEG parser may accept less."
    elif len(verdict.trees) > 1 and snapshot.derived(with_precedence):
        yield "Note: declarations of precedence are not applied. `check` shows which conflicts they leave."


def _outcome(snapshot: Snapshot, text: str, verdict: Verdict) -> str:
    name = quoted(snapshot.grammar.names[verdict.rule])
    if len(verdict.trees) == 1:
        return "\n".join([f"Accepted by {name}.", "", *drawn(verdict.trees[0])])
    if verdict.trees:
        first, second = map(drawn, verdict.trees)
        return "\n".join(
            [f"Accepted by {name}, but ambiguous: it has more than one parse tree.", "", *first, "", *second]
        )
    word = next((word for word in verdict.words if word.start == verdict.offset), None)
    found = "The sentence ends too soon" if word is None else f"Unexpected {quoted(word.text)}"
    before, after = (
        printable(text[max(0, verdict.offset - 60) : verdict.offset]),
        printable(text[verdict.offset :][:40]),
    )
    pointer = " " * len(before) + "^" * (min(len(printable(word.text)), 40) if word else 1)
    expected = f": expected {token_list(snapshot, verdict.expected, limit=12)}" if verdict.expected else ""
    return "\n".join([f"Rejected by {name}. {found}{expected}.", "", f"  {before}{after}", f"  {pointer}"])
