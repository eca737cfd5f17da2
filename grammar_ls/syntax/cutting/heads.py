"""Finds where rules begin, in the skeleton of a text."""

import re
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.syntax.features.notation import ARROWS, Notation
from grammar_ls.syntax.skeleton import MASKED, OPAQUE
from grammar_ls.work.lazy_pattern import lazy_pattern

#: Longest first.
_OPERATOR = "::==|::->|::=|:: =|: :=|:==|-->|:=|->|:-|[→⟶⇒←]|=>|<-|=/|=::|=|::|:"
#: These also occur in labels, prose and bare terminals, so they need more evidence.
_WEAK = frozenset({"=", ":", "::", "=>", "<-", ":-"})

#: `\w` lacks the accents that are stored apart from their letter, and the vowel signs of Indic scripts and Thai.
LETTER = r"[\w\u0300-\u036f\u0900-\u0963\u0981-\u0dff\u0e31-\u0e4e\u3099\u309a]"
WORD = rf"\$?\w{LETTER}*+(?:\$\w+)*+(?:-{LETTER}+|\.[^\W\d]\w*){{0,40}}+(?:['′’]+|\#)?"
ANGLE_NAME = rf"< ?\w[^<>\n|{MASKED}]{{0,200}}+>′*"
ANY_NAME = rf"(?:{ANGLE_NAME}|{WORD})"
#: `Rule7:` or `R7.`, before a head that can be nothing else
_LABEL_OF_A_RULE = r"(?:[Rr]ule|RULE|[RrPp]) ?\d+[.):](?=[ \t]*(?:<[^<>\n]+>|\w+'*)[ \t]*(?:::=|-+>|→))"
#: `[7]`, which may have been taken for a class, `7.` or `(7)`
RULE_NUMBER = rf"\[\d+[a-z]?\]|{OPAQUE}{{3,7}}(?=[ \t])|\d+[a-z]?[.):]|\(\d+\)|{_LABEL_OF_A_RULE}"
#: What tools put after a name: `::Type`, `[type]`, `(memo)`, `{parameters}`, `.2`, `^context` or one mark.
_SUFFIX = (
    r"(?:::\w+)*(?:\[[\w*, =.]+\])?(?:[ ]?\(memo\))?(?:\{[\w, ]+\})?(?:\.-?\d+)?(?:\^\w+)?(?:[*!?]|[ \t]*\$|-(?!-?>))?"
)


class Head(NamedTuple):
    #: Where the rule's text starts: at its number or modifiers, if it has any.
    start: int
    name_start: int
    name_end: int
    operator_start: int
    end: int

    def relative(self) -> "Head":
        start = self.start
        return Head(0, self.name_start - start, self.name_end - start, self.operator_start - start, self.end - start)


@lru_cache(maxsize=32)
def head_pattern(after: str, spaced_names: bool, modifiers: tuple[str, ...]) -> re.Pattern[str]:
    """A head at the start of a line, or after one of the characters in `after`."""
    words = rf"{WORD}(?:[^\S\n]+{WORD}){{0,9}}" if spaced_names else WORD
    modifier = "|".join(modifiers) or "(?!)"
    half_angled = r"<\w[\w -]{0,80}?(?=[ \t]*::?=)|\w[\w -]{0,80}+>(?=\s*::=)"
    return re.compile(
        rf"(?:^{f'|(?<=[{re.escape(after)}])' * bool(after)})[^\S\n]*+(?=[^|\n])(?P<all>"
        rf"(?:(?:{RULE_NUMBER})[^\S\n]*)?(?:(?:{modifier})[ \t]+)*[?!@]?"
        rf"(?P<name>{ANGLE_NAME}|{words}|{half_angled}){_SUFFIX}"
        rf"\s*+(?P<operator>{_OPERATOR}))",
        re.MULTILINE,
    )


def head_of(match: re.Match[str]) -> Head:
    return Head(match.start("all"), *match.span("name"), *match.span("operator"))


def find_heads(bones: str, notation: Notation) -> tuple[list[Head], bool]:
    """`bones` is the skeleton of the text. Also says whether it mattered how often some name occurs in it."""
    spelling = notation.dialect.spelling
    after = notation.terminator or ("" if notation.bare_symbols else ";")
    search = head_pattern(after * (after in bones), notation.spaced_names, spelling.modifiers).search
    heads: list[Head] = []
    uses = _UseCounter(bones)
    position = 0
    while match := search(bones, position):
        head = head_of(match)
        operator = match["operator"]
        if operator == "=/" != spelling.adding_operator:
            head, operator = head._replace(end=head.end - 1), "="
        if _is_head(bones, head, operator, heads[-1] if heads else None, notation, uses):
            heads.append(head)
            position = head.end
        else:
            position = head.name_end
    return heads, uses.words is not None


def name_of(written: str) -> str:
    """A name without its angle brackets, and with one spelling of spaces and primes."""
    if written.isidentifier():
        return written
    name = " ".join(written.replace("<", "").replace(">", "").split())
    return name.replace("′", "'").replace("’", "'")


def _is_head(
    bones: str, head: Head, operator: str, previous: Head | None, notation: Notation, uses: "_UseCounter"
) -> bool:
    name = bones[head.name_start : head.name_end]
    if name.isdigit():
        return False
    line_start = bones.rfind("\n", max(0, head.start - 400), head.start) + 1
    before = bones[max(line_start, head.start - 400) : head.start]
    if before.strip(" \t\xa0\ufeff"):
        # `a.b = c` in a body is no new rule, though a full stop precedes `b`.
        return operator == notation.operator and not before.endswith(".")
    if operator in (notation.operator, notation.dialect.spelling.adding_operator):
        return True
    if operator == ":" and _ENDS_A_HEADING.match(bones, head.end):
        return False
    is_spaced = " " in name and name[0] != "<"
    if is_spaced or "\n" in bones[head.name_end : head.operator_start]:
        return operator == "::="
    is_alias = operator in ARROWS and (notation.aliases or notation.labels)
    if operator not in _WEAK and not is_alias:
        return True
    if previous is not None:
        if notation.terminator and bones[previous.end : head.start].rstrip().endswith(notation.terminator):
            return name[0] == "<" or operator == "=" or bool(_RULE_LIKE.match(bones, head.end)) or uses.recurs(name)
        if len(before) > previous.start - bones.rfind("\n", 0, previous.start) - 1:
            return False
    if name[0] == "<" or bones[head.start] == "@":
        return True
    if notation.angle_names:
        return operator == "=" and not notation.bare_symbols
    return operator == "=" or "_" in name or uses.recurs(name)


#: After the colon of `1. Numbers:` comes no body, but a rule of its own.
_ENDS_A_HEADING = lazy_pattern(r"[ \t]*+(?:\n\s*+[^\n|]{1,80}?(?:::=|:=|=|->|→)|\s*\Z)")
_RULE_LIKE = lazy_pattern(rf"[ \t]*+(?:[\w-]+[ \t]*){{0,2}}[{MASKED}|.;\[{{(]")


_LABEL_OF_A_LINE = lazy_pattern(rf"(?m)^[ \t]*+(?:\d+[.)][ \t]*+)?{WORD}[ \t]*+(?=[:=<-])")


class _UseCounter:
    """`TODO:` is no rule, however many lines start so."""

    def __init__(self, bones: str) -> None:
        self.bones = bones
        self.words: set[str] | None = None

    def recurs(self, name: str) -> bool:
        if self.words is None:
            self.words = set(re.findall(WORD, _LABEL_OF_A_LINE.sub("", self.bones)))
        return name in self.words
