"""What do brackets and operators mean, where terminals are quoted?"""

import re

from grammar_ls.syntax.cutting.heads import ANY_NAME, name_of
from grammar_ls.syntax.cutting.regions import SCHEME
from grammar_ls.syntax.detection.sample import SAMPLE_SIZE
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.skeleton import MASKED, STRING, Zone

#: `{ a | b }...`
_DOTS_AFTER_BRACE = r"\}\s*\.\.\."
#: `{ "," item }` with no operator after it. As a group, it would need no braces.
_BRACES_ROUND_A_ROW = r"\{[^{}|]*+\}(?!\s*[.?*+])"
#: What stands between `[` and the next bracket or the end of the line.
_BRACKETED = r"\[([^\[\]\n]*+)[\]\[\n]"
#: `["else" x]`, `[ two words ]` or `[ ]`
_ITEMS = rf"{STRING}{{3,}}+(?:\s|$)|^\s*[A-Za-z_]{{3,}}(?:\s+\w+)*\s*$|^\s+$"
#: `[abc]`
_LETTERS = "[a-zA-Z]+"
#: `[NAME]`
_TOKEN_NAME = "[A-Z_]{3,}"
_BRACKET_ENDS_LINE = r"\[[ \t]*\n"
#: `item*` or `"x"?`, and the same after `]`, `>` or a class too
_POSTFIX_ON_ITEM = rf"[\w){STRING}][?*+]"
_ANY_POSTFIX = rf"[\w)\]>{MASKED}][?*+]"
#: So many pairs may group nothing, for each that is repeated by dots.
_MOST_IDLE_BRACES = 2
_OPERATORS_PER_BARE_PAIR = 4


def braces_hold_code(survey: Survey) -> bool:
    """Something is called in them that is no rule, or an attribute or a position is named."""
    found = re.finditer(SCHEME, survey.code.replace(STRING, "'")) if "{" in survey.code else ()
    called = [match["called"] or match["verb"] for match in found]
    return bool(called) and not any(name and (name in survey.defined or name.isupper()) for name in called)


def braces_group(survey: Survey) -> bool:
    """Where dots repeat, braces need not. A few dots among many plain braces only leave something out."""
    dotted = survey.count_within_rules(_DOTS_AFTER_BRACE)
    return dotted > 0 and survey.count_within_rules(_BRACES_ROUND_A_ROW) <= dotted * _MOST_IDLE_BRACES


def braces_need_an_operator(survey: Survey) -> bool:
    """Who writes `{x}?` for an option, and hardly ever a bare `{x}`, has braces for parentheses."""
    code = survey.code
    if code.count("}?") < 2:
        return False
    followed = len(re.findall(r"\}[?*+]", code))
    return followed >= _OPERATORS_PER_BARE_PAIR * (code.count("}") - followed)


def brackets_group(survey: Survey) -> bool:
    """Who writes `[a b]?`, and never `(a b)?`, has brackets for parentheses."""
    code = survey.code
    if ")?" in code:
        return False
    # Or `?` is the option, and `[a b]*` stands beside whole rules in brackets.
    has_loops = "?" in code and code.count("]*") + code.count("]+") > 1
    return code.count("]?") > 1 or (has_loops and sum(_is_all_in_brackets(body) for _, body in survey.rules) > 1)


def _is_all_in_brackets(body: str) -> bool:
    return re.fullmatch(r"\s*\[[^\[\]|]*\|[^\[\]]*\][\s;.]*", body) is not None


def brackets_are_classes(survey: Survey) -> bool:
    """No `[ ]` holds a rule's name or a string, and the file shows classes or `?` options."""
    code = survey.code
    if any(_is_an_option(content, survey) for content in re.findall(_BRACKETED, code)):
        return False
    if re.search(_BRACKET_ENDS_LINE, code) or ("[" not in survey.text and len(survey.text) > SAMPLE_SIZE // 2):
        return False
    return re.search(_ANY_POSTFIX, code) is not None or bool(survey.texts(Zone.CLASS))


def _is_an_option(content: str, survey: Survey) -> bool:
    names = survey.defined
    if content.strip() in names or any(
        len(word) > 1 and name_of(word) in names for word in re.findall(ANY_NAME, content)
    ):
        return True
    if re.search(_ITEMS, content) and not re.fullmatch(_LETTERS, content):
        return True
    return bool(re.fullmatch(_TOKEN_NAME, content)) and not re.search(_POSTFIX_ON_ITEM, survey.code)
