"""Evidence about files whose terminals stand unquoted, where `(`, `{` and `*` may be either text or notation.

`code` is the skeleton of the rule bodies, in which a string is a run of U+0001.
"""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from grammar_ls.syntax.heads import ANGLE_NAME, WORD, name_of

_NAME = rf"(?:{ANGLE_NAME}|{WORD})"
_SINGLE_LETTER_NAME = re.compile(r"[A-Z](?:'*|\d)")
# A mark where no notation has a use for one: between operands, or as a whole alternative.
_LOOSE_SYMBOL = re.compile(
    r"(?<=[\w>)] )(?:[+*/%=<>^&;]|[<>=!:]=|&&)(?= [\w(§])"
    r"|(?<=[\w§)])[+*/=^](?=[\w(§])"
    r"|(?:^|(?<=[|({]))[ \t]*[-+*/%=<>^&!?@$~,]+[ \t]*(?=\||$| [\w§])",
    re.MULTILINE,
)
_LEADING_INDEX = re.compile(r"(?im)(?:^|(?<=\|)) *+\[ *<?(?:[\w-]{0,30}exp[a-z]*|index|num|number|int|size|e)>? *\]")


def has_bare_symbols(code: str, is_textbook: bool) -> bool:
    strings = len(re.findall(r"\x01+", code))
    if not strings and is_textbook:
        return True
    if not is_textbook and len(re.findall(r"[-+*/%=<>^&;!?@$~,]", code)) <= strings:
        return False
    loose = len(_LOOSE_SYMBOL.findall(re.sub(ANGLE_NAME, "§", code).replace("§ ", "x ")))
    if is_textbook and loose:
        # Beside some loose marks, many unquoted words and letters tell the same.
        loose += len(re.findall(r"\w+", re.sub(ANGLE_NAME, "", code))) // 4 * ("<" in code)
    return loose > strings or (is_textbook and loose == strings)


class Words(NamedTuple):
    """The plain lower-case words in the bodies, and how many words are quoted."""

    plain: set[str]
    quoted: int

    def are_keywords(self, names: Collection[str], angled: bool) -> bool:
        """Whether those that name no rule are keywords, rather than rules that the author has yet to write."""
        keywords = {word for word in self.plain if word not in names}
        if angled:
            return len(keywords) > self.quoted
        familiar = keywords & {"if", "then", "else", "while", "do", "begin", "end", "return"}
        return len(keywords) >= 8 + 4 * self.quoted or (not self.quoted and len(familiar) > 1)


def words_in(code: str, strings: list[str], angled: bool) -> Words:
    if angled:
        # A whole alternative of plain words is a description.
        code = re.sub(r"(?m)(?:^|\|) *(?:[^\W\d]+ ){3}[^<|\n]*$", "", code)
    words = set(re.findall(WORD, re.sub(ANGLE_NAME, " ", code)))
    quoted = {string for string in strings if len(string) > 3 and string[1:-1].isalpha()}
    return Words({word for word in words if word.isalpha() and word.islower()}, len(quoted))


def empty_letters(code: str, strings: list[str], is_arrow: bool) -> str:
    """A letter spells the empty string if it always stands alone, and its neighbours in the alphabet never do."""
    words = re.sub(ANGLE_NAME, "§§", code) if "<" in code else code
    found = ""
    loose = set(words.replace("|", " ").replace(";", " ").split())
    for letter, neighbours in (("e", "[dfE]"), ("E", "[DFe]"), ("0", "[1-9]")):
        if letter not in loose:
            continue
        alone = len(re.findall(rf"\|[ \t]*{letter}[ \t;]*(?=\||$)|^[ \t]*{letter}[ \t]*\|", words, re.MULTILINE))
        if (
            not alone
            or (is_arrow and letter != "e")
            or re.search(rf"\b{neighbours}\b(?![-'])", words.replace("E", "E" * (1 + is_arrow)))
        ):
            continue
        if letter == "0" and (re.search(r"^\s*0", words, re.MULTILINE) or re.search(r"\d", "".join(strings))):
            continue
        if alone == len(re.findall(rf"(?<![a-z\d]){letter}(?![a-z\d_])" if is_arrow else rf"\b{letter}\b", words)):
            found += letter
    # These look like ε and Λ. Beside other lone marks, they are marks too.
    marks = re.findall(r"(?m)(?:^|(?<=\|))[ \t]*([^\w\s|])[ \t]*(?=\||$)", code) if is_arrow and "|" in code else []
    if len(set(marks)) == 1 and marks[0] in "€^" and code.count(marks[0]) == len(marks) and "ε" not in code:
        found += marks[0]
    return found


