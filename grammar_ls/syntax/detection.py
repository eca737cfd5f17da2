"""Works out a file's notation, one feature at a time, from evidence in its text."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from grammar_ls.syntax import bare
from grammar_ls.syntax.heads import ANGLE_NAME, MODIFIERS, WORD, head_pattern, name_of
from grammar_ls.syntax.notation import ARROWS, PRESETS, Notation
from grammar_ls.syntax.regions import Region, Zone, scan, skeleton

#: A file up to this size is all evidence. In a longer one, each edit of the sample would cost too much.
_LONGEST_READ_WHOLE = 64_000
_SAMPLE_SIZE = 16_000
# Comments that have their lines to themselves are no evidence, so that typing in one costs no new detection.
_LONE_COMMENT = re.compile(
    r"\n[ \t]*+(?:(//|\# ).*|/\*(?:[^*/\n]++|/(?!\*)|\n(?!\S+ *::=)|\*(?!/)){0,9999}+\*/"
    r"|\(\*\s(?:[^*(]++|\*(?!\))|\((?!\*)){0,9999}+\*\))"
)
_FIRST_PARAGRAPH = re.compile(r"\s*+.*(?:\n(?![ \t]*\n).*)*+")
_PRIMED_HEAD = re.compile(r"\n[ \t]*+(?:\d+[.)] *)?\w++['’]+[ \t]*(?::*=|-+>|[→⟶⇒:])")
_ANGLE_HEAD = re.compile(r"\n[ \t]*+<\w[^<>\n]*>\s*(?::*=|-+>|[→⟶⇒])")


@dataclass
class _Survey:
    """A first reading, under a notation that assumes little."""

    text: str
    bones: str
    regions: list[Region]
    operator: str
    #: Names as written, and the skeleton of what follows each operator.
    names: list[str]
    bodies: list[str]

    @cached_property
    def paragraphs(self) -> list[str]:
        """Only a body's first paragraph is surely not prose."""
        return [match[0] for body in self.bodies if (match := _FIRST_PARAGRAPH.match(body))]

    @cached_property
    def terminator(self) -> str:
        return _terminator(self.bodies, 0.5)

    @cached_property
    def code(self) -> str:
        return "\n".join(body.rstrip().removesuffix(self.terminator) for body in self.paragraphs)

    def texts(self, zone: Zone) -> list[str]:
        return [self.text[start:end] for kind, start, end in self.regions if kind is zone]


class Detection:
    """`text` has line feeds only. A preset other than `auto` fixes its features whatever the evidence."""

    def __init__(self, text: str, suffix: str, preset: str, earlier: "Detection | None") -> None:
        self._evidence = (_sample(text), _uses_escapes(text), suffix, preset, "<?TOKENS?>" in text)
        self.is_as_before: bool = earlier is not None and earlier._evidence == self._evidence
        self._found: tuple[Notation, bare.Words] = (
            earlier._found if earlier and self.is_as_before else _detect(*self._evidence)
        )
        #: All that is needed to find the rules.
        self.notation = self._found[0]

    def knowing(self, names: Collection[str]) -> Notation:
        """The whole notation, once the names of all the rules are known."""
        notation = self.notation
        has_bare_words = notation.bare_words or self._found[1].are_keywords(names, notation.angle_names)
        return replace(notation, bare_words=has_bare_words, hyphenated_names="-" in "".join(names))


def _emptied(comment: re.Match[str]) -> str:
    return "\n" + (comment[1] or ("/**/" if comment[0][-1] == "/" else "(* *)"))


