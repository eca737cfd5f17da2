"""A parse step by step: as a derivation, or as a predictive parser goes."""

from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Symbols, mask_of
from grammar_ls.parsing.branches import Branch, production_text, symbol_text
from grammar_ls.parsing.trying import CannotTry, Trial, Word, as_tokens
from grammar_ls.syntax.tree import Code, Repeat, walk

#: Of all the rows of a derivation, or of the steps of a predictive parser.
MOST_SYMBOLS_SHOWN = 8_000_000


_COST_OF_A_ROW = 100


def derivation(tree: Branch, rightmost: bool) -> Iterator[list[str]]:
    """Each sentential form in turn."""
    form, room = [tree], MOST_SYMBOLS_SHOWN
    while True:
        room = after_row(room, len(form), "derivation")
        yield [branch.label for branch in form]
        places = [index for index, branch in enumerate(form) if branch.children is not None]
        if not places:
            return
        place = places[-rightmost]
        form[place : place + 1] = form[place].children or ()


def predictive_steps(trial: Trial) -> Iterator[tuple[list[str], list[str], str]]:
    """The stack, the input and the action, until the parser accepts, fails, or meets a conflict."""
    snapshot, trial = trial.snapshot, as_tokens(trial)
    prediction, productions = snapshot.prediction, snapshot.view.productions
    stack: list[int | str] = [END, trial.rule]
    position = 0
    words = [*trial.words, Word(0, "$end", frozenset({END}))]
    expanded: set[tuple[int, int]] = set()
    room = MOST_SYMBOLS_SHOWN
    while True:
        room = after_row(room, len(stack) + len(words) - position, "table of steps")
        top, word = stack[-1], words[position]
        shown = [one if isinstance(one, str) else symbol_text(snapshot, one) for one in reversed(stack)]
        row = (shown, [word.text for word in words[position:]])
        if isinstance(top, str):
            yield *row, f"run {stack.pop()}"
            continue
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
        moves = [production_text(snapshot, top, rhs) for rhs in options]
        loops = top in snapshot.left_recursion.component_of and any(
            top == other and depth <= len(stack) for other, depth in expanded
        )
        if len(options) != 1 or loops:
            yield *row, "error" if not options else "left recursion" if loops else f"conflict: {' or '.join(moves[:4])}"
            return
        if top not in snapshot.view.stand_ins.values() or not options[0]:
            yield *row, moves[0]
        expanded.add((top, len(stack)))
        stack[-1:] = reversed(_with_actions(snapshot, top, options[0]))


def _with_actions(snapshot: Snapshot, symbol: int, rhs: Symbols) -> list[int | str]:
    """Those of a translation scheme, as their texts."""
    if not snapshot.document.notation.has_schemes or not snapshot.view.is_syntax[symbol]:
        return list(rhs)
    origin = snapshot.grammar.origins[symbol][snapshot.view.productions[symbol].index(rhs)]
    inner = [range(part.start, part.end) for part in origin.parts if part is not origin.node]
    codes = (node for node in walk(origin.node) if type(node) is Code and not any(node.start in span for span in inner))
    placed: list[tuple[int, int | str]] = [
        (code.start, code.text) for code in codes if rhs or not isinstance(origin.node, Repeat)
    ]
    placed += [
        (part.end if part is origin.node else part.start, item) for part, item in zip(origin.parts, rhs, strict=True)
    ]
    return [item for _, item in sorted(placed, key=lambda one: one[0])]


def after_row(room: int, symbols: int, what: str) -> int:
    if symbols + _COST_OF_A_ROW > room:
        raise CannotTry(f"the {what} has more than {MOST_SYMBOLS_SHOWN:,} symbols, which is the limit")
    return room - symbols - _COST_OF_A_ROW
