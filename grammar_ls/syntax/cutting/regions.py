"""Finds the stretches of text in which the usual rules of a notation do not apply.

Detection, the cut into rules and the lexer all rely on this one scan, so they agree on where a string,
a comment or an action ends. The text must have line feeds only.
"""

import re
from functools import lru_cache

from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.skeleton import Region, Zone
from grammar_ls.work.lazy_pattern import lazy_pattern

COMMENT_CLOSERS = {"/*": "*/", "(*": "*)", "<!--": "-->", "{-": "-}"}

#: What a region can open with in the middle of a line, besides the `r` of a raw string.
_OPENING_MARKS = r"""/#\-;<(!?\[{"'“„”‘’`"""
#: A line that starts with an indented word, a bar or a head opens no region by its start.
_BEFORE_PLAIN_LINE = r"\n(?=[ \t]++(?!\w++ ?\()[\w|]|[|\n]|\w++[ \t]*+[:=])"
_RAW_STRING = r""""[^"\n]*"|'[^'\n]*'"""
_ESCAPED_STRING = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'"""
#: Word processors turn quotes either way, and TeX's are `` `if' ``.
_OTHER_STRING = (
    r"""[“„][^“”"\n]*[”“"]|”[^“”"\n]*[”“]|‘'[’‘]|‘[^‘’'\s]+‘|‘[^‘’'\n]*[’']|’[^‘’'\n]*’"""
    r"""|`[^`'\s]+'(?![^\s)\]}|])(?! *`(?:\s|$))|`[^`\n]*`"""
)
_QUOTED_QUOTE = r"""(?:\"\"\"|''')(?![^\s|,;)\]}])"""
BAR_STRING = r"(?<![^\s(\[{])\|[^\s|]{1,40}+\|(?![^\s)\]}?*+])"
_QUOTED_LINE_END = r"""(?<!\S)(?:" ?\n"|' ?\n')(?![^\s;])"""
_SLASH_REGEX = r"/(?![/*])(?:\[(?:[^\]\\\n]|\\.){1,200}+\]|[^/\\\n]|\\.){1,1000}+/"
#: One that is a whole body may be spread over lines, with its slashes at their ends.
_LONG_REGEX = r"(?<=[=:] )/[ \t]*\n(?:[ \t]+\S.*\n){1,100}+/(?=[a-z]*[ \t]*;?[ \t]*$)"
#: `@header '''` opens a string of many lines.
_META_STRING = lazy_pattern(r"(?m)^@\w+[ \t]*(?:'''|\"\"\")")
#: Among bare terminals a slash is one too, unless it opens a word that holds an escape or a class.
_PLAINLY_A_REGEX = lazy_pattern(r"[\s=|]/(?=\S)(?![^\[]*\s\|\s).*(?:\\.|\[.+\]).*(?<!\s)/[\s|;]")
#: `/<</` is one too if it is all of a body, unlike the path `/<name>/` or the list `/|//`.
_SOLID_LINE = lazy_pattern(r"/(?![|/]|\S*<\w)\S+/[ \t]*(?:\n|\Z)")
#: `[WFC: Unique Att Spec]`, as in the W3C's specifications
_CONSTRAINT = r"\[ ?(?:WFC|VC|NSC|wfc|vc): [^\]\n]*\]"
#: `FOLLOW(a) = { x, $ }`, which a student has worked out below the grammar
_SET_OF_A_RULE = r"^[ \t]*(?i:first|follow|predict|select|nullable)\w* ?\([^\n]{1,80}\) *(?:=|:(?!:?=)|⊇).*"
#: `M[S, a] = S -> a A`
_CELL_OF_A_TABLE = r"^[ \t]*(?:[MT]|(?i:table|action|goto)) ?\[[^\n,]{1,40},[^\n]{1,40}\] *=.*"
_LIKELY_HEAD = lazy_pattern(r"\n[ \t]*(?:<[^<>\n]+>|\w[\w -]{0,80}+)\s*(?::*=|-+>|→)|\n\w+\s*:\s")
_HAS_NO_OPENER = lazy_pattern(r"[A-Za-z0-9_ \t\n|:=*+,.]*+")
_CODE = lazy_pattern(rf"{_ESCAPED_STRING}|/\*.*?\*/|//[^\n]*|[{{}}]")
_CHEVRONS = lazy_pattern(rf"{_ESCAPED_STRING}|<<|>>")
#: From the star of a `(*)` inside a comment, as in `times (*) or plus *)`
_REST_OF_A_COMMENT = lazy_pattern(r"\*\)(?:\(\*\)|(?!\(\*|\*\)|::?=)(?s:.)){0,1000}+\*\)")
_NESTED_COMMENT = lazy_pattern(r"\(\*|\*\)")
#: Code for a generator: the prologue of Yacc, the lexer of Jison, a header in triple quotes
_PROLOGUE = r"""^%\{(?s:.*?)^%\}|^ ?%lex(?![\w-])(?s:.*?)^/lex|^@\w+[ \t]*(?P<triple>'''|\"\"\")(?s:.*?)(?P=triple)"""
#: `{print('+')}`, `{print '+'}`, `{ E.val = T.val }`, `{ depth++; }` or `{ $$ = $1 }`
SCHEME = (
    r"\{(?=(?P<verb>print|emit|output) [^{}|\s][^{}|\n]*\}"
    r"|[ \t]*(?:(?P<called>[A-Za-z_][\w.]*+)\((?![^(){}\n]*+\)[?*+])"
    r"|[\w']++\.\w++[ \t]*:?=|\w++(?:\+\+|--);|[^{}\n]{0,80}\$[$\d]))"
)
_ATTRIBUTE = r"""\{(?=(?:\s|//.*)*+[\w-]+\s*(?:\(\s*["'].*["']\s*\)\s*)?=)"""