def _sample(text: str) -> str:
    """All of a short file, or a start with enough rules in it to show the notation."""
    size = 2 * _SAMPLE_SIZE
    while True:
        start = text if len(text) <= max(size, _LONGEST_READ_WHOLE) else text[:size]
        sample = _LONE_COMMENT.sub(_emptied, "\n" + start)
        if start is text:
            return sample
        # Cutting after the comments are gone keeps the end still while one of them grows.
        sample = sample[: sample.rfind("\n", 0, size // 2) + 1]
        if max(map(sample.count, ("=", ":", "->", "→"))) >= 100:
            return sample
        size *= 2


def _detect(text: str, escapes: bool, suffix: str, preset: str, has_token_section: bool) -> tuple[Notation, bare.Words]:
    notation = Notation(
        primes=bool(_PRIMED_HEAD.search(text)), angle_names=bool(_ANGLE_HEAD.search(text)), escapes=escapes
    )
    survey = _survey(text, notation)
    if preset == "auto":
        preset = _tool(survey, suffix)
    fixed = PRESETS.get(preset, {})
    if preset:
        notation = replace(notation, name=preset, **fixed)
        survey = _survey(text, notation)
    elif _has_semicolon_comments(survey):
        survey = _survey(text, replace(notation, trailing_comments=(*notation.trailing_comments, ";")))
    notation = replace(notation, **(_features(survey, fixed) | fixed))
    if not preset:
        notation = replace(notation, name="w3c" if has_token_section else _family(notation, survey))
    return notation, bare.words_in(survey.code, survey.texts(Zone.STRING), notation.angle_names)


def _survey(text: str, notation: Notation) -> _Survey:
    regions = scan(text, notation)
    bones = skeleton(text, regions)
    matches = list(head_pattern(";" * (";" in bones), True).finditer(bones))
    votes: Counter[str] = Counter()
    for match in matches:
        # Labels are indented and prose has several words, so those count for less.
        doubtful = match["operator"] in ":=" and (match.start() < match.start("all") or " " in match["name"])
        votes[match["operator"]] += 1 if doubtful else 4 if match["operator"] in "::" else 6
    operator = max(votes, key=votes.__getitem__, default="::=")
    operator = "=" if operator == "=/" else operator
    matches = [match for match in matches if match["operator"] in (operator, "::=")]
    ends = [*(match.start() for match in matches[1:]), len(bones)]
    bodies = [bones[match.end() : end] for match, end in zip(matches, ends, strict=False)]
    return _Survey(text, bones, regions, operator, [match["name"] for match in matches], bodies)


def _uses_escapes(text: str) -> bool:
    """Read the lines with a backslash before a quote both ways, and count the quotes left over."""
    escaped = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|\[\^?[^\]\s]*\]""")
    raw = re.compile(r""""[^"]*"|'[^']*'|\[\^?[^\]\s]*\]""")
    if "\\'" not in text and '\\"' not in text:
        return True
    starts = {text.rfind("\n", 0, match.start()) + 1 for match in islice(re.finditer(r"\\[\"']", text), 2000)}
    lines = [text[start : start + 2000].partition("\n")[0] for start in starts]
    score = sum(_leftovers(raw.sub("", line)) - _leftovers(escaped.sub("", line)) for line in lines)
    return score > 0 or (score == 0 and not re.search(r"""(?<![^\s(])(["'])\\\1\s""", "\n".join(lines) + "\n"))


def _leftovers(line: str) -> int:
    return sum(map(line.count, "\"'\\"))