def bracket_features(code: str, rules: list[tuple[str, str]], strings: list[str], angled: bool) -> dict[str, Any]:
    """`rules` are the names as written, with their bodies."""
    names = {name_of(name) for name, _ in rules}
    quoted = {string[1:-1] for string in strings}
    is_standard_sql = re.search(r"[}>\]]\s*\.\.\.", code) is not None and re.search(r"\}\s*\.\.\.|\[ <", code)
    repeats = "{" in quoted or _braces_repeat(code)
    # `S -> [S]S` is a textbook's grammar of brackets, and `[ <expr> ] <tail>` is an index.
    telling = re.sub(r"\[ *[A-Z]['′’]* *\]", "x", code) if _are_letters(names) else _LEADING_INDEX.sub("x", code)
    options = bool(is_standard_sql) or repeats or "[" in quoted or _brackets_are_optional(telling)
    glued = not angled and is_glued(code, names)
    return {
        "curly": "group" if is_standard_sql else "repeat" if repeats else "literal",
        "square": "option" if options else "literal",
        # `S -> SS+` is one of postfix expressions.
        "postfix": _has_postfix(code, rules) and not (glued and not re.search(r"\)[*+]|\?", code)),
        "glued": glued,
    }


def _braces_repeat(code: str) -> bool:
    """`item { , item }` shows it: the braces end with the name that comes before them."""
    if "{" not in code:
        return False
    pattern = rf"(?<![\w<-])({_NAME})\s+\{{[^{{}}\n]{{0,200}}?(?<![\w-])\1\s*[|}}]"
    return (
        re.search(pattern, code) is not None or re.search(rf"\{{[^{{}}|\n]*{_NAME} *\| *{_NAME} *\}}", code) is not None
    )


def _brackets_are_optional(code: str) -> bool:
    """`[ else stmt ]`, `[ sign ] digits` and `( [ args ] )` show it; `id [ expr ]` does not."""
    opens_with_keyword = rf"\[ *(?:[a-z]{{2,}}|[,;=:]|:=) +{_NAME} *\]"
    leads_an_alternative = rf"(?:^|\|) *\[[^\[\]\n]+\] *{_NAME}"
    fills_parentheses = r"\( *\[[^\[\]\n]+\] *\)"
    pattern = "|".join((opens_with_keyword, leads_an_alternative, fills_parentheses))
    return re.search(pattern, code, re.MULTILINE) is not None


def _has_postfix(code: str, rules: list[tuple[str, str]]) -> bool:
    """`item*` is notation, unless the file is a grammar of regular expressions with `R -> R*` or `X* | X+`."""
    for name, body in rules:
        alternatives = set(map(str.strip, body.split("|"))) if "*" in body and "|" in body else set()
        if any(text == f"{name}*" or (text[-1:] == "*" and f"{text[:-1]}+" in alternatives) for text in alternatives):
            return False
    attached = re.findall(r"[\w>)][*+?](?=\s|\)|\||$)", code)
    spaced = re.findall(r"[\w>)'][*+?](?=[\w(<])", code)
    return len(attached) > len(spaced)


def has_slash_bars(code: str, rules: list[tuple[str, str]], is_arrow: bool) -> bool:
    """`S -> aS / b`: there is no other way to choose, and a rule that recurses or a textbook's grammar needs one."""
    names = {name for name, _ in rules}
    if "/" not in code or re.search(r"[|\[{]", code) or len(names) < len(rules):
        return False
    uses = (name in re.findall(_NAME, body) for name, body in rules)
    return (is_arrow and _are_letters(names)) or any(uses)


def _are_letters(names: Collection[str]) -> bool:
    return all(_SINGLE_LETTER_NAME.fullmatch(name) for name in names)


def is_glued(code: str, names: set[str]) -> bool:
    """Rules have one-letter names, and some word runs one of them together with other letters."""
    if not _are_letters(names):
        return False
    initials = {name[0] for name in names}
    for word in re.findall(r"[\w']{2,}", code.replace("′", "'").replace("’", "'")):
        capitals = {letter for letter in word if letter.isupper()}
        if capitals and capitals <= initials and not _SINGLE_LETTER_NAME.fullmatch(word):
            return not re.fullmatch(r"[A-Z][a-z]{3,}", word) or len(set(word)) < 4
    return False
