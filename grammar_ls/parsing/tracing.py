"""A parse step by step: as a derivation, or as a predictive parser goes."""

from collections.abc import Iterator

from grammar_ls.grammar.model import END, mask_of
from grammar_ls.parsing.branches import Branch, symbol_text
from grammar_ls.parsing.trying import CannotTry, Trial, Word, as_tokens

#: Of all the rows of a derivation, or of the steps of a predictive parser.
_MOST_SYMBOLS_SHOWN = 8_000_000


_COST_OF_A_ROW = 100


def derivation(tree: Branch, rightmost: bool) -> Iterator[list[str]]:
    """Each sentential form in turn."""
    form, room = [tree], _MOST_SYMBOLS_SHOWN
    while True:
        room = _after_row(room, len(form), "derivation")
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
    stack, position = [END, trial.rule], 0
    words = [*trial.words, Word(0, "$end", frozenset({END}))]
    expanded: set[tuple[int, int]] = set()
    room = _MOST_SYMBOLS_SHOWN
    while True:
        room = _after_row(room, len(stack) + len(words) - position, "table of steps")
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


def _after_row(room: int, symbols: int, what: str) -> int:
    if symbols + _COST_OF_A_ROW > room:
        raise CannotTry(f"the {what} has more than {_MOST_SYMBOLS_SHOWN:,} symbols, which is the limit")
    return room - symbols - _COST_OF_A_ROW