def _tool(survey: _Survey, suffix: str) -> str:
    """The tool that the file is written for, if it shows one's marks."""
    text, bones, operator = survey.text, survey.bones, survey.operator
    directives = "\n".join(survey.texts(Zone.DIRECTIVE))

    def shows(pattern: str, where: str = bones) -> bool:
        return re.search(pattern, where, re.MULTILINE) is not None

    if suffix in (".abnf", ".gbnf", ".lark") and operator == {".abnf": "=", ".gbnf": "::=", ".lark": ":"}[suffix]:
        return suffix[1:]
    if shows(r"^@@\w", directives) or (operator == "=" and shows(r"\s@\+?:[\w(\x01]|\s\$\s*;")):
        return "tatsu"
    if operator == "::=":
        if shows(rf"\{{\s*\w+(?:\(\x01+\))?\s*=|^{MODIFIERS} \w+ ::=") and "<" not in "".join(survey.names[:1]):
            return "grammarkit"
        has_root = "root" in survey.names and not survey.terminator
        if has_root and not any(string[0] == "'" and '"' not in string for string in survey.texts(Zone.STRING)):
            return "gbnf"
    if operator == "=" and "|" not in re.sub(";.*", "", bones):
        marks = r"%[xdb][0-9A-Fa-f]|=/|[\s(=]\d*\*\d*[A-Za-z(\x01]|\s/\s"
        if shows(marks, re.sub(";.*", "", bones)):
            is_terminated = sum(body.rstrip().endswith(";") for body in survey.bodies) * 2 > len(survey.bodies)
            if not is_terminated and not shows(r"\w [+-] \w", re.sub(";.*", "", bones)):
                return "abnf"
    if shows(r"^%(?:extras|conflicts|axiom|supertypes)\b", directives) or shows(r"^rules:\s*$"):
        return "tree-sitter"
    if operator not in (":", ":="):
        return ""
    if shows(r"^%(?:import|ignore|declare)\b", directives) or shows(r"^\?\w+\s*:|^[^\x01\n]*+\x01.*\s-> *\w+ *$"):
        return "lark"
    if shows(r"^%skip\b", directives) or shows(r"^@?\w+\$\s*:"):
        return "unicc"
    if shows(r"^%(?:%|token|left|right|nonassoc|union|type)", directives) or shows(r"\{[^{}\n]*\$[$\d]"):
        return "yacc"
    if shows(r"^!\w+\s*:|<<.{0,300}(?:\$\d|nil|import)|^<<\s", text):
        return "gocc"
    if shows(r"^\w+\[[\w*]+\].*:|\s[&!][\w\x01(]|\s\w+=[\w\x01(]") and "\x01" in bones:
        return "pegen"
    return "lark" if "start" in survey.names and any(map(str.isupper, survey.names)) and ";" not in bones else ""


def _has_semicolon_comments(survey: _Survey) -> bool:
    return ";" in survey.bones and not survey.terminator and "\x01" in survey.bones


def _terminator(bodies: list[str], share: float) -> str:
    """The mark that this share of the rules end in. Prose or a closing brace may follow it."""
    for mark, pattern in (
        (";", r";\s*(?:\Z|\}\s*\Z)|;[ \t]*\n\s*\n(?!\s*\|)"),
        (".", r"(?<!\.)\.\s*(?:\}\s*)?\Z"),
    ):
        search = re.compile(pattern).search
        ended = sum(1 for body in bodies if mark in body and search(body))
        if ended and ended >= share * len(bodies):
            return mark
    return ""


def _features(survey: _Survey, fixed: dict[str, Any]) -> dict[str, Any]:
    names = {name_of(name) for name in survey.names}
    angled = sum(name[0] == "<" for name in survey.names) * 2 > len(survey.names)
    terminator, bodies, code = survey.terminator, survey.paragraphs, survey.code
    strings = survey.texts(Zone.STRING)
    is_arrow = survey.operator in ARROWS
    is_textbook = angled or is_arrow
    is_glued = is_arrow and not angled and bare.is_glued(code, names)
    is_bare = fixed.get("bare_symbols", is_glued or bare.has_bare_symbols(code, is_textbook))
    if is_bare and not (len(bodies) > 1 and _terminator(survey.bodies, 0.75)):
        terminator = ""
    commas = (
        not is_bare
        and "," in code
        and len(re.findall(r"[\w\x01\x02)\]}>]\s*,(?!\d*\})", code)) * 4 > _juxtapositions(code)
    )
    features: dict[str, Any] = {
        "operator": survey.operator,
        "terminator": terminator,
        "commas": commas,
        "angle_names": angled,
        "spaced_names": _has_spaced_names(survey, bool(terminator) or commas),
        "line_alternatives": not terminator and not commas and _lists_alternatives_by_line(survey.names, bodies),
        "empty_letters": bare.empty_letters(code, strings, is_arrow),
        "leading_bar_is_decoration": not (survey.operator == ":" and terminator == ";"),
        "bare_symbols": is_bare,
        "bare_words": is_bare,
        "trailing_comments": _trailing_comments(survey, is_bare, terminator),
    }
    if is_bare:
        rules = list(zip(survey.names, bodies, strict=True))
        features["slash_bars"] = bare.has_slash_bars(code, rules, is_arrow)
        return features | bare.bracket_features(code, rules, strings, angled)
    if re.search(r"\}\s*\.\.\.", code):
        features["curly"] = "group"
    if _brackets_are_classes(survey, code, names):
        features["square"] = "class"
    if survey.operator in ("<-", "←") or len(re.findall(r"(?:^|[|(])\s*[&!][\w\x01\x02(]", code)) > 1:
        features |= {"target": "peg", "ordered_choice": True}
    return features


