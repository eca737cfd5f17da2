"""What ANTLR 4 refuses in one rule, whatever the others say."""

import re
from collections.abc import Iterator
from itertools import pairwise

from grammar_ls.refusals.parts import Slip, Syntax, alternatives_of, backward_ranges, body_of, refusal
from grammar_ls.syntax.features.exact import COMMENT
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import CharSet, Choice, Except, Literal, Name, Node, Problem, Rule, walk
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_NAME = r"[^\W\d_]\w*"
_STRING = r"'(?:[^'\\]|\\.)+'"
_OPTION = r"[\w.]+\s*(?:=\s*(?:[\w.]+|'.*'|\{.*\})\s*)?"
_COMMAND = r"\s*\w+\s*(?:\(\s*\w+\s*\)\s*)?"
_KEYWORDS = "fragment|lexer|parser|grammar|returns|locals|throws|catch|finally|mode|import"
_WORDS = {
    "block_options": r"options\s*\{.*|@.*",
    "name": rf"(?!(?:{_KEYWORDS})\Z){_NAME}",
    "text": rf"{_STRING}|\.",
    "opener": r"\(",
    "closer": r"\)",
    "bar": r"\|",
    "negation": "~",
    "repeat": r"[?*+]\??",
    "label": rf"{_NAME}\s*\+?=",
    "options": rf"<\s*{_OPTION}(?:,\s*{_OPTION})*>",
    "action": r"\{.*",
    "colon": r"\s*:",
}
_SLIPS = (
    Slip("''", "ANTLR refuses an empty string: leave the alternative empty", ""),
    Slip(r"\[\]", "ANTLR refuses an empty class"),
    Slip(rf"{_STRING}\s*\.\.\s*{_STRING}", "ANTLR takes a range only in a lexer rule"),
    Slip(r"\.\.", "A range needs one character at each end, the lower one first"),
    Slip("->.*", "ANTLR takes a command only in a lexer rule, as `name` or `name(argument)`"),
    Slip("#.*", "Only the alternatives of a parser rule can have labels", ""),
    Slip("/", "ANTLR separates alternatives with `|`", "|"),
    Slip(",", "ANTLR puts no `,` between items", ""),
    Slip(_KEYWORDS, "ANTLR reserves this word"),
)
_OPERAND = "name text opener negation"


def _syntax(words: dict[str, str], last: str) -> Syntax:
    following = f"{_OPERAND} label action closer bar ending end"
    follows = {
        "start bar colon": f"{following} options",
        "opener": f"{following} options block_options colon",
        "block_options": "block_options colon",
        "name": f"{following} repeat options arguments",
        "text arguments action": f"{following} repeat options",
        "closer options": f"{following} repeat",
        "repeat": following,
        "label": _OPERAND,
        "negation": "name text opener",
        "ending": last,
    }
    return Syntax("ANTLR", _WORDS | words, follows, _SLIPS)


_IN_THE_PARSER = _syntax({"arguments": r"\[.*\]", "ending": rf"#\s*{_NAME}"}, "bar end")
_IN_THE_LEXER = _syntax(
    {"text": rf"{_STRING}(?:\s*\.\.\s*{_STRING})?|\[.+\]|\.", "ending": f"->{_COMMAND}(?:,{_COMMAND})*"},
    "bar closer end",
)
_COMMANDS = lazy_pattern(r"(\w+)\s*(\([^()]*\))?")
_TAKES_AN_ARGUMENT = dict.fromkeys(("type", "channel", "mode", "pushMode"), True) | dict.fromkeys(
    ("skip", "more", "popMode"), False
)
_ATTRIBUTE = lazy_pattern(rf"{COMMENT}|\\.|\$(?P<name>[^\W\d]\w*)(?P<more>\s*(?:::|\.\w|=))?")


def label_of(token: Token) -> str:
    return token.text.rstrip("+= \t\n") if _IN_THE_PARSER.word(token) == "label" else ""


def in_a_rule(_text: str, piece: Piece) -> Iterator[Problem]:
    prose = (token for token in piece.tokens if token.kind is Kind.PROSE)
    yield from (refusal(token, "ANTLR takes one `;` at the end of a rule or declaration", "") for token in prose)
    if (rule := piece.rule) is None:
        return
    if piece.tokens[1].kind is Kind.MODIFIER and piece.tokens[1].text == "fragment":
        yield refusal(piece.tokens[1], "ANTLR takes `fragment` once", "")
    is_a_token, tokens = rule.head.name[0].isupper(), body_of(piece)
    yield from (_IN_THE_LEXER if is_a_token else _IN_THE_PARSER).problems(piece)
    if not re.fullmatch(_WORDS["name"], rule.head.name):
        yield refusal(rule.head, f"ANTLR does not take {quoted(rule.head.name)} as a rule's name")
    if not is_a_token and piece.tokens[0].text == "fragment":
        yield refusal(piece.tokens[0], "Only a lexer rule, whose name starts with a capital, can be a fragment")
    for node in walk(rule.body) if any(token.text == "~" for token in tokens) else ():
        if type(node) is Except and not _is_a_set(node.excluded, is_a_token):
            what = "single characters" if is_a_token else "tokens"
            yield refusal(node, f"ANTLR takes `~` only before {what}, or a choice of them")
    if is_a_token:
        yield from _in_a_lexer_rule(tokens)
    elif rule.annotated:
        yield from _in_labels(rule, tokens)
        yield from _in_actions(piece, tokens)