def scan(text: str, notation: Notation) -> list[Region]:
    if notation.exact:
        return notation.exact.scan(text)
    return [] if _HAS_NO_OPENER.fullmatch(text) and not notation.bar_quotes else Scanner(text, notation).run()


@lru_cache(maxsize=64)
def _openers(notation: Notation) -> re.Pattern[str]:
    """Matches up to the start of the next region of any kind. The last group's name says which."""
    borrows, own_directive = notation.dialect.spelling.borrows, notation.dialect.spelling.directive
    own_line = r"//|--(?!>)|\#(?!x[0-9A-Fa-f]+\b)|![ \t!-]|!$|%[ \t]|```|~~~"
    if ";" in notation.trailing_comments or (notation.bare_symbols and not notation.terminator):
        own_line += "|;"
    trailing = {
        "//": "//",
        "#": r"""(?<![^\s;])\#(?!x[0-9A-Fa-f]+\b|(?<=[=|,] \#)['"])""",
        "--": r"(?<!\S)--(?=[ \w])|(?<=;\s)<--+\s",
        ";": r""";(?![ \t]*[<"'|])""" if borrows else ";",
    }
    directive = r"@@|@(?:terminals|pass)\b(?!\s*:)|<\?[A-Z]+\?>"
    if borrows:
        modifiers = "|".join(notation.dialect.spelling.modifiers) or "%%"
        directive += rf"|(?!{modifiers})%(?!empty|prec\b|x[0-9A-F]{{2}})[A-Za-z]{{2}}"
    if notation.angle_names:
        directive += r"""|(?:"[\w ]+"|\{[\w ]+\})[ \t]*="""
    strings = [_QUOTED_QUOTE, *[_ESCAPED_STRING] * notation.escapes, _RAW_STRING, _OTHER_STRING]
    string = "|".join([*strings, _QUOTED_LINE_END, *[BAR_STRING] * notation.bar_quotes])
    if notation.bare_symbols:
        # Here a quote may be a terminal itself, so a string holds no spaced bar.
        string = rf"""(?!["'`][^"'`\n]*\s\|\s)(?:{string})"""
    parts = {
        "own_line": rf"^[ \t]*(?P<comment_start>{own_line}).*",
        "template": _template_pattern(notation),
        "note": f"{_CONSTRAINT}|{_SET_OF_A_RULE}|{_CELL_OF_A_TABLE}" if borrows else "",
        "block": r"/\*|<!--" + r"|\(\*(?![|)])|\{-(?= \w[^\n{}]* -\})" * borrows,
        "trailing": "(?:{}).*".format("|".join(trailing[mark] for mark in notation.trailing_comments) or "(?!)"),
        "prologue": _PROLOGUE,
        "section": r"^%%",
        "directive": rf"^[ \t]*(?:{directive}).*",
        "own_directive": own_directive and f"^(?:{own_directive})",
        "prime": r"(?<=\w)['’]+" if notation.primes else "",
        "angle_name": r"<\w[\w -]*['’#/:][\w '’#/:-]*>" if notation.angle_names else "",
        "prose": r"!!.*" if notation.bare_symbols and notation.curly == "group" else "",
        "regex": "" if notation.primes else rf"(?:\b[rR]|\?|(?<=[=|,] )\#)(?:{_ESCAPED_STRING})|\?/.+?/\?",
        "string": string,
        "char_class": _class_pattern(notation),
        "long_regex": _LONG_REGEX if borrows else "",
        "slash": _SLASH_REGEX if borrows else "",
        "special": "" if notation.bare_symbols or not borrows else r"\(\?\s.*?\?\)|\?",
        "code": r"\{"
        if notation.curly == "action"
        else _ATTRIBUTE
        if notation.attributes
        else re.sub(r"\?P<\w+>", "?:", SCHEME) * notation.has_schemes,
        "chevrons": "<<" if notation.chevrons else "",
    }
    pattern = "|".join(f"(?P<{name}>{part})" for name, part in parts.items() if part)
    # Striding from one possible opener to the next is several times quicker than a search, which stops everywhere.
    stride = rf"""(?:{_BEFORE_PLAIN_LINE}|.)(?:[^{_OPENING_MARKS}\n]+(?<![rR](?=['"]))|{_BEFORE_PLAIN_LINE})*+|\n"""
    stride = r"(?s:.)" if notation.bar_quotes else stride
    return re.compile(rf"(?>{stride})*?(?:{pattern})", re.MULTILINE)