def _lists_alternatives_by_line(names: list[str], bodies: list[str]) -> bool:
    """Some rule has no bar, and a line that starts with its own name. As one sequence it would never end."""
    return any(
        name in body
        and "|" not in body
        and re.match(r"[ \t]*\n", body)
        and body.strip().count("\n")
        and re.search(rf"\n[ \t]+{re.escape(name)}\s+[^\s?*]", body)
        and not re.search(r"[\[{(?*]", body)
        for name, body in zip(names, bodies, strict=True)
    )


def _juxtapositions(code: str) -> int:
    return len(re.findall(r"[\x01)\]}][ \t]+[\w\x01(\[{]|\w[ \t]+[\x01(\[{]", code))


def _has_spaced_names(survey: _Survey, is_punctuated: bool) -> bool:
    phrases = [name for name in survey.names if name[0] != "<" and len(name.split()) > 1]
    if is_punctuated or len(phrases) * 2 > len(survey.names):
        return bool(phrases)
    return any(survey.bones.count(phrase) > 1 for phrase in phrases[:20])


def _trailing_comments(survey: _Survey, is_bare: bool, terminator: str) -> tuple[str, ...]:
    if not is_bare:
        return ("//", "#", "--") if terminator == ";" else ("//", "#", "--", ";")
    # Any of these may be a terminal here, so it must start a line or lead into words somewhere.
    evidence = {
        "//": r"^[ \t]*//|\s//\s*\w{2}|\s//\s*\w+ \w+ \w",
        "#": r"^[ \t]*#|\s#\s*\w{2,}[ :]+\w|\s\s#\s*\w{2}",
        "--": r"^[ \t]*-- |\s-- \w{2,} \w",
    }
    return tuple(mark for mark, pattern in evidence.items() if re.search(pattern, survey.text, re.MULTILINE))


def _brackets_are_classes(survey: _Survey, code: str, names: set[str]) -> bool:
    """True where no `[ ]` holds a rule's name or a string, and the file shows classes or `?` options."""
    for content in re.findall(r"\[([^\[\]\n]*+)[\]\[\n]", code):
        words = re.findall(rf"{ANGLE_NAME}|{WORD}", content)
        if any(len(word) > 1 and name_of(word) in names for word in words) or content.strip() in names:
            return False
        if re.search(r"\x01{3,}+(?:\s|$)|^\s*[A-Za-z_]{3,}(?:\s+\w+)*\s*$|^\s+$", content) and not re.fullmatch(
            r"[a-zA-Z]+", content
        ):
            return False
        if re.fullmatch(r"[A-Z_]{3,}", content) and not re.search(r"[\w)\x01][?*+]", code):
            return False
    if re.search(r"\[[ \t]*\n", code) or ("[" not in survey.text and len(survey.text) > _SAMPLE_SIZE // 2):
        return False
    has_postfix = re.search(r"[\w)\]>\x01\x02][?*+]", code) is not None
    return has_postfix or bool(survey.texts(Zone.CLASS))


def _family(notation: Notation, survey: _Survey) -> str:
    if notation.operator in ARROWS:
        return "arrow"
    if notation.bare_symbols and notation.curly == "group":
        return "sql"
    if notation.angle_names:
        return "bnf"
    if notation.terminator == ".":
        return "wirth"
    if notation.operator == "=":
        return "iso" if notation.terminator == ";" or notation.commas else "wirth"
    if notation.operator == ":":
        return "colon"
    has_postfix = re.search(r"[\w)\]\x01\x02][?*+]", survey.code) is not None
    is_w3c = has_postfix or notation.square == "class"
    return "w3c" if is_w3c and not notation.bare_symbols else "bnf"
