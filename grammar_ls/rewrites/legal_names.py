"""What a rule may be called."""

import re

from grammar_ls.syntax.features.notation import Notation


def is_legal_name(name: str, notation: Notation) -> bool:
    """Whether a rule of this notation can be called so."""
    if pattern := notation.dialect.spelling.legal_name[0]:
        return re.fullmatch(pattern, name) is not None
    if notation.angle_names:
        return re.fullmatch(r"\w(?:[\w '#/:.-]*[\w'#])?", name) is not None and "  " not in name
    if notation.glued:
        return re.fullmatch(r"[A-Z](?:'*|\d)", name) is not None
    word = r"[^\W\d]\w*(?:-\w+)*"
    primes = "'*" if notation.primes or notation.bare_symbols else ""
    return re.fullmatch(rf"{word}(?: \w+)*" if notation.spaced_names else word + primes, name) is not None
