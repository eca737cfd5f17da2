"""Turns one rule's body, in any notation, into the common vocabulary of tokens."""

import re

from grammar_ls.runtime.characters import ANY_CHARACTER
from grammar_ls.syntax.characters import character, class_ranges, has_unknown_property, string_value
from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.cutting.heads import ANGLE_NAME, LETTER, name_of
from grammar_ls.syntax.features.exact import end_of_block
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.reading.resolution import EMPTY_WORDS
from grammar_ls.syntax.reading.words import split_word
from grammar_ls.syntax.skeleton import MASKED, STRING, Region, Zone
from grammar_ls.syntax.tokens import OPERAND_ENDS, Bounds, Kind, Token, atom_token
from grammar_ls.syntax.tree import CharSet, Empty, Literal, Name, Node, Opaque, any_case
from grammar_ls.work.lazy_pattern import lazy_pattern

# A plain word is one that nothing after it can extend.
_NEXT = lazy_pattern(
    r"[\s\u200b\ufeff]*+(?:(?P<plain>[A-Za-z_][A-Za-z0-9_]*+(?![^\s|,;)\]}?*+]|(?<=U)\+))"
    rf"|(?P<word>\$?\w{LETTER}*+(?:\$\w+)*+(?:[-.]{LETTER}+){{0,40}}+)|(?P<bar>\|)|(?P<other>.))"
)
_ANGLE_NAME = lazy_pattern(ANGLE_NAME)
_PLAIN_NAME = lazy_pattern(rf"(?:{LETTER}++|[ '#/:.+*$&-])*+")
_ANGLE_PROSE = lazy_pattern(r"<\([^\n]{1,400}?\)>|<(?!<)(?:[^<>|]|<[^<>|]*>){1,400}+>")
#: `<+>` or `<>=>`, where all tokens stand in angle brackets
_ANGLED_MARK = lazy_pattern(r"<[^\w\s]{1,3}>(?!\S)")
_PRIMES = lazy_pattern(r"['′’]+")
#: Marks that are all of an alternative are one operator, whichever they are.
_BARE_SYMBOL = lazy_pattern(
    r"(?<=\| )[-<>=*+?]{2,3}(?= \||[ \t]*(?:\n|\Z))|"
    r">>>=?|<<=|>>=|[<>=!]==?|::?=|[-+*/%&^]=|&&|\+\+|--|[-=]>|<>|<<(?!\w[\w -]*>)|>>|\*\*|//|\\[^\s<|]|."
)
#: `\<=`, where the backslash keeps an angle bracket from opening a name
_ESCAPED_ANGLE = lazy_pattern(r"\\([<>]+=?)(?!\S)")
_HASH_WORD = lazy_pattern(r"#[a-z]+\b")
#: `U+0020`
_UNICODE_NAME = lazy_pattern(r"U\+([0-9A-Fa-f]{4,6})\b")
#: The `("[a-z]+")` of `RE("[a-z]+")`, or the `(COMMA)` of `Separator(COMMA)`
_STRING_ARGUMENT = lazy_pattern(
    rf"\([{MASKED}]+\)|(?<=(?i:regex))\{{[{MASKED}]+\}}|(?<=[a-z]{{3}})\((?P<token>[A-Z][A-Z_]+)\)(?![?*+])"
)
_NUMBERED = lazy_pattern(r"([a-zα-ω]+)_?[\d₀-₉]")
_FIRST_WORD = lazy_pattern(r"[\[<]([\w-]+)(?: |\((?=<)|\])")
_CODE_POINT = lazy_pattern(r"#x([0-9A-Fa-f]+)")
#: `3 * digit`
_LEADING_COUNT = lazy_pattern(rf"(\d{{1,9}})\s*\*(?=\s*[\w{MASKED}(\[{{<])")
_BRACED_COUNT = lazy_pattern(r"\{ *(?=,? *\d)(\d{0,9}) *(,|(?<= )(?=\d)|) *(\d{0,9}) *\}")
_LABEL = lazy_pattern(r"(?:\w+(?:\[[\w*]+\])?|@)?\+?(?::\*?|=)|~|&&|>>?|@|->|\^")
_ALIAS = lazy_pattern(rf"(?:=|->)\s*(?:\w+|{STRING}+)|(?<=\S): \w+(?=\))")
_LAST_ALIAS = lazy_pattern(r"->[ \t]*\w+(?=[ \t]*(?:\n|\Z))")
_ANNOTATION = lazy_pattern(
    rf"%(?:prec|dprec|merge)(?:\.\w+)?\s*(?:-?\w+|{STRING}+)?|\\L[LA]:[^\\\n]*\\|-> *(?:skip\b|channel\(\w+\))"
)
_EMPTY_COMMAND = lazy_pattern(r"%empty|(\$?)\\(?:(?:var)?epsilon|lambda)\b\1")
_HALF_NAME = lazy_pattern(r"<([\w-]++)(?![>'′’])")
_USUAL_RANGE = "a{0}[b-z]|A{0}[B-Z]|[01]{0}[2-9]"
#: `a-zA-Z_`, which has lost its brackets
_BARE_CLASS = lazy_pattern(rf"_?(?:{_USUAL_RANGE.format('-')})(?:{_USUAL_RANGE.format('-')}|_)+(?![\w-])")
_RANGES = rf"(?:_?(?:{_USUAL_RANGE.format('-')})_?)++"
#: `'0..9'`, `'[a-z_]'`, `'A-Za-z'` and `'a-z|A-Z'`
_QUOTED_CLASS = lazy_pattern(rf"{_USUAL_RANGE.format('[.]{2,3}')}|\[{_RANGES}\]|{_RANGES}(?:\|{_RANGES})*")
#: `'[[:alpha:]]'` and `'/[0-9]+/'`
_QUOTED_PATTERN = lazy_pattern(r"\[\^?\w*\[:[a-z]+:\].*\]|/(?=.*\[).+\][^/]*/")
#: `\t` or `\{`, with no quotes
_BARE_ESCAPE = lazy_pattern(r"\\(?:[a-z](?!\w)|[^\w\s])")
#: The `i` of `"select"i`
_ANY_CASE = lazy_pattern(r"i(?![^\s|,;)\]}?*+])")
_INDENT = lazy_pattern(r"\n[ \t]*\Z")
_BRACKET = lazy_pattern(r"[][(){}<>]")
_DOTS = lazy_pattern(r"\.{2,4}|…")

