"""What Bison refuses, as of version 3.8. Of the code in actions, only the references are looked into."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.refusals.parts import Slip, Syntax, ToolFile, alternatives_of, bad_escapes, body_of, refusal, repeated
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.exact import COMMENT, DOUBLE_QUOTED, SINGLE_QUOTED
from grammar_ls.syntax.features.mentions import DECLARING, HIDING
from grammar_ls.syntax.notations.yacc_mentions import NAME
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Name, Problem
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import counted, quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_CHARACTER = r"'(?:[\0-&(-\[\]-\x7f]|\\(?:[0-7]{1,3}|x[0-9A-Fa-f]+|u[0-9A-Fa-f]{4}|.))'"
_EBNF = "Bison has no groups, options or loops: write them as rules"
_NEXT = "symbol action remark empty bar end"
_SYNTAX = Syntax(
    "Bison",
    {
        "symbol": f"{NAME}|{_CHARACTER}|{DOUBLE_QUOTED}",
        "label": rf"\[{NAME}\]",
        "action": r"(?:<[^<>]*>\s*|%\?\s*)?\{.*",
        "empty": "%empty",
        "remark": "%(?:prec|dprec|expect|merge).+|;",
        "bar": r"\|",
    },
    {"start bar label remark empty": _NEXT, "symbol action": f"{_NEXT} label"},
    (
        Slip("''", "Bison has no empty string: write `%empty`", "%empty"),
        Slip("'([^\"]*)'", "Bison takes one character in single quotes: use double quotes, or a token", r'"\1"'),
        Slip(r"[()\[\]?*+]", _EBNF),
    ),
)
_ESCAPES = r"""[abfnrtv'"?\\]|0{0,2}[1-7]|x[0-9A-Fa-f]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}"""
_TAG = r"<(?:[^<>]|<[^<>]*>|->)++>"
_SYMBOL = f"{NAME}|{_CHARACTER}|{DOUBLE_QUOTED}"
_NUMBER = r"(?:0[xX][0-9A-Fa-f]+|\d+)\b"
_PRECEDENCE = "left|right|nonassoc|precedence|binary"
#: What may follow each keyword, up to its code.
_DIRECTIVES = {
    "token|term": rf"(?:(?:{_TAG})?\s*(?:{NAME}|{_CHARACTER})\s*(?:{_NUMBER})?\s*(?:(?:_\()?{DOUBLE_QUOTED}\)?)?\s*)++",
    _PRECEDENCE: rf"(?:(?:{_TAG})?\s*(?:{_SYMBOL})\s*(?:{_NUMBER})?\s*)++",
    "type|nterm|start": rf"(?:(?:{_TAG})?\s*(?:{_SYMBOL})\s*)++",
    "expect|expect-rr": _NUMBER,
    "define": rf"{NAME}\s*(?:{NAME}|{DOUBLE_QUOTED})?",
    "code|union": f"(?:{NAME})?",
    "name-prefix|file-prefix|output|require|skeleton|language": rf"=?\s*{DOUBLE_QUOTED}",
    "defines|header": f"(?:{DOUBLE_QUOTED})?",
    "debug|locations|verbose|yacc|glr-parser|pure-parser|error-verbose|token-table|no-lines|default-prec"
    "|no-default-prec|nondeterministic-parser|fixed-output-files|printer|destructor|initial-action|param|lex-param"
    "|parse-param": "",
}
_WITH_CODE = ("code", "union", "printer", "destructor", "initial-action", "param", "lex-param", "parse-param")
_PARTS = lazy_pattern(rf"(?P<tag>{_TAG})|(?P<number>{_NUMBER})|_\(|(?P<symbol>{NAME}|{SINGLE_QUOTED}|{DOUBLE_QUOTED})")
_REFERENCE = lazy_pattern(rf"{HIDING}|(?P<sign>[$@])(?P<tag>{_TAG})?(?P<target>\$|-?\d+|\[{NAME}\]|[A-Za-z_]\w*)")
_WRONG_LR_TYPE = lazy_pattern(r"""\s*lr\.type\s+["{]?+(?!(?:lalr|ielr|canonical-lr|lr\(0\))(?![\w-]))\w""")


class _Declaration(NamedTuple):
    keyword: str
    rest: str
    span: Span

    def symbols(self) -> Iterator[tuple[str, str]]:
        """Each with the type that it is given."""
        tag = ""
        for part in _PARTS.finditer(self.rest):
            tag = part["tag"] or tag
            if part["symbol"]:
                yield part["symbol"], tag


def refusals(file: ToolFile) -> Iterator[Problem]:
    document = file.document
    if not document.notation.exact:
        heads = (one.head for one in document.definitions[:1])
        yield from (refusal(head, "Bison needs a line `%%` before the rules") for head in heads)
        return
    yield from file.in_each_piece(_in_a_piece)
    declarations = list(_declarations(document))
    yield from _in_declarations(document, declarations)
    types = {name: tag for one in declarations if one.keyword not in _WITH_CODE for name, tag in one.symbols() if tag}
    types |= {name: types[f'"{text}"'] for text, name in document.notation.token_aliases if f'"{text}"' in types}
    needs_types = bool(types) or any(one.keyword == "union" for one in declarations)
    tokens = document.mentioned(*DECLARING) | {"error"}
    for definition in document.definitions:
        if definition.name in tokens:
            yield refusal(definition.head, f"{quoted(definition.name)} is a token, so Bison refuses a rule for it")
        if definition.rule.annotated and not definition.rule.damaged:
            yield from _in_annotations(document, definition, types if needs_types else None)


def _declarations(document: Document) -> Iterator[_Declaration]:
    for offset, piece in document.unusual_pieces:
        for one in piece.directives:
            if match := re.fullmatch(r"(?s)%([A-Za-z][\w-]*)(.*?);?", one.text):
                rest = re.sub(rf"({SINGLE_QUOTED}|{DOUBLE_QUOTED})|{COMMENT}|,", r"\1 ", match[2]).replace('" )', '")')
                yield _Declaration(match[1].replace("_", "-"), rest.strip(), Span(one.start, one.end).shifted(offset))


def _in_declarations(document: Document, declarations: list[_Declaration]) -> Iterator[Problem]:
    tokens = document.mentioned(*DECLARING)
    for keyword, rest, span in declarations:
        pattern = next((own for words, own in _DIRECTIVES.items() if keyword in words.split("|")), None)
        if pattern is None:
            yield refusal(span, f"Bison has no directive {quoted('%' + keyword)}")
        elif not re.fullmatch(pattern, rest):
            yield refusal(span, f"Bison cannot read this {quoted('%' + keyword)}")
        elif keyword in _WITH_CODE and not re.compile(rf"(?:\s|{COMMENT})*+\{{").match(document.text, span.end):
            yield refusal(span, f"Bison needs code in braces after {quoted('%' + keyword)}")
        elif keyword == "define" and _WRONG_LR_TYPE.match(rest):
            yield refusal(span, "Bison takes only `lalr`, `ielr` and `canonical-lr` for `lr.type`")
        elif keyword == "start":
            for name in (name for name in rest.split() if name not in document.rules):
                yield refusal(span, f"The start {quoted(name)} {'is a token' if name in tokens else 'is not defined'}")
        elif keyword == "nterm":
            yield from (refusal(span, f"{quoted(name)} is a token") for name in rest.split() if name in tokens)
    aliases = {f'"{text}"': name for text, name in document.notation.token_aliases}
    for what, keywords in (("precedence", _PRECEDENCE), ("type", f"{_PRECEDENCE}|token|term|type|nterm")):
        own = (one for one in declarations if one.keyword in keywords.split("|"))
        named = (
            (aliases.get(name, name), one.span)
            for one in own
            for name, tag in one.symbols()
            if (tag or what == "precedence") and not (one.keyword == "token" and name[0] == '"')
        )
        yield from (refusal(span, f"{quoted(name)} is given a {what} twice") for name, span in repeated(named))
    numbers = (
        (str(int(part[0], 0 if "x" in part[0].lower() else 10)), one.span)
        for one in declarations
        for part in _PARTS.finditer(one.rest if one.keyword == "token" else "")
        if part["number"] and len(part[0]) < 20
    )
    yield from (refusal(span, f"Two tokens have the number {number}") for number, span in repeated(numbers))


def _in_a_piece(_text: str, piece: Piece) -> Iterator[Problem]:
    yield from _SYNTAX.problems(piece)
    if piece.rule is None:
        yield from _stray_words(piece)
    for alternative in alternatives_of(body_of(piece)):
        words = list(map(_SYNTAX.word, alternative))
        if "empty" in words and ("symbol" in words or words.count("action") > 1 or words.count("empty") > 1):
            yield refusal(alternative[words.index("empty")], "Bison takes `%empty` only in an empty alternative", "")
        for token in [token for token in alternative if token.text.startswith("%prec")][1:]:
            yield refusal(token, "Bison takes one `%prec` in an alternative", "")
        for token in (token for token in alternative if token.kind is Kind.ATOM):
            yield from bad_escapes("Bison", token, _ESCAPES)


def _stray_words(piece: Piece) -> Iterator[Problem]:
    keyword = ""
    for token in (token for token in piece.tokens if token.kind is not Kind.COMMENT):
        if token.kind is Kind.DIRECTIVE:
            keyword = re.split(r"[\s{]", token.text[1:])[0].replace("_", "-")
        elif keyword in ("printer", "destructor") or token.text in ";," or token.text.startswith(("%{", "%lex")):
            continue
        elif token.text[0] != "{" or keyword not in (*_WITH_CODE, "define"):
            yield refusal(token, "Bison expects a declaration here", habit="stray")


def _in_annotations(document: Document, definition: Definition, types: dict[str, str] | None) -> Iterator[Problem]:
    """`types` is None where values need none."""
    head = definition.piece.tokens[1].text
    own_name = head[1:-1] if head[0] == "[" else definition.name
    for alternative in alternatives_of(body_of(definition.piece)):
        #: Each symbol and action, with the name by which an action knows it.
        items: list[tuple[Token, str]] = []
        for token in alternative:
            if (word := _SYNTAX.word(token)) in ("symbol", "action"):
                items.append((token, token.text))
            elif word == "label" and items:
                items[-1] = (items[-1][0], token.text[1:-1])
            elif token.text.startswith("%prec") and (name := token.text[len("%prec") :].strip()) in document.rules:
                yield refusal(definition.span(token), f"`%prec` needs a token, and {quoted(name)} is a rule")
        for place, (action, _) in enumerate(items):
            is_last = place == len(items) - 1
            result = (definition.name if is_last else action.text, own_name if is_last else "")
            visible = [
                (token.node.name if type(token.node) is Name else token.text, name) for token, name in items[:place]
            ]
            for match in _REFERENCE.finditer(action.text) if action.kind is Kind.ANNOTATION else ():
                if match["sign"] and (message := _wrong_reference(match, [result, *visible], types)):
                    yield refusal(Span(*match.span()).shifted(definition.offset + action.start), message)


def _wrong_reference(match: re.Match[str], symbols: list[tuple[str, str]], types: dict[str, str] | None) -> str:
    """`symbols` has the result first."""
    target, written = match["target"].strip("[]"), quoted(match[0])
    if target == "$":
        symbol = symbols[0][0]
    elif re.fullmatch(r"-?\d+", target):
        if len(target) > 9 or int(target) >= len(symbols):
            return f"{written} is out of range: this action comes after {counted(len(symbols) - 1, 'symbol')}"
        symbol = symbols[int(target)][0] if int(target) > 0 else ""
    else:
        meant = [symbol for symbol, name in symbols if name == target]
        if len(meant) != 1:
            return f"{written} could be any of several symbols" if meant else f"{written} names no symbol before it"
        symbol = meant[0]
    if types is None or match["sign"] == "@" or match["tag"] or symbol in types or symbol[:1] == "<":
        return ""
    how = f"give {quoted(symbol)} one with `%type`" if symbol and symbol[-1] != "}" else "write it, as in `$<type>1`"
    return f"{written} has no type: {how}"
