"""Decides where a rule's body stops, and what the text between it and the next rule is.

Everything here reads the skeleton of one piece of text.
"""

import re
from collections.abc import Callable, Iterator

from grammar_ls.syntax.cutting.heads import ANGLE_NAME, WORD, name_of
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.skeleton import MASKED, OPAQUE, STRING
from grammar_ls.text.edits import Span
from grammar_ls.work.lazy_pattern import lazy_pattern

IsDefined = Callable[[str], bool]

_LAST_ON_LINE = lazy_pattern(r"[;.](?<![.!]\.)(?=[^\S\n]*+(?:\}\s*\Z|$))(?!\s*\|)", re.MULTILINE)
_AFTER_BLANK_LINE = lazy_pattern(r"\n[^\S\n]*+\n(?:[^\S\n]*+\n)*+([^\S\n]*+)(?=\S)")
#: Starts a paragraph whose full stop ends no rule.
SENTENCE = lazy_pattern(r"\n[^\S\n]*+\n[A-Z][a-z]*+(?:,? [a-z]++){3}(?![^\n]* \| )")
#: A line that no body holds.
_HEADING = lazy_pattern(
    r"\n[ \t]*+(?:"
    r"(?:={3,}|-{4,}|\*{4,}|_{4,}|~{4,}).*"  # ===== Follow sets =====
    r"|<<[\w \t-]+>>[ \t]*(?=\n|\Z)"  # <<expressions>>
    r"|(?:\d+(?:\.\d+)*[.)]?[ \t]+)?[^\W\d][\w \t,&/()-]{0,80}+:\s*\Z"  # 2. Numbers:
    r"|\d+(?:\.\d+)*\.\d*[ \t]+[A-Z][a-z][\w \t,&/-]{0,80}+\s*\Z"  # 2.1 Whole numbers
    r")"
)
_BARE_LINE = lazy_pattern(rf"\n([^\W\d][^\n<|{MASKED}]*+)(?=\n|\Z)(?!\s*\|)")
_PARAGRAPH = lazy_pattern(r"\S.*(?:\n[^\S\n]*\S.*)*")
#: ISO lets `"Title" {` and `}` stand round the whole grammar.
_WRAPPER = rf"{STRING}+\s*\{{|\}}\s*{STRING}*|;"
#: Some put notes between these, as in Python.
_LONE_QUOTES = rf"""(?:["']|{STRING}{{3}}|{STRING}{{25,}})\s*"""
#: At the margin after an empty line, so long a string is a note.
_QUOTED_SENTENCE = lazy_pattern(rf"{STRING}{{25,}}\s*")
#: A body too short to be wrapped, above a line that starts at the margin with a name and has alternatives of its own
_ABOVE_A_LOST_OPERATOR = lazy_pattern(
    rf"[^\n(\[{{]{{0,40}}[\w>{STRING}][ \t]*(?=\n(?:{ANGLE_NAME}|{WORD})[ \t]+[^\n|]+ \| )"
)
_FIRST_NAME = lazy_pattern(rf"(?:{OPAQUE}+ *|\[\w+\] *)?({ANGLE_NAME}|{WORD})")


def body_extent(bones: str, start: int, notation: Notation, is_defined: IsDefined) -> tuple[int, Span | None]:
    """Where the body that begins at `start` ends, and its terminator."""
    marks = _terminators(notation)
    for end in _LAST_ON_LINE.finditer(bones, start) if ";" in bones or "." in bones else ():
        if end[0] == "." and SENTENCE.search(bones, start, end.start()):
            break
        if end[0] in marks and (end[0] == notation.terminator or _is_last(bones, end.end())):
            return end.start(), Span(*end.span())
    heading = _HEADING.search(bones, start)
    limit = heading.start() if heading else len(bones)
    if not (notation.terminator or notation.is_strict) and (short := _ABOVE_A_LOST_OPERATOR.match(bones, start, limit)):
        return short.end(), None
    if notation.angle_names and not notation.bare_symbols:
        limit = _before_examples(bones, start, limit, is_defined)
    for gap in _AFTER_BLANK_LINE.finditer(bones, start, len(bones[:limit].rstrip())):
        if (notation.dialect.spelling.borrows or not gap[1]) and not _continues(bones, start, gap, is_defined):
            return gap.start(), None
    return limit, None