_POSTFIX: dict[str, Bounds] = {"?": (0, 1), "*": (0, None), "+": (1, None)}


class Lexer:
    def __init__(self, text: str, bones: str, regions: list[Region], notation: Notation, is_defined: IsDefined) -> None:
        self.text = text
        self.bones = bones
        self.regions = {region.start: region for region in regions}
        self.notation = notation
        self.is_defined = is_defined
        self.tokens: list[Token] = []
        self.limit = 0

    def run(self, start: int, end: int) -> list[Token]:
        self.limit = end
        position, notation, atom = start, self.notation, Kind.ATOM
        has_subscripts = notation.bare_symbols and not notation.angle_names
        reads_plainly = not (notation.labels or notation.spaced_names or notation.glued or has_subscripts)
        has_own_tokens = bool(notation.dialect.spelling.tokens)
        while match := _NEXT.match(self.bones, position, end):
            group = match.lastgroup or ""
            position = match.start(group)
            if has_own_tokens and (after := self.own_token(position)):
                position = after
            elif group == "plain" and reads_plainly:
                end_of_name, name = match.end(), match[group]
                self.tokens.append(Token(atom, position, end_of_name, name, Name(position, end_of_name, name)))
                position = end_of_name
            elif group in ("plain", "word"):
                position = self.word(position, match.end())
            elif group == "bar":
                position = self.bar(position)
            elif region := self.regions.get(position):
                position = self.region(region)
            elif self.repeats_operator(position, start):
                position = self.add(Kind.BAR, position, position + len(notation.operator))
            elif self.notation.bare_symbols:
                position = self.common_symbol(position) or self.bare_symbol(position)
            else:
                position = self.tool_symbol(position) or self.common_symbol(position) or self.symbol(position)
        return self.tokens

    # Each method below adds tokens and returns the offset after them, or 0 if it does not apply.

    def add(self, kind: Kind, start: int, end: int, bounds: Bounds | None = None) -> int:
        self.tokens.append(Token(kind, start, end, self.text[start:end], None, bounds))
        return end

    def atom(self, node: Node) -> int:
        self.tokens.append(atom_token(node, self.text))
        return node.end

    def opaque(self, start: int, end: int) -> int:
        return self.atom(Opaque(start, end, " ".join(self.text[start:end].split())))

    def match(self, pattern: re.Pattern[str], position: int) -> re.Match[str] | None:
        return pattern.match(self.bones, position, self.limit)

    @property
    def is_hand_written(self) -> bool:
        return not (self.notation.is_strict or self.notation.exact or self.notation.dialect.is_recognised)

    def after_operand(self) -> bool:
        return bool(self.tokens) and self.tokens[-1].kind in OPERAND_ENDS

    def repeats_operator(self, position: int, body_start: int) -> bool:
        """Whether the rule's operator opens this line, in place of a bar. A lone `:` or `=` may only continue it."""
        operator = self.notation.operator
        if not self.bones.startswith(operator + " ", position) and not self.bones.startswith(operator + "\t", position):
            return False
        if self.notation.is_strict or not self.notation.dialect.spelling.borrows:
            return False
        opening = [position, *[body_start - 1] * (operator in (":", "="))]
        return all(_INDENT.search(self.bones, max(offset - 200, 0), offset) for offset in opening)

    def bar(self, start: int) -> int:
        if self.notation.bare_symbols and self.bones[start - 1 : start + 3].rstrip() == " ||":
            return self.atom(Literal(start, start + 2, "||"))
        return self.add(Kind.BAR, start, start + 1)

    def word(self, start: int, end: int) -> int:
        notation = self.notation
        if notation.exact:
            return self.atom(Name(start, end, self.text[start:end]))
        if notation.labels and (label := self.match(_LABEL, start)):
            return self.add(Kind.ANNOTATION, start, label.end())
        if whole := self.whole_word(start, end):
            return whole
        if self.bones[start].isdigit() and (counted := self.count(start)):
            return counted
        if (notation.primes or notation.bare_symbols) and (primes := self.match(_PRIMES, end)):
            end = primes.end()
        if subscript := self.subscript(start, end):
            self.atom(Name(start, subscript, self.bones[start:subscript]))
            return self.add(Kind.ANNOTATION, subscript, end)
        for part in split_word(self.bones, start, end, self.limit, notation, self.is_defined):
            end = self.atom(part) if isinstance(part, Node) else self.add(Kind.MINUS, part, part + 1)
        return end

    def subscript(self, start: int, end: int) -> int:
        """Where the number of `t1` starts, if `t` is a rule: papers tell two uses of one rule apart so."""
        if not self.notation.bare_symbols or self.notation.angle_names or self.notation.glued:
            return 0
        numbered = _NUMBERED.fullmatch(self.bones, start, end)
        return numbered.end(1) if numbered and not self.is_defined(numbered[0]) and self.is_defined(numbered[1]) else 0

    def whole_word(self, start: int, end: int) -> int:
        """A terminal that starts with a word, and goes on with marks that are no operators."""
        word = self.bones[start:end]
        if word == "U" and (code := self.match(_UNICODE_NAME, start)):
            return self.atom(Literal(start, code.end(), character(int(code[1], 16))))
        if (ranges := self.match(_BARE_CLASS, start)) and not self.is_defined(ranges[0]):
            return self.atom(CharSet(start, ranges.end(), ranges[0], class_ranges(f"[{ranges[0]}]", escapes=False)))
        if word in self.notation.templates and self.bones[end : end + 1] in ("(", "<", "{", "["):
            return self.application(start, end)
        call = self.match(_STRING_ARGUMENT, end)
        if call and call["token"] and (self.is_defined(call["token"]) or not word[0].isupper()):
            return 0
        return self.opaque(start, call.end()) if call and not self.is_defined(word) else 0

    def application(self, start: int, opening: int) -> int:
        """A use of a rule with parameters, up to the bracket that closes the one at `opening`."""
        end = end_of_block(self.bones[: self.limit], opening, _BRACKET)
        return end and self.opaque(start, end)

    def count(self, start: int) -> int:
        if not self.notation.bare_symbols and (count := self.match(_LEADING_COUNT, start)):
            return self.add(Kind.PREFIX, start, count.end(), (int(count[1]), int(count[1])))
        return 0

    def own_token(self, start: int) -> int:
        if (region := self.regions.get(start)) and region.zone is Zone.SPECIAL:
            return 0
        for pattern, read in self.notation.dialect.spelling.tokens:
            if match := pattern.match(self.text, start, self.limit):
                self.tokens.append(read(match))
                return match.end()
        return 0

    def region(self, region: Region) -> int:
        zone, start, end = region
        written = self.text[start:end]
        if zone is Zone.STRING:
            value = string_value(written, self.notation.escapes)
            if written[0] == '"' and (name := dict(self.notation.token_aliases).get(value)):
                return self.atom(Name(start, end, name))
            if value.startswith("regexp:") and not self.notation.exact:
                return self.opaque(start, end)
            if value[:1] in "[aA01/" and (after := self.quoted_class(start, end, value)):
                return after
            if self.is_hand_written and self.match(_ANY_CASE, end) and not self.is_defined("i"):
                return self.atom(any_case(start, end + 1, value))
            return self.atom(Literal(start, end, value) if value else Empty(start, end))
        if zone is Zone.CLASS:
            if self.notation.square != "class" and self.is_defined(written[1:-1]):
                self.add(Kind.OPEN, start, start + 1, (0, 1))
                self.atom(Name(start + 1, end - 1, written[1:-1]))
                return self.add(Kind.CLOSE, end - 1, end)
            if "{" in written and has_unknown_property(written):
                return self.opaque(start, end)
            return self.atom(CharSet(start, end, written, class_ranges(written, self.notation.escapes)))
        if zone is Zone.REGEX and (flags := re.match(r"[imslux]+\b", self.bones[end : end + 7])):
            end += flags.end()
        return self.atom(Opaque(start, end, self.text[start:end])) if zone is Zone.REGEX else self.opaque(start, end)

    def quoted_class(self, start: int, end: int, value: str) -> int:
        if not self.is_hand_written:
            return 0
        if _QUOTED_CLASS.fullmatch(value):
            ranges = class_ranges(f"[{re.sub('[.]+', '-', value.strip('[]').replace('|', ''))}]", escapes=False)
            return self.atom(CharSet(start, end, self.text[start:end], ranges))
        return self.opaque(start, end) if _QUOTED_PATTERN.fullmatch(value) else 0

    def common_symbol(self, start: int) -> int:
        """What means the same whether or not terminals are quoted."""
        mark = self.bones[start]
        if mark in "[<" and (word := self.match(_FIRST_WORD, start)) and word[1] in self.notation.templates:
            return self.application(start, start)
        if mark == "<":
            return self.angle(start)
        if mark in ".…" and (dots := self.match(_DOTS, start)):
            return self.add(Kind.DOTS, start, dots.end())
        if mark == "#" and (code := self.match(_CODE_POINT, start)):
            return self.atom(Literal(start, code.end(), character(int(code[1], 16))))
        if mark in "%\\$" and (empty := self.match(_EMPTY_COMMAND, start)):
            return self.atom(Empty(start, empty.end()))
        is_empty = mark in "∊∈" or (mark in "€^" and mark in self.notation.empty_letters)
        return self.atom(Empty(start, start + 1)) if is_empty else 0

    def angle(self, start: int) -> int:
        notation = self.notation
        if notation.angle_tokens and (mark := self.match(_ANGLED_MARK, start)):
            return self.opaque(start, mark.end())
        if match := self.match(_ANGLE_NAME, start):
            name = name_of(match[0])
            is_padded = " " in (match[0][1], match[0][-2])
            is_plain = _PLAIN_NAME.fullmatch(name) is not None and not is_padded
            if is_plain and notation.angle_tokens and name.lower() not in EMPTY_WORDS:
                return self.atom(Opaque(start, match.end(), name))
            is_borrowed = " " not in name and notation.dialect.spelling.borrows
            if (is_plain and (notation.angle_names or is_borrowed)) or self.is_defined(name):
                return self.atom(Name(start, match.end(), name, angled=True))
            if notation.bare_symbols:
                return 0 if is_padded else self.opaque(start, match.end())
        prose = None if notation.bare_symbols else self.match(_ANGLE_PROSE, start)
        if prose and not (notation.angle_names and re.match(rf"<[\w-]+\s+[<{STRING}(\[{{]", prose[0])):
            return self.opaque(start, prose.end())
        return 0

    def bare_symbol(self, start: int) -> int:
        """Brackets and operators are only candidates here: `resolve` turns those that are text into atoms."""
        notation, mark = self.notation, self.bones[start]
        if mark in "()[]{}" and not self.is_text(mark):
            return self.bracket(start, mark)
        is_attached = self.after_operand() and self.tokens[-1].end == start
        can_repeat = is_attached and (notation.postfix or type(self.tokens[-1].node) is CharSet)
        if mark in _POSTFIX and can_repeat and not re.match(r"[\w(<]", self.bones[start + 1 : start + 2]):
            return self.add(Kind.POSTFIX, start, start + 1, _POSTFIX[mark])
        if notation.aliases and (alias := self.match(_LAST_ALIAS, start)):
            return self.add(Kind.ANNOTATION, start, alias.end())
        if mark == "/" and notation.slash_bars:
            return self.add(Kind.BAR, start, start + 1)
        if notation.angle_names and self.is_half_a_name(start, is_attached):
            return self.add(Kind.ERROR, start, start + 1)
        if mark == '"' and self.bones[start - 1].isspace() and self.bones[start + 1 : start + 2].isalnum():
            return self.add(Kind.ERROR, start, start + 1)
        if escaped := self.match(_ESCAPED_ANGLE, start):
            return self.atom(Literal(start, escaped.end(), escaped[1]))
        symbol = (not notation.glued and self.match(_HASH_WORD, start)) or self.match(_BARE_SYMBOL, start)
        end = symbol.end() if symbol else start + 1
        return self.atom(Literal(start, end, self.text[start:end]))

    def is_half_a_name(self, start: int, is_attached: bool) -> bool:
        """Whether this is the only angle bracket on the name of a rule. Any other is a terminal."""
        if name := self.match(_HALF_NAME, start):
            return not is_attached and self.is_defined(name[1])
        if self.bones[start] != ">" or not is_attached or self.bones[start + 1 : start + 2].strip():
            return False
        word = self.tokens[-1]
        return word.text[0] != "<" and self.bones[word.start - 1] in " \t\n|" and self.is_defined(word.text)

    def is_text(self, bracket: str) -> bool:
        notation = self.notation
        meaning = notation.round if bracket in "()" else notation.square if bracket in "[]" else notation.curly
        return meaning == "literal"

    def bracket(self, start: int, mark: str) -> int:
        if mark[-1] in ")]}":
            return self.add(Kind.CLOSE, start, start + len(mark))
        square = "group" if self.notation.square == "group" else "option"
        meaning = {"(:": "repeat", "(/": "option", "[": square, "{": self.notation.curly}.get(mark, "group")
        return self.add(Kind.OPEN, start, start + len(mark), {"option": (0, 1), "repeat": (0, None)}.get(meaning))

    def tool_symbol(self, start: int) -> int:
        notation, mark = self.notation, self.bones[start]
        if mark in "()[]{}," or not notation.dialect.spelling.borrows:
            return 0
        for pattern, applies in ((_ANNOTATION, True), (_ALIAS, notation.aliases), (_LABEL, notation.labels)):
            if applies and (match := self.match(pattern, start)):
                return self.add(Kind.ANNOTATION, start, match.end())
        is_join = mark in ".%" and notation.ordered_choice and self.after_operand()
        is_attached = is_join and (self.tokens[-1].end == start or self.bones.startswith("%{", start))
        if is_attached and self.bones[start + 1 : start + 2].strip():
            return self.add(Kind.JOIN, start, start + 1)
        return 0

    def can_be_a_bar(self, start: int) -> bool:
        """Where items need no comma, `a !b` is a lookahead."""
        is_prefix = self.bones[start - 1].isspace() and not self.bones[start + 1 : start + 2].isspace()
        return self.after_operand() and (self.notation.commas or not is_prefix)

    def symbol(self, start: int) -> int:
        mark, pair = self.bones[start], self.bones[start : min(start + 2, self.limit)]
        after_operand = self.after_operand()
        if mark in "()[]{}" and self.is_text(mark):
            return self.atom(Literal(start, start + 1, mark))
        if self.notation.commas and pair in ("(/", "/)", "(:", ":)"):
            return self.bracket(start, pair)
        if mark == "{" and after_operand and (count := self.match(_BRACED_COUNT, start)):
            least = int(count[1] or 0)
            most = int(count[3]) if count[3] else None if count[2] else least
            return self.add(Kind.POSTFIX, start, count.end(), (least, most))
        if mark in "()[]{}":
            return self.bracket(start, mark)
        if mark == "+" and self.notation.plus_joins:
            return self.add(Kind.COMMA, start, start + 1)
        if mark in _POSTFIX:
            return self.add(Kind.POSTFIX, start, start + 1, _POSTFIX[mark])
        if pair in (":?", ":*", ":+") and after_operand and self.tokens[-1].end == start:
            return self.add(Kind.POSTFIX, start, start + 2, _POSTFIX[pair[1]])
        if mark == "/" or (mark == self.notation.dialect.spelling.other_bar and self.can_be_a_bar(start)):
            return self.add(Kind.BAR, start, start + 1)
        if mark == ".":
            return self.atom(CharSet(start, start + 1, ".", ANY_CHARACTER))
        if mark == "$":
            return self.opaque(start, start + 1)
        if mark == "," and not self.notation.commas and self.tokens and self.tokens[-1].kind is Kind.OPEN:
            return self.atom(Literal(start, start + 1, mark))
        if mark == "\\" and pair[1:] in tuple(".+*?^$") and self.notation.square == "class":
            return self.atom(Literal(start, start + 2, pair[1]))
        if mark == "\\" and self.is_hand_written and self.match(_BARE_ESCAPE, start):
            return self.opaque(start, start + 2)
        if pair == "\\ " and after_operand:
            return self.add(Kind.MINUS, start, start + 1)
        kinds = {",": Kind.COMMA} | dict.fromkeys("-–−", Kind.MINUS) | dict.fromkeys("&!~^", Kind.PREFIX)
        return self.add(kinds.get(mark, Kind.ERROR), start, start + 1)
