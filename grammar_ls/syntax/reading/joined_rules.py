"""Two rules on one line. Where terminals need no quotes, the second one's arrow would be read as a terminal."""

from itertools import pairwise

from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.features.notation import ARROWS
from grammar_ls.syntax.reading.body import Body
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Literal, Name, Problem
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted


def second_rule(head: Name, body: Body) -> Problem | None:
    tokens, text, is_defined, operator = body.tokens, body.text, body.is_defined, body.notation.operator
    if not tokens or body.notation.exact or operator not in (*ARROWS, "::=") or operator not in text[tokens[0].start :]:
        return None
    for index, (name, arrow) in enumerate(pairwise(tokens)):
        if not isinstance(name.node, Name) or arrow.kind is Kind.BAR or not text.startswith(operator, arrow.start):
            continue
        is_a_terminal = isinstance(arrow.node, Literal) and not _is_a_head(head, name.node, tokens, index, is_defined)
        if is_a_terminal or (start := _start_of_head(tokens, index, is_defined)) is None:
            continue
        end = tokens[index - 1].end if start == name.start else start
        cure = ("Start a new line", Edit(end, start, "\n"))
        second = quoted(text[start : name.end].strip("<>"))
        message = f"Two rules are on one line: the one for {second} must start a line of its own"
        message += f"\nIf this {quoted(operator)} is a terminal, put it in quotes."
        return Problem(Span(start, arrow.start + len(operator)), message, cure)
    return None


def _start_of_head(tokens: list[Token], index: int, is_defined: IsDefined) -> int | None:
    """A lost line end can also glue the head to the word before it, as in `term | termterm -> factor`."""
    name = tokens[index]
    if index and tokens[index - 1].kind is not Kind.BAR:
        return name.start
    words = {token.text for token in tokens[:index] if isinstance(token.node, Name)}
    if is_defined(name.text) or name.text in words:
        return None
    return next((name.end - len(word) for word in sorted(words, key=len)[::-1] if name.text.endswith(word)), None)


def _is_a_head(head: Name, name: Name, tokens: list[Token], index: int, is_defined: IsDefined) -> bool:
    """Not so in a function's type, a lambda or a member's access: `T -> T`, `fun x -> e` and `e -> id`."""
    rest = [token.node for token in tokens[index + 2 : index + 4]]
    only = rest[0] if rest and not any(rest[1:]) else None
    if not rest or name.angled != head.angled or (isinstance(only, Name) and only.name == head.name):
        return False
    if is_defined(name.name):
        return name.name == head.name and index > 0 and isinstance(tokens[index - 1].node, Name)
    if isinstance(only, Name) and is_defined(only.name):
        return False
    is_named_alike = head.angled or (head.name[0].isupper() and head.name.isupper() == name.name.isupper())
    recurs = any(isinstance(token.node, Name) and name.name.endswith(token.node.name) for token in tokens[:index])
    return (is_named_alike and (head.angled or name.name[0].isupper())) or recurs
