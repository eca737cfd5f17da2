"""gocc's parts of tokens, which start with `_`, and its skipped tokens, which are marked with `!`."""

from grammar_ls.lexical.lexing import Lexing, TokenTraits
from grammar_ls.syntax.document import Document


def _traits(document: Document) -> dict[str, TokenTraits]:
    fragments = {name: TokenTraits(is_fragment=True) for name in document.rules if name.startswith("_")}
    return fragments | dict.fromkeys(document.marked_rules(("!",)), TokenTraits(is_skipped=True))


LEXING = Lexing("ahead", _traits, dot_gives_way=True)
