"""What do `[`, `{` and `*` mean where terminals stand unquoted, so that each may be text or notation?"""

import re

from grammar_ls.syntax.cutting.heads import ANY_NAME
from grammar_ls.syntax.detection.names import are_letters
from grammar_ls.syntax.detection.survey import Survey

#: `<item>...`, and with it `}...` or `[ <item>`
_DOTS_AFTER_ITEM = r"[}>\]]\s*\.\.\."
_STANDARD_BRACKETS = r"\}\s*\.\.\.|\[ <"
#: `item { , item }`
_LIST = rf"(?<![\w<-])({ANY_NAME})\s+\{{[^{{}}\n]{{0,200}}?(?<![\w-])\1\s*[|}}]"
#: `{ letter | digit }`
_REPEATED_CHOICE = rf"\{{[^{{}}|\n]*{ANY_NAME} *\| *{ANY_NAME} *\}}"
#: `{<declaration>} {<statement>}`, as all of an alternative
_TWO_LOOPS = r"(?m)^ *(?:\{ *<[\w -]+[^s]> *\} *){2,}$"
#: `{ <statements>? }`. Nobody repeats an option.
_BRACES_ROUND_OPTIONS = r"\{ *(?:<[\w -]+>\? *)+\}"
#: `while (<test>) {<statement_list>}`. Nobody repeats a list.
_BLOCK_AFTER_A_HEAD = r"(?i)\) *\{ *<[\w -]*(?:list|[^s]s|body)> *\}"
_ARRAY = r"(?i)(?<![\w<-])array *\["
#: `S -> [S]S` is a textbook's grammar of brackets.
_BRACKETED_LETTER = r"\[ *[A-Z]['′’]* *\]"
#: `[ <expr> ] <tail>` is an index.
_LEADING_INDEX = r"(?im)(?:^|(?<=\|)) *+\[ *<?(?:[\w-]{0,30}exp[a-z]*|index|num|number|int|size|e)>? *\]"
_OPTIONS = (
    rf"\[ *(?:[a-z]{{2,}}|[,;=:]|:=) +{ANY_NAME} *\]",  # [ else stmt ]
    rf"(?:^|\|) *\[(?! *\])[^\[\]\n]+\] *{ANY_NAME}",  # [ sign ] digits
    r"\( *\[[^\[\]\n]+\] *\)",  # ( [ args ] )
    r"\[ *\([^()\n]*\|",  # [ (+ | -) term ]
)
#: `item* ` and `a*b`
_MARK_ENDS_ITEM = r"[\w>)][*+?](?=\s|\)|\||$)"
_MARK_JOINS_ITEMS = r"[\w>)'][*+?](?=[\w(<])"
#: `| >+ |`, in a list of operators
_ONLY_MARKS = r"(?m)(?:^|(?<=\|))[ \t]*+[-<>=*+?]++[ \t]*+(?=\||$)"
#: `(ab)*` or `a?`
_SURE_OPERATOR = r"\)[*+]|\?"


def braces_group(survey: Survey) -> bool:
    """As in the SQL standard's `[ { , <item> }... ]`."""
    return bool(survey.count_within_rules(_DOTS_AFTER_ITEM) and survey.count_within_rules(_STANDARD_BRACKETS))


def braces_hold_operands(survey: Survey) -> bool:
    """`{<item>}*` and `{<item>}?`, as in a much copied grammar of C."""
    return len(re.findall(r"\{<[^{}\n]*>\}[*+?](?!\S)", survey.code)) > 1


def braces_repeat(survey: Survey) -> bool:
    code = survey.code
    are_blocks = len(re.findall(_BLOCK_AFTER_A_HEAD, code)) > 1 and not _is_quoted("{", survey)
    if (are_blocks or len(re.findall(_BRACES_ROUND_OPTIONS, code)) > 1) and not re.search(_LIST, code):
        return False
    return _is_quoted("{", survey) or (
        "{" in code and any(re.search(sign, code) for sign in (_LIST, _REPEATED_CHOICE, _TWO_LOOPS))
    )


def brackets_are_options(survey: Survey) -> bool:
    """`[ else stmt ]` shows it, and `id [ expr ]` does not."""
    telling = re.sub(_BRACKETED_LETTER if are_letters(survey.defined) else _LEADING_INDEX, "x", survey.code)
    return _is_quoted("[", survey) or re.search("|".join(_OPTIONS), telling, re.MULTILINE) is not None


def brackets_follow_braces(survey: Survey) -> bool:
    """Who repeats with braces has brackets for options, unless they stand after `array`."""
    return re.search(_ARRAY, survey.code) is None


def _is_quoted(mark: str, survey: Survey) -> bool:
    """A mark that is quoted as a terminal is notation where it is not."""
    return any(string[1:-1] == mark for string in survey.strings)


def has_postfix_operators(survey: Survey, is_glued: bool) -> bool:
    """`item*` is notation. `S -> SS+` is a grammar of postfix expressions."""
    code = survey.code
    if (is_glued and not re.search(_SURE_OPERATOR, code)) or _describes_regular_expressions(survey):
        return False
    code = re.sub(_ONLY_MARKS, "", code)
    return len(re.findall(_MARK_ENDS_ITEM, code)) > len(re.findall(_MARK_JOINS_ITEMS, code))


def _describes_regular_expressions(survey: Survey) -> bool:
    """`R -> R* | ...` or `X* | X+`."""
    for name, body in survey.rules:
        alternatives = set(map(str.strip, body.split("|"))) if "*" in body and "|" in body else set()
        # `+ | *` only lists operators.
        alternatives.discard("*")
        if any(text == f"{name}*" or (text[-1:] == "*" and f"{text[:-1]}+" in alternatives) for text in alternatives):
            return True
    return False
