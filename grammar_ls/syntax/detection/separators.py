"""What separates items, alternatives and comments?"""

import re

from grammar_ls.syntax.cutting.heads import ANY_NAME
from grammar_ls.syntax.detection.names import are_letters
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.skeleton import MASKED, STRING

#: `item,` but not the comma of `{2,4}`
_COMMA_AFTER_ITEM = rf"[\w{MASKED})\]}}>]\s*,(?!\d*\}})"
#: `"a" item`, `<a> <b>` or `item (`
_ITEM_AFTER_ITEM = rf"[{STRING})\]}}>][ \t]+[\w{STRING}(\[{{<]|\w[ \t]+[{STRING}(\[{{]"
_ITEM_BESIDE_ITEM = rf"[\w{MASKED})>?*][ \t]+[\w{MASKED}(<]"
#: `&item` or `!"x"`, where an alternative starts
_LOOKAHEAD = rf"(?:^|[|(])\s*[&!][\w{MASKED}(]"
_ALIAS = r"(?m)(?<=\s)->[ \t]*(\w+)[ \t]*$"
#: Among bare terminals, each of these opens a comment only if it starts a line or leads into words somewhere.
_COMMENT_EVIDENCE = {
    "//": r"^[ \t]*//|\s//\s*\w{2}|\s//\s*\w+ \w+ \w",
    "#": r"^[ \t]*#|\s#\s*\w{2,}[ :]+\w|\s\s#\s*\w{2}",
    "--": r"^[ \t]*-- |\s-- \w{2,} \w",
}


def terminator(survey: Survey, is_bare: bool) -> str:
    """Among bare terminals, `;` may end many rules as a terminal, so more of them must have it."""
    return "" if is_bare and not (len(survey.bodies) > 1 and survey.usual_ending(0.75)) else survey.terminator


def has_commas(survey: Survey) -> bool:
    """`a, b` rather than `a b`. One comma is no habit, where more items do without."""
    if "," not in survey.code:
        return False
    commas, spaces = (len(re.findall(pattern, survey.code)) for pattern in (_COMMA_AFTER_ITEM, _ITEM_AFTER_ITEM))
    return commas * 4 > spaces and (commas > 1 or spaces <= 1)


def joins_with_plus(survey: Survey) -> bool:
    """`"let" + name + "=" + value`: spaced signs stand between items, where nothing else does."""
    code = survey.code
    joins = len(re.findall(rf"\S\s\+\s[\w<({MASKED}]", code)) if "+" in code else 0
    return joins > 2 and joins == code.count("+") and joins > 2 * len(re.findall(_ITEM_BESIDE_ITEM, code))


def lists_alternatives_by_line(survey: Survey) -> bool:
    """Some rule has no bar, and a line that starts or ends with its own name. As one sequence it would never end."""
    return any(
        name in body
        and "|" not in body
        and (body.lstrip(" \t").startswith("\n") or body.strip().count("\n") > 2)
        and "\n" in body.strip()
        and _has_a_line_that_recurses(name, body)
        and set("[{(?*").isdisjoint(body)
        for name, body in survey.rules
    )


def _has_a_line_that_recurses(name: str, body: str) -> bool:
    return (
        re.search(rf"\n[ \t]+{re.escape(name)}\s+[^\s?*]|\S[ \t]+{re.escape(name)}[ \t]*\n[ \t]+\S", body) is not None
    )


def opens_with_bars(survey: Survey) -> bool:
    """Most rules that have a bar put one before their first alternative too."""
    barred = [re.sub(r"^\s*(?:\([ \t]*\n\s*)?", "", body) for body in survey.bodies if "|" in body]
    opened = sum(body[0] == "|" for body in barred)
    return opened > 1 and opened * 3 > len(barred) * 2


def has_slash_bars(survey: Survey) -> bool:
    """`S -> aS / b`: there is no other way to choose, and a rule that recurses or a textbook's grammar needs one."""
    names = set(survey.names)
    if "/" not in survey.code or not set("|[{").isdisjoint(survey.code) or len(names) < len(survey.names):
        return False
    if survey.shows(rf"^[ \t]+{re.escape(survey.operator)}\s"):
        # Each alternative has an operator of its own.
        return False
    recurses = (name in re.findall(ANY_NAME, body) for name, body in survey.rules)
    return (survey.is_arrow and are_letters(names)) or any(recurses)


def has_ordered_choice(survey: Survey) -> bool:
    """A PEG defines with `<-`, or looks ahead."""
    return survey.operator in ("<-", "←") or len(re.findall(_LOOKAHEAD, survey.code)) > 1


def has_semicolon_comments(survey: Survey) -> bool:
    """`;` is there, but ends no rule and, beside quoted terminals, is no terminal."""
    return ";" in survey.bones and not survey.terminator and STRING in survey.bones


def trailing_comments(survey: Survey, is_bare: bool, terminator: str) -> tuple[str, ...]:
    if not is_bare:
        return ("//", "#", "--") if terminator == ";" else ("//", "#", "--", ";")
    return tuple(mark for mark, pattern in _COMMENT_EVIDENCE.items() if re.search(pattern, survey.text, re.MULTILINE))


def has_aliases(survey: Survey) -> bool:
    """`<sum> "+" <term> -> add`: many lines end in an arrow and a word that is no rule."""
    words = re.findall(_ALIAS, survey.bones) if not survey.is_arrow and "->" in survey.bones else []
    labels = [word for word in words if word not in survey.defined]
    return len(labels) > max(3, len(survey.names) // 5, len(words) // 2)