def _is_a_set(node: Node, in_the_lexer: bool) -> bool:
    if type(node) is Choice:
        return all(len(one.items) == 1 and _is_a_set(one.items[0], in_the_lexer) for one in node.alternatives)
    if in_the_lexer:
        return type(node) is CharSet or (type(node) is Literal and len(node.text) == 1)
    return type(node) is Literal or (type(node) is Name and node.name[0].isupper())


def _in_a_lexer_rule(tokens: list[Token]) -> Iterator[Problem]:
    for token in tokens:
        if token.text.startswith("->"):
            if token is not tokens[-1] or len(alternatives_of(tokens)) > 1:
                yield refusal(token, "ANTLR takes a command only at the end of a rule: put parentheses round the rest")
            for written, argument in _COMMANDS.findall(token.text):
                name = written[0].lower() + written[1:]
                if _TAKES_AN_ARGUMENT.get(name) != bool(argument):
                    lack = "takes no argument" if argument else "needs an argument"
                    known = name in _TAKES_AN_ARGUMENT
                    yield refusal(token, f"{quoted(name)} {lack}" if known else f"There is no command {quoted(name)}")
        elif token.text[0] == "{" and any(match["name"] for match in _ATTRIBUTE.finditer(token.text)):
            yield refusal(token, "An action in a lexer rule cannot use `$`")
        elif type(token.node) is CharSet and token.text[0] == "[":
            yield from backward_ranges("ANTLR", token, 1)


def _in_labels(rule: Rule, tokens: list[Token]) -> Iterator[Problem]:
    alternatives = alternatives_of(tokens)
    has_label = [any(token.text[0] == "#" for token in one) for one in alternatives]
    if any(has_label) and not all(has_label):
        alternative = rule.body.alternatives[has_label.index(False)]
        place = alternative if alternative.items else rule.head
        yield refusal(place, f"ANTLR needs a label on every alternative of {quoted(rule.head.name)}, or on none")
    for row in alternatives:
        inner = (token for token in row[:-1] if token.text[0] == "#")
        yield from (refusal(token, "ANTLR takes a label only on an outermost alternative", "") for token in inner)
    groups = {node.start: node for node in walk(rule.body) if type(node) is Choice and node is not rule.body}
    for scope in alternatives if any(has_label) else [tokens]:
        kinds: dict[str, tuple[bool, str]] = {}
        for token, after in pairwise(scope):
            if not (label := label_of(token)):
                continue
            is_a_rule = type(after.node) is Name and not after.text[0].isupper()
            kind = ("+" in token.text, after.text if is_a_rule else "")
            if kinds.setdefault(label, kind) != kind:
                yield refusal(token, f"The label {quoted(label)} is on something of another kind already")
            if after.start in groups and not _is_a_set(groups[after.start], in_the_lexer=False):
                yield refusal(token, "ANTLR takes a label on a group only if that is a choice of tokens", "")


def _in_actions(piece: Piece, tokens: list[Token]) -> Iterator[Problem]:
    head = " ".join(token.text for token in piece.tokens if token.start < tokens[0].start) if tokens else ""
    labels = {label_of(token): after.text for token, after in pairwise(tokens) if "+" not in token.text}
    known = {*re.findall(r"\w+", head), *map(label_of, tokens), "text", "start", "stop", "ctx", "parser"}
    for alternative in alternatives_of(tokens):
        names = {token.text for token in alternative if type(token.node) is Name}
        for action in (token for token in alternative if token.text[0] == "{"):
            for match in _ATTRIBUTE.finditer(action.text):
                name, span = match["name"], Span(*match.span()).shifted(action.start)
                if name and name not in known | names and "::" not in match[0]:
                    yield refusal(span, f"{quoted('$' + name)} names nothing in this alternative")
                elif name and not match["more"] and labels.get(name, name if name not in known else "")[:1].islower():
                    yield refusal(span, f"ANTLR needs an attribute after {quoted('$' + name)}, such as `.text`")