def _template_pattern(notation: Notation) -> str:
    """A rule with parameters, with the indented lines below it."""
    if not notation.templates:
        return ""
    names, operator = "|".join(map(re.escape, sorted(notation.templates))), re.escape(notation.operator)
    parameters = r"(?:\([^)\n]*\)|\[[^\]\n]*\]|<[^>\n]*>|\{[^}\n]*\}(?:\.-?\d+)?)"
    head = rf"\[(?:{names})(?: [^\]\n]*)?\]|<(?:{names})[ (][^>\n]*>|(?:{names}){parameters}"
    return rf"^ ?[?!]{{0,2}}(?:{head})\s*{operator}.*(?:\n[ \t]+(?!<[^>\n]*>\s*{operator})\S.*)*"


def _class_pattern(notation: Notation) -> str:
    if notation.square == "class":
        escaped = r"\[(?:[^\]\\\n]|\\.){1,1000}+\]|" if notation.escapes else ""
        return escaped + r"\[[^\]\n]{1,1000}+\]"
    if not notation.dialect.spelling.borrows or (notation.square == "literal" and "brackets" in notation.settled):
        return ""
    # Beside options, a class must show itself by a leading `^`, a range, an escape or repeated digits.
    # The hyphen of `[add-op]` is no range.
    mark = r"(?:a-[fz]|(?<![a-z])[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|\#x[0-9A-F]+|\\\w)"
    opening = rf"""\^|(?=\d\d+\][*+])| (?=\\[tnr])|[^\]\[\s"'<|()]{{0,2}}{mark}(?![a-z]{{2}})"""
    return rf"\[(?:{opening})(?:[^\]\\\n]|\\.){{0,1000}}+\]"


_PLAIN_ZONES = {
    "trailing": Zone.COMMENT,
    "prologue": Zone.DIRECTIVE,
    "template": Zone.DIRECTIVE,
    "note": Zone.COMMENT,
    "prose": Zone.SPECIAL,
    "long_regex": Zone.REGEX,
    "string": Zone.STRING,
    "char_class": Zone.CLASS,
}


