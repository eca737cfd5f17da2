"""What custom says of operators."""

import re
from collections.abc import Collection
from functools import lru_cache

from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.terms import Atom

#: The usual levels, loosest first, each with a word for its rule.
LEVELS = {
    "sequence": "; , comma semi semicolon",
    "assignment": "= := += -= *= /= %= &= |= ^= <<= >>= >>>= **= //= &&= ||= ??= <- assign",
    "equivalence": "<-> <=> ↔ ⇔ ⟺ iff",
    "conditional": "? -> => → ⇒ ⟹ implies question if",
    "pipeline": "|>",
    "coalescing": "?? ?:",
    "or": "|| or ∨ \\/ lor oror logicalor",
    "xor": "⊕ ⊻ ^^ xor logicalxor",
    "and": "&& and ∧ /\\ land andand logicaland",
    "union": "| ∪ pipe bar bitor bitwiseor",
    "bit xor": "~ bitxor bitwisexor",
    "intersection": "& ∩ amp ampersand bitand bitwiseand",
    "concatenation": "",
    "equality": "== != <> === !== ~= ≠ eq eql eqeq ne neq lneq diff is",
    "comparison": "< > <= >= =< ≤ ≥ in instanceof isa between like not lt gt le ge lte gte leq geq lss gtr",
    "range": ".. ... ..= ..<",
    "shift": "<< >> >>> shl shr lshift rshift",
    "sum": "+ - − – ++ plus minus add sub sum dash mas menos suma resta mais soma subtracao moins piu meno somma",
    "term": "* / // % \\ div mod times × ÷ ∗ · ⋅ mul mult star asterisk slash divide multiply percent"
    " modulo modulus rem quo solidus product division"
    " por entre multiplicacion vezes multiplicacao divisao fois mal durch",
    "power": "^ ** pow power caret exp exponent potencia puissance",
    "member": ". ?. :: dot",
}
#: Any other token, such as `LESS_THAN_OR_EQUAL` or `@=`, goes by the first of these that it matches.
_PHRASES = {
    "assignment": r"ass?ign|atribui|^(?:plus|add|minus|sub|mul|mult|star|times|div|slash|mod|percent)eq"
    r"|^[-+*/%&|^@.]{1,3}=$",
    "shift": "shift|<<|>>",
    "comparison": "(?<!un)less|lower|greater|higher|^grt|^[lg]teq|^compar|^comp$|^cmp|^rel(?:op|ation|$)"
    "|ma[yi]or|menor|kleiner|groe?sser",
    "equality": "equal|igual|^di(?:ferente|stinto)|gleich|^(?:not|bang|is)eq",
    "sum": r"^add(?:op|it)|plus.*minus|^\.?[-+][.%|]?$",
    "term": r"^mult?(?:op|iplic)|^\.?[*/%][.%|]?$",
}
#: The words that say only that a name is a token's.
_FILLERS = frozenset({"t", "tk", "tok", "token", "op", "oper", "operator", "kw", "keyword", "sym", "symbol", "sign"})
_LEVEL_OF = {operator: level for level, operators in LEVELS.items() for operator in operators.split()}
#: Through so many rules an operator or its operand is looked for.
DEEPEST_WRAPPER = 3
RIGHT_BY_CUSTOM = ("assignment", "conditional", "concat", "power")


def level_of(operator: Atom) -> str | None:
    """By its spelling, or by its name if it is a token without a rule."""
    return None if operator.rule else level_of_spelling(operator.unquoted)


@lru_cache(maxsize=4096)
def level_of_spelling(spelling: str) -> str | None:
    word = text = spelling.lower().replace("\\\\", "\\")
    if words := re.fullmatch(r"<?([\w -]*[a-z][\w -]*)>?", spelling, re.IGNORECASE):
        word = "".join(part for part in words_of(words[1]) if part not in _FILLERS)
    whole = re.sub(r"[-_ <>]", "", text)
    phrased = (level for level, phrase in _PHRASES.items() if re.search(phrase, word) or re.search(phrase, whole))
    return _LEVEL_OF.get(word) or next(phrased, None)


def level_of_class(levels: Collection[str | None], is_one_of_several: bool) -> str | None:
    """The one level that an author means by listing these together, as in Pascal's `add_op = "+" | "or"`."""
    if "comparison" in levels and {*levels} <= {"comparison", "equality", "assignment", None}:
        return "comparison"
    arithmetic = [level for level in ("sum", "term", "comparison") if level in levels]
    return arithmetic[0] if is_one_of_several and arithmetic in (["sum"], ["term"]) else None
