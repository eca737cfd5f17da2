"""The exact syntax of a file that is surely Lark's, and what a use of a template stands for."""

from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

from grammar_ls.syntax.features.exact import SINGLE_QUOTED, Exact, regions_of
from grammar_ls.syntax.skeleton import OPAQUE
from grammar_ls.syntax.tree import Choice, Node, Opaque, Repeat, Sequence, walk
from grammar_ls.work.lazy_pattern import lazy_pattern

if TYPE_CHECKING:
    from grammar_ls.syntax.document import Document

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
REGEX = r"/(?!/)(?:[^/\\]|\\(?s:.))++/"
_COMMENT = r"(?://|\#)[^\n]*+"
#: Without `x`, a slash with no other on its line is a slip, which should not swallow the next rules.
_TEXT = rf"{_STRING}|/(?!/)(?:[^/\\\n]|\\.)++/|{REGEX}(?=[imslu]*x)"
#: Up to the end of the line, and on over a backslash or to a bar.
_LINE = rf"(?:{_TEXT}|\\ *\n|(?:\s|{_COMMENT})*+\||(?![ \t]*{_COMMENT})[^\n])*+"
_PRIORITY = r"[ \t]*(?:\.[ \t]*[-+]?\d+[ \t]*)?"
_PARAMETERS = r" *\w+ *(?:, *\w+ *)*"
TEMPLATE = lazy_pattern(rf"(?m)^[ \t]*[?!]{{0,2}}(\w+)[ \t]*\{{({_PARAMETERS})\}}{_PRIORITY}:({_LINE})")
_REGIONS = lazy_pattern(
    rf"(?P<comment>{_COMMENT})|(?P<string>{_STRING}|{SINGLE_QUOTED})|(?P<regex>{_TEXT})|(?P<action>->[ \t]*\w+)"
    rf"|(?P<directive>(?:%(?:ignore|import|declare)\b|[?!]{{0,2}}\b\w++[ \t]*\{{{_PARAMETERS}\}}{_PRIORITY}:){_LINE})"
)
_HEAD = lazy_pattern(
    rf"(?m)^[ \t]*(?P<all>(?:%(?:extend|override)[ \t]+)?[?!]{{0,2}}(?P<name>\w[\w-]*+){_PRIORITY}(?P<operator>:))"
)
_END = lazy_pattern(rf"(?:\\ *\n|{OPAQUE}\n++(?={OPAQUE})|\n\s*+\||[^\n])*+(?P<line_end>)")
_ARGUMENTS = rf"(?:{_TEXT}|[^{{}}\n]|\{{(?:{_TEXT}|[^{{}}\n]|\{{[^{{}}\n]*+\}})*+\}})*+"
#: `_list{item, ","}`
APPLICATION = rf"\w++[ \t]*\{{{_ARGUMENTS}\}}"
_ARGUMENT = lazy_pattern(rf"(?:{_TEXT}|\{{{_ARGUMENTS}\}}|[^,])++")
_WORD = lazy_pattern(rf"{_COMMENT}|(?:{_TEXT})\w*|->\s*\w+|\w+")
#: Of the uses of templates that one use leads to, and of the text of each.
_MOST_USES, _LONGEST_BODY = 50, 10_000


EXACT = Exact(partial(regions_of, _REGIONS), _HEAD, _END)


class Template(NamedTuple):
    parameters: list[str]
    body: str


@lru_cache(maxsize=8)
def templates_in(rules: tuple[str, ...]) -> dict[str, Template]:
    matches = filter(None, map(TEMPLATE.match, rules))
    return {match[1]: Template(match[2].replace(",", " ").split(), match[3]) for match in matches}


def arguments_of(use: str) -> list[str]:
    return [argument.strip() for argument in _ARGUMENT.findall(use.partition("{")[2][:-1])]


def as_a_rule(body: str, name: str) -> "Document":
    from grammar_ls.syntax.document import Document  # It imports every dialect.

    return Document(f"{name}:{body}\n", ".lark")


def instance(rules: tuple[str, ...], use: str) -> Node | None:
    """None where it is no use of a template, or would never end."""
    body = _body_for(templates_in(rules), use)
    pending = [body] if body else []
    for inner in pending:
        uses = (node.text for node in walk(inner) if type(node) is Opaque and node.text[-1] == "}")
        pending += filter(None, (_body_for(templates_in(rules), text) for text in uses))
        if len(pending) > _MOST_USES:
            return None
    return body


def _body_for(templates: dict[str, Template], use: str) -> Node | None:
    name, arguments = use.partition("{")[0].strip(), arguments_of(use)
    if name not in templates or len(arguments) != len(templates[name].parameters):
        return None
    values = dict(zip(templates[name].parameters, arguments, strict=True))
    text = _WORD.sub(lambda word: values.get(word[0], word[0]), templates[name].body)
    trees = as_a_rule(text, "a").trees if len(text) < _LONGEST_BODY else []
    return _with_loops(trees[0].body, name, arguments) if trees and not trees[0].damaged else None


def _with_loops(body: Choice, name: str, arguments: list[str]) -> Node:
    """A template that uses itself at an end is a repetition."""

    def is_itself(items: tuple[Node, ...]) -> bool:
        uses = (item.text for item in items if type(item) is Opaque)
        return any(use.partition("{")[0].strip() == name and arguments_of(use) == arguments for use in uses)

    def choice(rows: list[tuple[Node, ...]]) -> Choice:
        return Choice(0, 0, tuple(Sequence(0, 0, row) for row in rows))

    rows = [alternative.items for alternative in body.alternatives]
    after = [row[1:] for row in rows if is_itself(row[:1])]
    before = [row[:-1] for row in rows if is_itself(row[-1:]) and not is_itself(row[:1])]
    bases = [row for row in rows if not is_itself(row[:1] + row[-1:])]
    if not bases or len(bases) == len(rows):
        return body
    opening, ending = ([Repeat(0, 0, choice(part), 0, None)] if part else [] for part in (before, after))
    return choice([(*opening, choice(bases), *ending)])
