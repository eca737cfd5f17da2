"""Converts a grammar, and reads the result back."""

from collections.abc import Collection
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.export.adapting import Adapted, Adapter, Loss
from grammar_ls.export.naming import words_of
from grammar_ls.export.portable import portable
from grammar_ls.export.python_parser import python_parser
from grammar_ls.export.reading_back import differing_rule
from grammar_ls.export.token_forms import token_of
from grammar_ls.export.writer import Writer
from grammar_ls.lexical.searching import same_texts
from grammar_ls.lexical.skipping import is_a_skip_command
from grammar_ls.rewrites.draft import Refused
from grammar_ls.runtime.expressions import Unmatchable
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.notations.catalogue import WRITABLE
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Repeat, walk
from grammar_ls.text.wording import quoted

PYTHON = "python"
TARGETS = (*WRITABLE, PYTHON)
_RIVALRY = ("shadowed-token", "token-overlap")


class Conversion(NamedTuple):
    text: str
    #: What the target cannot say, with its place in the source.
    losses: list[Loss]


def convert(snapshot: Snapshot, target: str, title: str) -> Conversion:
    """`title` names the grammar, for a tool that needs that."""
    document = snapshot.document
    if damaged := next((one for one in document.definitions if one.rule.damaged), None):
        raise Refused(
            f"{quoted(damaged.name)} has a syntax error, on line {document.lines.line_of(damaged.offset) + 1}"
        )
    if not document.rules:
        raise Refused("there is no rule")
    try:
        if target == PYTHON:
            return Conversion(python_parser(snapshot), [])
        return _to_notation(snapshot, target, "_".join(words_of(title)))
    except RecursionError:
        raise Refused("a rule is nested too deeply") from None
    except Unmatchable as reason:
        raise Refused(f"a token cannot be matched: {reason}") from None


def _written(snapshot: Snapshot, target: str, title: str, wrong: Collection[str]) -> tuple[Adapted, Snapshot]:
    dialect = WRITABLE[target]
    adapted = Adapter(snapshot, target, dialect, wrong).run()
    adapted.losses += _beyond_the_rules(snapshot, dialect.style)
    text = Writer(snapshot, adapted, dialect.style).text(title)
    return adapted, Snapshot(text, configuration=Configuration(flags={"notation": target}))


def _wrong_tokens(snapshot: Snapshot, adapted: Adapted, read: Snapshot) -> list[str]:
    """The token rules that match other texts in the new file, as where a first match is not the longest."""
    names = [
        name for name in snapshot.document.rules if adapted.names[name] in adapted.token_rules & {*read.document.rules}
    ]
    pairs = ((name, token_of(snapshot, name), token_of(read, adapted.names[name])) for name in names)
    return [
        name
        for name, old, new in pairs
        if same_texts(old.automaton, new.automaton) is False or (name in adapted.inexact and old.automaton.has_probes)
    ]


def _to_notation(snapshot: Snapshot, target: str, title: str) -> Conversion:
    from grammar_ls.checks.runner import CHECKS, run_check  # They are slow to load, and a parser needs none.

    adapted, read = _written(snapshot, target, title, ())
    if wrong := _wrong_tokens(snapshot, adapted, read):
        adapted, read = _written(snapshot, target, title, wrong)
        for name in set(_wrong_tokens(snapshot, adapted, read)) - {*(adapted.inexact if adapted.losses else ())}:
            adapted.losses.append(
                Loss(snapshot.document.rules[name][0].head, f"{quoted(name)} matches other texts in {target}")
            )
    text = read.document.text
    if (differing := differing_rule(adapted, portable(read))) is not None:
        raise Refused(f"the new text of {quoted(differing)} would be read as another language")
    old_names = {new: old for old, new in adapted.names.items()} | {
        new: old for old, own in adapted.helpers.items() for new in own
    }
    refusals = ("cycle", "left-recursion", "endless-loop") if read.target == "top-down" else ()
    # The tool looks at every rule, whether or not the start reaches it.
    whole = Snapshot(text, configuration=Configuration(flags={"notation": target, "start": tuple(read.document.rules)}))
    problems = [(f"{target} refuses this until `fix` has mended it", whole, code) for code in refusals]
    if read.lexicon.manner == "ahead" and snapshot.lexicon.manner != "ahead" and adapted.skipped is not None:
        problems += [(f"The lexer of {target} gives each text to one token", read, code) for code in _RIVALRY]
    for opening, checked, code in problems:
        for finding in (one for one in run_check(checked, CHECKS[code]) if one.severity in ("error", "warning")):
            rules = snapshot.document.rules.get(old_names.get(finding.rule or "", ""), snapshot.document.definitions)
            adapted.losses.append(Loss(rules[0].head, f"{opening}: {finding.message.splitlines()[0]}"))
    return Conversion(text, sorted(set(adapted.losses)))


def _beyond_the_rules(snapshot: Snapshot, style: Style) -> list[Loss]:
    """What changes the parser, and is kept only in comments."""
    document = snapshot.document
    first, keeps_skipping = document.definitions[0].head, style.lexer in ("own", "needed")
    has_a_lexer = keeps_skipping or style.declares_tokens
    losses = [
        Loss(first, "Choice is ordered here, and is not in the new file, which may accept more")
    ] * snapshot.has_ordered_choice
    if next(document.directives(document.notation.dialect.declarations.precedence), None) is not None:
        losses.append(Loss(first, "The declarations of precedence are kept only as comments"))
    for definition in document.definitions:
        notes = (
            token
            for token in definition.piece.tokens
            if token.kind is Kind.ANNOTATION
            and token.start < definition.rule.end
            and not (keeps_skipping and is_a_skip_command(token.text))
        )
        lazy = (node for node in walk(definition.rule.body) if type(node) is Repeat and node.is_lazy)
        if not has_a_lexer and (loop := next(lazy, None)):
            losses.append(Loss(definition.span(loop), "This loop is reluctant, and in the new file it is not"))
        if note := next(notes, None):
            losses.append(
                Loss(
                    definition.span(note),
                    f"The actions and labels of {quoted(definition.name)} are kept only as comments",
                )
            )
    return losses
