"""Where an ANTLR file names its rules and tokens outside the items of its rules."""

from collections.abc import Iterator

from grammar_ls.syntax.features.exact import COMMENT
from grammar_ls.syntax.features.mentions import HIDING, Mention, Role, constants_in, mentions_in
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Name
from grammar_ls.work.lazy_pattern import lazy_pattern

_ROLES = {"tokens": Role.DECLARATION, "channels": Role.LABEL, "mode": Role.LABEL, "grammar": Role.NAMESAKE}
_OPENING = lazy_pattern(r"(?:(?:lexer|parser)\s+)?(\w+)")
_WORD = lazy_pattern(rf"{COMMENT}|(?P<name>\w+)")
_NEW_TYPE = lazy_pattern(r"\btype\s*\(\s*(?P<name>[^\W\d]\w*)")
#: `left=`, `items+=` or `# Add`
_LABEL = lazy_pattern(r"(?:#\s*)?(?P<name>\w+)(?:\s*\+?=)?")
#: The `total` of `returns [int total = 0]`
_VARIABLE = lazy_pattern(rf"{HIDING}|=[^,\]]*|(?P<name>\w+)(?=\s*[,=\]])")
#: Every rule has these attributes, and they hide a rule of the same name.
_ATTRIBUTES = "(?:text|start|stop|ctx|parser)"
#: ANTLR reads these even inside the strings of an action.
_REFERENCE = lazy_pattern(rf"{COMMENT}|\\.|\$(?!{_ATTRIBUTES}\b(?!::))(?P<name>\w+)")


def find_mentions(text: str, tokens: list[Token]) -> Iterator[Mention]:
    body = next((token.start for token in tokens if token.kind is Kind.DEFINE), 0)
    visible = {token.node.name for token in tokens if isinstance(token.node, Name)}
    for token in tokens:
        if token.kind is Kind.DIRECTIVE and (opening := _OPENING.match(text, token.start)) and opening[1] in _ROLES:
            yield from mentions_in(text, opening.end(), token.end, _WORD, _ROLES[opening[1]])
        elif token.kind is not Kind.ANNOTATION or token.text.startswith(("options", "<")):
            continue
        elif token.text.startswith("->"):
            yield from mentions_in(text, token.start, token.end, _NEW_TYPE, Role.REFERENCE)
        elif _LABEL.fullmatch(token.text):
            yield from _label(text, token)
        elif token.start < body and token.text.endswith("]"):
            yield from mentions_in(text, token.start, token.end, _VARIABLE, Role.LABEL)
        else:
            yield from constants_in(text, token)
            references = mentions_in(text, token.start, token.end, _REFERENCE, Role.REFERENCE)
            # `$block::depth` reaches into a rule that has called this one.
            yield from (one for one in references if one.name in visible or text.startswith("::", one.end))


def _label(text: str, token: Token) -> Iterator[Mention]:
    """An alternative's label becomes a class, as a rule does, so the case of its first letter does not count."""
    for label in mentions_in(text, token.start, token.end, _LABEL, Role.LABEL):
        if token.text[0] == "#":
            label.name = label.name[0].lower() + label.name[1:]
        yield label