class Scanner:
    def __init__(self, text: str, notation: Notation) -> None:
        self.text = text
        self.notation = notation
        self.regions: list[Region] = []
        self.sections = 0
        # Closers known to be missing from the rest of the text: searching again would be quadratic.
        self.missing: set[str] = set()
        #: Whether some search for a closer failed, or anything else depended on text that may be far away.
        self.looked_far = "%{" in text or "%%" in text or ("@" in text and bool(_META_STRING.search(text)))

    def run(self) -> list[Region]:
        search = _openers(self.notation).match
        position = 0
        while match := search(self.text, position):
            group = match.lastgroup or ""
            if group in ("prime", "angle_name"):
                position = match.end()
            elif region := self.region(group, match):
                self.regions.append(region)
                position = region.end
            else:
                position = match.start(group) + 1
        return self.regions

    def region(self, group: str, match: re.Match[str]) -> Region | None:
        start, end = match.span(group)
        if zone := _PLAIN_ZONES.get(group):
            return Region(zone, start, end)
        match group:
            case "own_line" if not self.is_bar(match.start("comment_start")):
                return Region(Zone.COMMENT, match.start("comment_start"), end)
            case "block":
                return self.block_comment(start, match[group])
            case "section":
                self.sections += 1
                return Region(Zone.DIRECTIVE, start, self.section_end(end))
            case "directive" | "own_directive":
                return self.directive(end - len(match[group].lstrip()), end)
            case "regex" if match[group][0] != "?" or self.notation.labels:
                return Region(Zone.REGEX, start, end)
            case "slash" if self.is_regex(start, end):
                return Region(Zone.REGEX, start, end)
            case "special" | "regex":
                return self.special(start, end if match[group][0] == "(" else None)
            case "code":
                return self.nested(Zone.ACTION, start, _CODE, "{", "}")
            case "chevrons":
                zone = Zone.CALL if self.notation.chevrons == "call" else Zone.ACTION
                return self.nested(zone, start, _CHEVRONS, "<<", ">>")
        return None

    def section_end(self, mark_end: int) -> int:
        """What follows the second `%%` is a program. A rule's own piece of text sees only that one."""
        is_last = self.sections > 1 or bool(re.match(r"\s*\w+\s*:", self.text))
        return len(self.text) if is_last and self.text.find("\n%%", mark_end) < 0 else mark_end

    def directive(self, start: int, end: int) -> Region:
        brace = self.text.find("{", start, end)
        if brace >= 0 and self.notation.curly == "action":
            block = self.nested(Zone.DIRECTIVE, brace, _CODE, "{", "}")
            end = max(end, block.end) if block else end
        return Region(Zone.DIRECTIVE, start, end)

    def block_comment(self, start: int, opener: str) -> Region | None:
        text, closer = self.text, COMMENT_CLOSERS[opener]
        inside = start + len(opener)
        close = -1 if closer in self.missing else text.find(closer, inside)
        if opener == "(*" and close > inside and text[close - 1] == "(":
            self.looked_far = True
            if rest := _REST_OF_A_COMMENT.match(text, close):
                return Region(Zone.COMMENT, start, rest.end())
        if close < 0:
            self.missing.add(closer)
        elif opener != "(*" or text.find(opener, inside, close) < 0:
            return Region(Zone.COMMENT, start, close + len(closer))
        elif whole := self.nested(Zone.COMMENT, start, _NESTED_COMMENT, "(*", "*)"):
            return whole
        elif not _LIKELY_HEAD.search(text, inside, close):
            return Region(Zone.COMMENT, start, close + len(closer))
        self.looked_far = True
        if self.notation.bare_symbols and not text[inside : inside + 2].strip().isalpha():
            return None
        head = _LIKELY_HEAD.search(text, inside)
        return Region(Zone.OPEN_COMMENT, start, head.start() if head else len(text))

    def nested(self, zone: Zone, start: int, marks: re.Pattern[str], opener: str, closer: str) -> Region | None:
        if opener in self.missing:
            return None
        depth = 0
        for mark in marks.finditer(self.text, start):
            depth += (mark[0] == opener) - (mark[0] == closer)
            if depth == 0:
                return Region(zone, start, mark.end())
        self.looked_far = True
        if depth > 8:
            self.missing.add(opener)
        return None

    def previous_character(self, offset: int) -> str:
        """The last character before the offset that is not a space or in a comment."""
        index = len(self.regions) - 1
        while offset > 0:
            if index >= 0 and self.regions[index].end == offset and self.regions[index].zone is Zone.COMMENT:
                offset = self.regions[index].start
                index -= 1
            elif self.text[offset - 1].isspace():
                offset -= 1
            else:
                return self.text[offset - 1]
        return ""

    def is_bar(self, offset: int) -> bool:
        """Whether a mark that can open a comment stands inside a rule, in a notation where it is a bar."""
        is_other_bar = self.text[offset] == self.notation.dialect.spelling.other_bar
        return is_other_bar and self.previous_character(offset) not in ("", ";", "|")

    def is_regex(self, start: int, end: int) -> bool:
        """Tell `/[a-z]+/` from the slashes of `a / b / c` and `(/ a /)`."""
        if self.notation.bare_symbols:
            padded = self.text[max(start - 1, 0) : end + 1].ljust(end - start + 2)
            opens_a_body = self.text.endswith((":= ", "-> "), 0, start)
            return bool(_PLAINLY_A_REGEX.fullmatch(padded) or (opens_a_body and _SOLID_LINE.match(self.text, start)))
        if self.text[start + 1] not in " \t)":
            return start == 0 or not self.text[start - 1].isalnum()
        return self.previous_character(start) in tuple("=:|") and self.text[end - 2] != " "

    def special(self, start: int, end: int | None) -> Region | None:
        """`? words ?` opens where an operand should start; after an operand, `?` is an option."""
        text = self.text
        if end is None:
            previous = self.previous_character(start)
            in_operand_position = previous in tuple("=:|,([{-→") or text.endswith("-> ", 0, start)
            in_operand_position |= previous == "*" and bool(_COUNT_BEFORE.search(text, max(start - 20, 0), start))
            if not in_operand_position and not _SPACED_WORDS.match(text, start - 1):
                return None
            if text.endswith(":", 0, start) and _ITEM_BEFORE_COLON.search(text, max(start - _LONGEST_ITEM, 0), start):
                return None
            if start and text[start - 1] == "\n" and text[start + 1 : start + 2].isalpha():
                return None
            padded = _PADDED_SPECIAL.match(text, start)
            close = padded.end() - 1 if padded else text.find("?", start + 1)
            if close < 0 or _LIKELY_HEAD.search(text, start, close):
                self.looked_far = True
                return None
            end = close + 1
        return Region(Zone.SPECIAL, start, end)


#: The `4 *` of `4 * ? digit ?`
_COUNT_BEFORE = lazy_pattern(r"[\s,=(\[{|]\d+\s*\*\s*\Z")
#: What stands before the `?` of `(a b):?` or `= item:?`. A name that opens its line is a head.
_ITEM_BEFORE_COLON = lazy_pattern(r"""(?:[)\]"']|[^\s;.][ \t]+<?[\w-]++>?|[(|][\w-]++):\Z""")
_LONGEST_ITEM = 80
#: `? (-?\d+)? ?`, in which a mark with no space before it is part of the text
_PADDED_SPECIAL = lazy_pattern(r"\? (?:[^?\n]|(?<! )\?(?![ \t]*(?:[;,|]|$))){1,400}+(?<= )\?")
#: ` ? any other character ?`, ` ? . ?`, or ` ? ANY ? '"'` between quotes
_SPACED_WORDS = lazy_pattern(
    r""" \? [^\W\d]+(?: [^\W\d]+){2,} \?| \? \.[*+]? \?|(?<=["']) \? [\w ]{1,80} \? (?:'"'|"'")"""
)
