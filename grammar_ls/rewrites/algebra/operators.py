"""What custom says of operators."""

import re

from grammar_ls.rewrites.terms import Atom

#: The usual levels, loosest first, each with a word for its rule.
LEVELS = {
    "sequence": "; ,",
    "assignment": "= := += -= *= /= %= <- assign",
    "equivalence": "<-> <=> ↔ iff",
    "conditional": "? -> => → implies question if",
    "or": "|| or ∨ \\/",
    "and": "&& and ∧ /\\",
    "union": "| pipe",
    "xor": "~ xor",
    "intersection": "& amp",
    "equality": "== != <> === !== ~= ≠ eq ne neq diff equal equals",
    "comparison": "< > <= >= =< ≤ ≥ in lt gt le ge lte gte leq geq less lower greater higher",
    "range": ".. ...",
    "shift": "<< >> >>> shl shr",
    "sum": "+ - ++ plus minus add sub",
    "term": "* / // % \\ div mod times × ÷ mul mult star slash divide multiply percent",
    "power": "^ ** pow power caret",
}
_LEVEL_OF = {operator: level for level, operators in LEVELS.items() for operator in operators.split()}
RIGHT_BY_CUSTOM = ("assignment", "conditional", "power")


def level_of(operator: Atom) -> str | None:
    """By its spelling, or by the name of its token."""
    text = operator.text.strip("\"'").lower().replace("\\\\", "\\")
    return _LEVEL_OF.get(re.sub(r"^(?:t|tk|tok|token|op|kw)_|_(?:op|token)$", "", text))
