"""How are terminals and the empty string written?"""

import re
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from grammar_ls.syntax.cutting.heads import ANGLE_NAME, WORD
from grammar_ls.syntax.cutting.regions import BAR_STRING
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.skeleton import STRING
from grammar_ls.work.lazy_pattern import lazy_pattern

#: A string or a class, read with backslash escapes and without.
_ESCAPED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|\[\^?[^\]\s]*\]"""
_RAW = r""""[^"]*"|'[^']*'|\[\^?[^\]\s]*\]"""
#: `'\'`, with a space on each side
_QUOTED_BACKSLASH = r"""(?<![^\s(])(["'])\\\1\s"""

_TRAILING_COMMENT = r"\s(?:\(\*\s.*|/\*\s.*)"

_ALPHABET_OR_STRING = rf"(?:{STRING}{{3}}\s*\|\s*){{8,}}+{STRING}*|{STRING}+"
#: What `<name>` is replaced by, so that its brackets are not taken for marks.
_NAME_MARK = "§"
_ANY_MARK = r"[-+*/%=<>^&;!?@$~,]"
#: A mark where no notation has a use for one.
_LOOSE_MARK = lazy_pattern(
    rf"(?<=[\w>)] )(?:[+*/%=<>^&;]|[<>=!:]=|&&)(?= [\w({_NAME_MARK}])"  # E + T
    rf"|(?<=[\w{_NAME_MARK})])[+*/=^](?=[\w({_NAME_MARK}])"  # E+T
    rf"|(?:^|(?<=[|({{]))[ \t]*[-+*/%=<>^&!?@$~,]+[ \t]*(?=\||$| [\w{_NAME_MARK}])",  # + | -
    re.MULTILINE,
)
#: One that opens a line, in a rule that has others between its items
_CONTINUING_COMMA = r"(?<=[\w,\]}])[ \t]*\n[ \t]+, (?=\w+,)"
#: `any printable character here`, as a whole alternative
_DESCRIPTION = r"(?m)(?:^|\|) *(?:[^\W\d]+ ){3}[^<|\n]*$"
_FAMILIAR_KEYWORDS = frozenset({"if", "then", "else", "while", "do", "begin", "end", "return"})
#: The letters that may spell the empty string, with their neighbours, which would show them to be terminals.
_EMPTY_LETTERS = {"e": "[dfE]", "E": "[DFe]", "0": "[1-9]"}
#: `| ^`, as a whole alternative
_LONE_MARK = r"(?m)(?:^|(?<=\|))[ \t]*([^\w\s|])[ \t]*(?=\||$)"


def uses_escapes(text: str) -> bool:
    """Read the lines with a backslash before a quote both ways, and count the quotes left over."""
    if "\\'" not in text and '\\"' not in text:
        return True
    starts = {text.rfind("\n", 0, match.start()) + 1 for match in islice(re.finditer(r"\\[\"']", text), 2000)}
    lines = [text[start : start + 2000].partition("\n")[0] for start in starts]
    lines = [
        re.sub(_TRAILING_COMMENT, "", line) for line in lines if not line.lstrip().startswith(("/*", "(*", "//", "# "))
    ]
    score = sum(_leftovers(_RAW, line) - _leftovers(_ESCAPED, line) for line in lines)
    return score > 0 or (score == 0 and not re.search(_QUOTED_BACKSLASH, "\n".join(lines) + "\n"))


def _leftovers(pattern: str, line: str) -> int:
    return sum(map(re.sub(pattern, "", line).count, "\"'\\"))


def has_bar_quotes(survey: Survey) -> bool:
    """`|if| |(| test |)|`: such pairs stand side by side, which as choices would hold many empty alternatives."""
    pairs = re.findall(rf"{BAR_STRING} (?:[\w-]+ )?{BAR_STRING}", survey.code) if "| " in survey.code else []
    return len(pairs) > 2 + len(survey.strings)


def has_bare_symbols(survey: Survey) -> bool:
    """`E -> E + T`: there are more loose marks than strings."""
    code, is_textbook = survey.code, survey.is_angled or survey.is_arrow
    # A spelled-out alphabet says no more of the author's habit than one keyword does.
    strings = len(re.findall(_ALPHABET_OR_STRING, code))
    if survey.operator in ("<-", "←"):
        # Its slashes are bars, and its other marks operators.
        return False
    if not strings and is_textbook:
        return True
    if not is_textbook and len(re.findall(_ANY_MARK, code)) <= strings:
        return False
    code = re.sub(_CONTINUING_COMMA, ", ", code)
    loose = len(_LOOSE_MARK.findall(re.sub(ANGLE_NAME, _NAME_MARK, code).replace(f"{_NAME_MARK} ", "x ")))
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
        return len(keywords) >= 8 + 4 * self.quoted or (not self.quoted and len(keywords & _FAMILIAR_KEYWORDS) > 1)


def words_in(survey: Survey, angled: bool) -> Words:
    code = re.sub(_DESCRIPTION, "", survey.code) if angled else survey.code
    words = set(re.findall(WORD, re.sub(ANGLE_NAME, " ", code)))
    quoted = {string for string in survey.strings if len(string) > 3 and string[1:-1].isalpha()}
    return Words({word for word in words if word.isalpha() and word.islower()}, len(quoted))


def empty_letters(survey: Survey) -> str:
    """Which letters and marks spell the empty string, as in `S -> a S | e`."""
    code = re.sub(ANGLE_NAME, _NAME_MARK * 2, survey.code) if "<" in survey.code else survey.code
    loose = set(code.replace("|", " ").replace(";", " ").split())
    letters = [letter for letter in _EMPTY_LETTERS if letter in loose and _letter_is_empty(letter, code, survey)]
    return "".join(letters) + _empty_mark(survey)


def _letter_is_empty(letter: str, code: str, survey: Survey) -> bool:
    """It always stands alone, and its neighbours in the alphabet never do."""
    if survey.is_arrow and letter != "e":
        return False
    neighbour = rf"\b{_EMPTY_LETTERS[letter]}\b(?![-'])"
    if re.search(neighbour, code.replace("E", "E" * (1 + survey.is_arrow))):
        return False
    if letter == "0" and (re.search(r"(?m)^\s*0", code) or any(map(str.isdecimal, "".join(survey.strings)))):
        return False
    if letter == "0" and re.search(r"1 ?(?:-|\.\.+) ?9", survey.text):
        return False
    as_alternative = rf"(?m)\|[ \t]*{letter}[ \t;]*(?=\||$)|^[ \t]*{letter}\s*\|"
    as_symbol = rf"(?<![a-z\d]){letter}(?![a-z\d_])" if survey.is_arrow else rf"\b{letter}\b"
    return 0 < len(re.findall(as_alternative, code)) == len(re.findall(as_symbol, code))


def _empty_mark(survey: Survey) -> str:
    """`€` and `^` look like ε and Λ. Beside other lone marks, they are marks too."""
    code = survey.code
    marks: list[str] = re.findall(_LONE_MARK, code) if survey.is_arrow and "|" in code else []
    is_empty = len(set(marks)) == 1 and marks[0] in "€^" and code.count(marks[0]) == len(marks) and "ε" not in code
    return marks[0] if is_empty else ""
