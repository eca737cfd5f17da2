"""A first reading, under a notation that assumes little. The questions are put to it."""

import re
from collections import Counter
from functools import cached_property

from grammar_ls.syntax.cutting.extent import SENTENCE
from grammar_ls.syntax.cutting.heads import head_pattern, name_of
from grammar_ls.syntax.cutting.regions import scan
from grammar_ls.syntax.features.notation import ARROWS, Notation
from grammar_ls.syntax.skeleton import MASKED, Zone, skeleton
from grammar_ls.work.lazy_pattern import lazy_pattern

_FIRST_PARAGRAPH = lazy_pattern(r"\s*+.*(?:\n(?![ \t]*\n).*)*+")
#: How a body ends in each mark. Prose or a closing brace may follow it.
_ENDINGS = {";": r";\s*(?:\Z|\}\s*\Z)|;[ \t]*\n\s*\n(?!\s*\|)", ".": r"(?<![.!])\.\s*(?:\}\s*)?\Z"}
#: `item*`, `"x"?` or `(a b)+`
_POSTFIX = rf"[\w)\]{MASKED}][?*+]"


class Survey:
    def __init__(self, text: str, notation: Notation, suffix: str, sections: frozenset[str]) -> None:
        self.text = text
        self.suffix = suffix
        self.sections = sections
        self._regions = scan(text, notation)
        #: The skeleton of the text.
        self.bones = bones = skeleton(text, self._regions)
        heads = list(head_pattern(";" * (";" in bones), True, notation.dialect.spelling.modifiers).finditer(bones))
        self.operator = _commonest_operator(heads)
        heads = [head for head in heads if head["operator"] in (self.operator, "::=")]
        ends = [*(head.start() for head in heads[1:]), len(bones)]
        #: Each rule's name as written, and the skeleton of what follows its operator.
        self.names: list[str] = [head["name"] for head in heads]
        self.bodies = [bones[head.end() : end] for head, end in zip(heads, ends, strict=False)]

    def shows(self, pattern: str) -> bool:
        """Whether the skeleton has a match. `^` and `$` hold at each line."""
        return re.search(pattern, self.bones, re.MULTILINE) is not None

    def declares(self, pattern: str) -> bool:
        """Whether a line of a directive, such as `%token NAME`, has a match."""
        return re.search(pattern, self._directives, re.MULTILINE) is not None

    def count_within_rules(self, pattern: str) -> int:
        """In `code`, a match could run on from one body into the next."""
        search = re.compile(pattern).findall
        return sum(len(search(body)) for body in self.paragraphs)

    def texts(self, zone: Zone) -> list[str]:
        return [self.text[start:end] for kind, start, end in self._regions if kind is zone]

    def usual_ending(self, share: float) -> str:
        """The mark that this share of the rules end in."""
        for mark, pattern in _ENDINGS.items():
            search = re.compile(pattern).search
            bodies = (body for body in self.bodies if mark in body)
            ended = sum(1 for body in bodies if search(SENTENCE.split(body, 1)[0] if mark == "." else body))
            if ended and ended >= share * len(self.bodies):
                return mark
        return ""

    @cached_property
    def _directives(self) -> str:
        return "\n".join(self.texts(Zone.DIRECTIVE))

    @cached_property
    def strings(self) -> list[str]:
        return self.texts(Zone.STRING)

    @cached_property
    def defined(self) -> set[str]:
        return set(map(name_of, self.names))

    @cached_property
    def paragraphs(self) -> list[str]:
        """Only a body's first paragraph is surely not prose."""
        return [match[0] for body in self.bodies if (match := _FIRST_PARAGRAPH.match(body))]

    @cached_property
    def rules(self) -> list[tuple[str, str]]:
        return list(zip(self.names, self.paragraphs, strict=True))

    @cached_property
    def terminator(self) -> str:
        return self.usual_ending(0.5)

    @cached_property
    def code(self) -> str:
        """The skeleton of all the bodies, without their terminators."""
        return "\n".join(body.rstrip().removesuffix(self.terminator) for body in self.paragraphs)

    @cached_property
    def is_angled(self) -> bool:
        return sum(name[0] == "<" for name in self.names) * 2 > len(self.names)

    @property
    def is_arrow(self) -> bool:
        return self.operator in ARROWS

    @property
    def defines_with_colon(self) -> bool:
        return self.operator in (":", ":=")

    @property
    def has_postfix(self) -> bool:
        return re.search(_POSTFIX, self.code) is not None


def _commonest_operator(heads: list[re.Match[str]]) -> str:
    votes: Counter[str] = Counter()
    for head in heads:
        # Labels are indented and prose has several words, so those count for less.
        doubtful = head["operator"] in ":=" and (head.start() < head.start("all") or " " in head["name"])
        votes[head["operator"]] += 1 if doubtful else 4 if head["operator"] in "::" else 6
    operator = max(votes, key=votes.__getitem__, default="::=")
    return "=" if operator == "=/" else operator