def _before_examples(bones: str, start: int, limit: int, is_defined: IsDefined) -> int:
    """Where symbols have quotes or angle brackets, a line of bare words at the margin is a note or an example."""
    before = ""
    for line in _BARE_LINE.finditer(bones, start, limit):
        before, start = bones[start : line.start()].rstrip() or before, line.start()
        if before.endswith((">", STRING, ")", "]", "}", "*", "+", "?")) and is_prose(line[1], is_defined):
            return line.start()
    return limit


def _terminators(notation: Notation) -> str:
    if notation.bare_symbols:
        return notation.terminator
    return ";." if notation.terminator and notation.operator == "=" else notation.terminator + ";"


def _is_last(bones: str, offset: int) -> bool:
    return not bones[offset:].strip()


def _continues(bones: str, start: int, gap: re.Match[str], is_defined: IsDefined) -> bool:
    """Whether the text after a blank line or a comment is more of the same body."""
    line_end = bones.find("\n", gap.end())
    line = bones[gap.end() : line_end if line_end >= 0 else len(bones)]
    if line[0] in "|)]/,!":
        return not _is_table(bones[gap.end() :], is_defined)
    before = bones[max(start, gap.start() - 200) : gap.start()].rstrip()
    if gap[1] and before.endswith(tuple("|,([{/")):
        return True
    if is_prose(line, is_defined):
        return False
    if gap[1] or not before or before[-1] in "|,([{/":
        return True
    if _QUOTED_SENTENCE.fullmatch(line):
        return False
    first = _FIRST_NAME.match(line)
    # A line that starts with a new name is more likely a rule that has lost its operator.
    return line[0] == STRING or (first is not None and is_defined(name_of(first[1])))


def _is_table(text: str, is_defined: IsDefined) -> bool:
    """Rows that start with a bar, have another in the same column, and hold no rule or string."""
    rows = text.split("\n", 3)[:3]
    if len(rows) < 3 or not all(row.startswith("|") for row in rows) or len({row.find("|", 1) for row in rows}) > 1:
        return any(re.fullmatch(r"\|(?: *:?-{3,}:? *\|)+\s*", row) for row in rows[1:2])
    return "|" in rows[0][1:] and STRING not in rows[0] and not any(map(is_defined, re.findall(WORD, rows[0])))


def is_prose(line: str, is_defined: IsDefined) -> bool:
    if re.search(r"::=|\s\|\s", line) or line[0] in MASKED:
        return False
    words = re.findall(rf"{ANGLE_NAME}|{WORD}|{STRING}+", line)
    plain = [word[0] not in ("<", STRING) and not is_defined(word) for word in words]
    if any(plain[index : index + 3] == [True] * 3 for index in range(len(plain))):
        return True
    if not words:
        return len(line.strip()) > 1
    if STRING in line or "<" in line or "|" in line or line.rstrip().endswith(";"):
        return False
    return sum(plain) * 2 > len(words)


def paragraphs(bones: str, start: int) -> Iterator[Span]:
    for match in _PARAGRAPH.finditer(bones, start):
        yield Span(match.start(), match.start() + len(match[0].rstrip()))


def broken_head(paragraph: str, is_defined: IsDefined) -> str | None:
    """None if the paragraph is prose. Otherwise it is a slip: the name it starts with, or nothing."""
    line = paragraph.partition("\n")[0]
    is_wrapper = re.fullmatch(_WRAPPER, paragraph) or re.fullmatch(_LONE_QUOTES, line)
    if is_wrapper or is_prose(line, is_defined):
        continues_as_rule = re.match(rf".*\n\s*[:|={STRING}]", paragraph) and len(line.split()) == 1
        if is_wrapper or not continues_as_rule:
            return None
    if not re.search(rf"[{MASKED}|=;]|\A<.*>.*<", paragraph):
        return None
    first = _FIRST_NAME.match(line)
    name = name_of(first[1]) if first else ""
    # A table of sets has a row for each rule.
    is_row = is_defined(name) and not re.search(r"=|\s\|\s", re.sub(r"[\[{].*[\]}]", "", line))
    return None if is_row or _is_table(paragraph, is_defined) or _HEADING.match("\n" + line) else name
