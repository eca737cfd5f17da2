"""Is this sentence in the language, and if so how?"""

from collections.abc import Iterator
from dataclasses import dataclass

from grammar_ls.analysis.budget import OutOfBudget
from grammar_ls.analysis.lr.open_conflicts import with_precedence
from grammar_ls.analysis.sentences import earley
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parse_trees import Branch, drawn, readable, symbol_text
from grammar_ls.checks.phrases import token_list
from grammar_ls.explore.scanner import Matcher, Word, scan
from grammar_ls.grammar.model import END, Productions, Symbols, mask_of
from grammar_ls.text.wording import printable, quoted

LONGEST_SENTENCE = 1000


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
    grammar = _used(snapshot, snapshot.view.productions, rule)
    try:
        words = scan(snapshot, text, _terminals(grammar))
        verdict = _verdict(snapshot, grammar, rule, text, words)
        spelled = None if verdict.trees or len(text) > LONGEST_SENTENCE else _by_characters(snapshot, text, rule)
    except (OutOfBudget, RecursionError):
        raise CannotTry("the sentence is too long or too deeply nested") from None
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


def _verdict(snapshot: Snapshot, grammar: earley.Subgrammar, rule: int, text: str, words: list[Word]) -> Verdict:
    if len(words) > LONGEST_SENTENCE:
        raise CannotTry(f"the sentence has more than {LONGEST_SENTENCE:,} tokens")
    result = earley.parse(grammar, rule, [word.terminals for word in words])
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

    def letter(character: str) -> int:
        return ~(len(table) + ord(character))

    def spelled(rhs: Symbols) -> Iterator[int]:
        for item in rhs:
            yield item
            yield from map(letter, table[~item].label[1:]) if item < 0 and table[~item].is_literal else ()

    matcher = Matcher(snapshot, text)
    words = [
        Word(
            index,
            character,
            frozenset(
                {
                    letter(character),
                    *(
                        terminal
                        for terminal in own
                        if matcher.longest(terminal, index) - index
                        == (len(table[~terminal].label) if table[~terminal].is_literal else 1)
                    ),
                }
            ),
        )
        for index, character in enumerate(text)
    ]
    split = {symbol: {index: tuple(spelled(rhs)) for index, rhs in rule.items()} for symbol, rule in grammar.items()}
    return _verdict(snapshot, split, rule, text, words)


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


def derivation(tree: Branch, rightmost: bool) -> Iterator[list[str]]:
    """Each sentential form in turn."""
    form = [tree]
    while True:
        yield [branch.label for branch in form]
        places = [index for index, branch in enumerate(form) if branch.children is not None]
        if not places:
            return
        place = places[-rightmost]
        form[place : place + 1] = form[place].children or ()


def predictive_steps(snapshot: Snapshot, verdict: Verdict) -> Iterator[tuple[list[str], list[str], str]]:
    """The stack, the input and the action, until the parser accepts, fails, or meets a conflict."""
    prediction, productions = snapshot.prediction, snapshot.view.productions
    stack, position = [END, verdict.rule], 0
    words = [*verdict.words, Word(0, "$end", frozenset({END}))]
    expanded: set[tuple[int, int]] = set()
    while True:
        top, word = stack[-1], words[position]
        row = ([symbol_text(snapshot, symbol) for symbol in reversed(stack)], [word.text for word in words[position:]])
        if top < 0:
            yield *row, "error" if top not in word.terminals else "accept" if top == END else f"match {word.text}"
            if top == END or top not in word.terminals:
                return
            stack.pop()
            position += 1
            expanded.clear()
            continue
        options = [
            rhs
            for rhs in productions[top]
            if prediction.predict(top, rhs) & mask_of(word.terminals)
            or (END in word.terminals and prediction.is_nullable(rhs))
        ]
        moves = [
            f"{symbol_text(snapshot, top)} → {' '.join(symbol_text(snapshot, item) for item in rhs) or 'ε'}"
            for rhs in options
        ]
        loops = top in snapshot.left_recursion.component_of and any(
            top == other and depth <= len(stack) for other, depth in expanded
        )
        if len(options) != 1 or loops:
            yield *row, "error" if not options else "left recursion" if loops else f"conflict: {' or '.join(moves[:4])}"
            return
        if top not in snapshot.view.stand_ins.values() or not options[0]:
            yield *row, moves[0]
        expanded.add((top, len(stack)))
        stack[-1:] = reversed(options[0])
