"""What a file's unquoted brackets were taken for, how sure that is, and which reading makes sense of the grammar."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.notation import MEANINGS
from grammar_ls.syntax.reading.pairs import SETTINGS, Pair, looks_like_text, pairs_in
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Literal, Repeat

if TYPE_CHECKING:
    from grammar_ls.analysis.snapshot import Snapshot

#: A larger file has evidence enough, and no time to spare for a second reading.
MOST_RULES_READ_TWICE = 400
_USUAL = {"brackets": "option", "braces": "repetition"}


class Guess(NamedTuple):
    setting: str
    meaning: str
    #: The pair that shows best why it is a guess.
    definition: Definition
    pair: Pair
    #: Whether the author should be asked, and whether the other reading may be taken unasked if it makes more sense.
    is_thin: bool
    may_turn: bool


def meanings(document: Document) -> dict[str, str]:
    """By the settings' names. Among bare terminals, parentheses group only round a choice or before an operator."""
    notation = document.notation
    fields = {"brackets": notation.square, "braces": notation.curly, "parentheses": notation.round}
    named = {
        key: next((word for word, own in MEANINGS[key][1].items() if own == value), "group")
        for key, value in fields.items()
    }
    return named | {"parentheses": "terminal"} if notation.round == "guessed" and notation.bare_symbols else named


def guesses_in(document: Document) -> list[Guess]:
    notation = document.notation
    if not notation.dialect.is_family or notation.is_strict or len(document.definitions) > MOST_RULES_READ_TWICE:
        return []
    found: dict[str, list[tuple[Definition, Pair]]] = {}
    quoted = set()
    for definition in document.definitions if any(mark in document.text for mark in SETTINGS) else ():
        tokens = definition.piece.tokens if not definition.rule.damaged else []
        quoted |= {token.text[1] for token in tokens if type(token.node) is Literal and len(token.text) == 3}
        for pair in pairs_in(tokens):
            found.setdefault(pair.opener.text, []).append((definition, pair))
    asked = (mark for mark in SETTINGS if mark in found and SETTINGS[mark] not in notation.settled)
    return [_guess(document, mark, found[mark], mark in quoted) for mark in asked]


def _guess(document: Document, mark: str, pairs: list[tuple[Definition, Pair]], is_quoted_too: bool) -> Guess:
    notation, setting = document.notation, SETTINGS[mark]
    meaning = meanings(document)[setting]
    odd = [one for one in pairs if looks_like_text(one[1])]
    plain = [one for one in pairs if _looks_like_notation(one[1]) and one not in odd]
    if meaning == "terminal":
        # A textbook's exercise is about brackets, and never has them for notation.
        is_open = mark != "(" and not odd and not all(len(name.rstrip("'0123456789")) == 1 for name in document.rules)
        is_thin = is_open and not any(one.before and one.before.text in (")", "array") for _, one in pairs)
        return Guess(setting, meaning, *(plain or pairs)[0], is_thin, is_thin)
    if meaning == "group" and setting in _USUAL:
        return Guess(setting, meaning, *pairs[0], False, True)
    odd = [
        one
        for one in odd
        if one[1].opener.kind is Kind.OPEN and (mark != "(" or one[1].before or len(one[0].rule.body.alternatives) > 1)
    ]
    is_unproved = not is_quoted_too and not plain and mark != "("
    is_thin = (bool(odd) and not is_quoted_too) or (is_unproved and notation.bare_symbols)
    # ISO and Wirth define their brackets.
    return Guess(setting, meaning, *(odd or pairs)[0], is_thin, is_unproved and (bool(odd) or notation.operator != "="))


def sensible_settings(snapshot: "Snapshot", read_with: Callable[[dict[str, str]], "Snapshot"]) -> dict[str, str]:
    """Those that turn a guess round, where it brings about an empty loop, a cycle or a rule that never ends."""
    turned: dict[str, str] = {}
    doubtful = [guess for guess in guesses_in(snapshot.document) if guess.may_turn]
    nonsense = _nonsense(snapshot) if doubtful else 0
    for guess in doubtful:
        other = {guess.setting: _USUAL[guess.setting] if guess.meaning in ("terminal", "group") else "terminal"}
        if nonsense and (left := _nonsense(read_with(turned | other))) < nonsense:
            turned, nonsense = turned | other, left
    return turned


def _nonsense(snapshot: "Snapshot") -> int:
    grammar, nullable = snapshot.grammar, snapshot.nullable
    loops = (helper for helper, node in grammar.helpers.items() if type(node) is Repeat and node.most is None)
    hollow = sum(all(item >= 0 and nullable[item] for item in grammar.productions[loop][0]) for loop in loops)
    endless = snapshot.terminating[: len(grammar.names)].count(False)
    return hollow + endless + len(snapshot.cycles.rules) + sum(tree.damaged for tree in snapshot.document.trees)


def _looks_like_notation(pair: Pair) -> bool:
    """It holds a choice, or a terminal and then more, or an operator follows it."""
    inside = pair.inside
    if any(token.text == "|" for token in inside) or (pair.after is not None and pair.after.kind is Kind.POSTFIX):
        return True
    is_a_list = bool(inside) and pair.before is not None and pair.before.text == inside[-1].text
    return pair.opener.text != "(" and bool(inside) and (type(inside[0].node) is Literal or is_a_list)
