"""What is known about the rule, terminal or alternative under the cursor."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import islice

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.ide import token_facts
from grammar_ls.ide.as_read import mark_as_read, rule_as_read
from grammar_ls.ide.occurrences import occurrence_at, token_at
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Repeat, Sequence
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import printable

_MOST_LINES = 14
#: To sort each larger set would make the report of a large grammar quadratic.
_LARGEST_SORTED = 500
_MOST_TERMINALS = 24


@dataclass
class Hover:
    """All of it is plain text, which the renderers escape."""

    span: Span
    source: str = ""
    comment: str = ""
    summary: str = ""
    #: A label, the terminals shown, and how many more there are.
    sets: list[tuple[str, list[str], int]] = field(default_factory=list)
    #: More about the findings at this place.
    evidence: tuple[str, ...] = ()


def hover(snapshot: Snapshot, offset: int, evidence: tuple[str, ...] = ()) -> Hover | None:
    document = snapshot.document
    subject = occurrence_at(snapshot, offset)
    if subject and subject.is_rule:
        result = describe_rule(snapshot, subject.name, subject.span)
    elif subject:
        is_undefined = any(undefined.name == subject.name for undefined in snapshot.references.undefined)
        result = Hover(
            subject.span, summary="Not defined. It counts as one terminal." if is_undefined else "A terminal."
        )
        result.sets += [
            ("Is taken to match", texts, 0) for texts in [token_facts.samples(snapshot, subject.name)] if texts
        ]
    else:
        result = Hover(Span(offset, offset))
    if found := token_at(document, offset):
        base, token = found
        tokens = document.pieces[bisect_right(document.offsets, base) - 1].tokens
        if not subject:
            is_solid = token.kind not in (Kind.COMMENT, Kind.PROSE, Kind.DIRECTIVE)
            result.span = token.span.shifted(base) if is_solid else result.span
            result.summary = mark_as_read(document, tokens, token)
        elif mark := next((one for one in tokens if base + one.start == offset == subject.span.end), None):
            # The cursor between a name and a mark is on both.
            as_read = mark_as_read(document, tokens, mark).replace("Read as", f"The {mark.text} is read as", 1)
            evidence = (as_read, *evidence) if as_read else evidence
    if (definition := document.definition_at(offset)) and not definition.rule.damaged:
        result.sets += _predict_set(snapshot, definition, offset)
    result.evidence = evidence
    return result if result.summary or result.sets or evidence else None


def describe_rule(snapshot: Snapshot, name: str, span: Span) -> Hover:
    document, rule = snapshot.document, snapshot.references.numbers[name]
    definitions = document.rules[name]
    lines = [
        line for definition in definitions[:_MOST_LINES] for line in LINE_END.split(document.source(definition.extent))
    ]
    shown = [line if len(line) <= 160 else line[:159] + "…" for line in lines[:_MOST_LINES]]
    source = "\n".join(shown + ["…"] * (len(lines) > _MOST_LINES))
    if any(definition.rule.damaged for definition in definitions):
        return Hover(
            span,
            source,
            comment_of(document, definitions[0]),
            "This rule has a syntax error, so its sets are unknown.",
        )
    facts = [token_facts.kind_of(snapshot, rule)]
    facts.append("nullable" if snapshot.nullable[rule] else "not nullable")
    facts += ["left-recursive"] * (rule in snapshot.left_recursion.component_of)
    facts += ["non-terminating"] * (not snapshot.terminating[rule]) + ["unreachable"] * (
        rule not in snapshot.reachable and name not in snapshot.skipped.names
    )
    facts += [f"the start, because {snapshot.start.reason.replace('`', '')}"] * (rule in snapshot.start.rules)
    first = cut_set(snapshot, "FIRST", snapshot.prediction.first[rule])
    sets = [
        (first[0], first[1] + ["ε"] * snapshot.nullable[rule], first[2]),
        cut_set(snapshot, "FOLLOW", snapshot.follow(rule)),
    ]
    if as_read := rule_as_read(document, name):
        sets.insert(0, ("Read as", [as_read if len(as_read) <= 600 else as_read[:599] + "…"], 0))
    if texts := token_facts.samples(snapshot, name):
        sets.append(("Matches", texts, 0))
    elif (sentence := snapshot.shortest.sentence((rule,))) is not None:
        text = ("" if rule in snapshot.tokens.rules else " ").join(snapshot.labels(sentence[:40]))
        sets.append(("Shortest", [text + " …" * (len(sentence) > 40) or "ε"], 0))
    return Hover(span, source, comment_of(document, definitions[0]), "; ".join(facts) + ".", sets)


def comment_of(document: Document, definition: Definition) -> str:
    """The comment above a rule, without its marks."""
    lines = [line for span in document.comments_above(definition) for line in LINE_END.split(document.source(span))]
    marks = re.compile(r"^\s*(?:/\*+|\(\*+|<!--|/{2,}|-{2,}|[#;!%]+|\*(?![/)]))? ?|\s*(?:\*+[/)]|-->)\s*$")
    return "\n".join(marks.sub("", line) for line in lines[:40] if "grammar-ls:" not in line).strip()


def cut_set(snapshot: Snapshot, label: str, mask: int, most: int = _MOST_TERMINALS) -> tuple[str, list[str], int]:
    if (total := mask.bit_count()) > max(_LARGEST_SORTED, most + 2):
        found = (text for text, number in snapshot.derived(_terminals_by_label) if mask >> number & 1)
        shown = list(islice(found, most))
    else:
        total = len(labels := snapshot.label_set(mask))
        shown = labels if total <= most + 2 else labels[:most]
    return label, [text if len(text) <= 40 else text[:39] + "…" for text in shown], total - len(shown)


def _terminals_by_label(snapshot: Snapshot) -> list[tuple[str, int]]:
    return sorted((terminal.label, number) for number, terminal in enumerate(snapshot.grammar.terminals))


def _predict_set(snapshot: Snapshot, definition: Definition, offset: int) -> list[tuple[str, list[str], int]]:
    """Of the innermost alternative, option or repetition round the cursor. A bar belongs to what follows it."""
    grammar, rule = snapshot.grammar, snapshot.references.numbers[definition.name]
    if not definition.span(definition.rule.operator).end <= offset <= definition.extent.end:
        return []
    if bar := re.compile(r"[|/]\s*").match(snapshot.document.text, offset):
        offset = bar.end()
    around = []
    for symbol in (rule, *grammar.helpers_of[rule]):
        node = grammar.helpers.get(symbol)
        for index, origin in enumerate(grammar.origins[symbol]):
            is_entry = isinstance(node, Repeat) and index == 0
            span = grammar.helper_span(symbol) if is_entry else origin.span
            if (is_entry or isinstance(origin.node, Sequence)) and span.start <= offset <= span.end:
                around.append((span.end - span.start, symbol, index))
    if not around:
        return []
    _, symbol, index = min(around)
    what = "part" if isinstance(grammar.helpers.get(symbol), Repeat) else "alternative"
    predicted = snapshot.prediction.predict(symbol, snapshot.view.productions[symbol][index])
    return [cut_set(snapshot, f"PREDICT of this {what}", predicted)]


def as_markdown(result: Hover) -> str:
    fence = "`" * max(3, _longest_backticks(result.source) + 1)
    parts = [
        f"{fence}ebnf\n{result.source}\n{fence}" if result.source else "",
        _escaped(result.comment),
        _escaped(result.summary),
    ]
    rows = [
        f"**{label}:** {' '.join(map(_code, terminals)) or 'none'}" + f" and {more} more" * bool(more)
        for label, terminals, more in result.sets
    ]
    return "\n\n".join(
        filter(None, [*parts, *rows, *(_escaped(text).replace("\n", "  \n") for text in result.evidence)])
    )


def as_plain_text(result: Hover) -> str:
    rows = [
        f"{label}: {' '.join(map(printable, terminals)) or 'none'}" + f" and {more} more" * bool(more)
        for label, terminals, more in result.sets
    ]
    return "\n\n".join(filter(None, [result.source, result.comment, result.summary, "\n".join(rows), *result.evidence]))


def _longest_backticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)


def _code(text: str) -> str:
    ticks = "`" * (_longest_backticks(text) + 1)
    padding = " " * ("`" in text)
    return f"{ticks}{padding}{printable(text)}{padding}{ticks}"


def _escaped(text: str) -> str:
    text = re.sub(
        r"[\\`*_\[\]<>&~|$]|^\s*[#+=-]|(?<=\d)[.)](?= )",
        lambda match: "\\" + match[0].lstrip(),
        text,
        flags=re.MULTILINE,
    )
    return re.sub(r"(?m)^[ \t]+", "", text)
