"""Converts a grammar, and reads the result back."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.ll.twin_tokens import SharedTexts
from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.explore.lexicon import syntax_terminals
from grammar_ls.export.adapting import Adapted, Adapter, Loss
from grammar_ls.export.naming import words_of
from grammar_ls.export.portable import portable
from grammar_ls.export.python_parser import python_parser
from grammar_ls.export.reading_back import differing_rule
from grammar_ls.export.writer import Writer
from grammar_ls.rewrites.draft import Refused
from grammar_ls.syntax.notations.catalogue import WRITABLE
from grammar_ls.syntax.tokens import Kind
from grammar_ls.text.wording import quoted

PYTHON = "python"
TARGETS = (*WRITABLE, PYTHON)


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


def _to_notation(snapshot: Snapshot, target: str, title: str) -> Conversion:
    dialect = WRITABLE[target]
    assert dialect.writing
    adapted = Adapter(snapshot, target, dialect, dialect.writing).run()
    adapted.losses += _beyond_the_rules(snapshot)
    if (
        dialect.writing.lexer == "needed"
        and adapted.skipped is not None
        and snapshot.document.notation.dialect != dialect
    ):
        adapted.losses += _rival_tokens(snapshot, adapted, target)
    text = Writer(snapshot, adapted, dialect.writing, wraps_lines=not dialect.style.bar_ends_line).text(title)
    read = Snapshot(text, configuration=Configuration(flags={"notation": target}))
    if (name := differing_rule(adapted, portable(read))) is not None:
        raise Refused(f"the new text of {quoted(name)} would be read as another language")
    old_names = {new: old for old, new in adapted.names.items()} | {
        new: old for old, own in adapted.helpers.items() for new in own
    }
    refusals = ("cycle", "left-recursion", "endless-loop") if read.target == "top-down" else ()
    # The tool looks at every rule, whether or not the start reaches it.
    whole = Snapshot(text, configuration=Configuration(flags={"notation": target, "start": tuple(read.document.rules)}))
    for finding in (one for code in refusals for one in run_check(whole, CHECKS[code]) if one.severity != "hint"):
        definitions = snapshot.document.rules.get(old_names.get(finding.rule or "", ""), snapshot.document.definitions)
        message = f"{target} refuses this until `fix` has mended it: {finding.message.splitlines()[0]}"
        adapted.losses.append(Loss(definitions[0].head, message))
    return Conversion(text, sorted(set(adapted.losses)))


def _rival_tokens(snapshot: Snapshot, adapted: Adapted, target: str) -> Iterator[Loss]:
    """A lexer that runs ahead of the parser gives each text to one token. That a keyword beats a name is meant."""
    grammar, shared = snapshot.grammar, SharedTexts(snapshot.grammar, snapshot.tokens).shortest
    spellers = syntax_terminals(snapshot).values()
    rules = [one for one in spellers if one >= 0 and adapted.names[grammar.names[one]] in adapted.token_rules]
    marks = [one for one in spellers if one < 0 and grammar.terminals[~one].ranges]
    for index, rule in enumerate(rules):
        rivals = ((other, shared((other,), (rule,))) for other in (*marks, *rules[:index]))
        if found := next((pair for pair in rivals if pair[1]), None):
            name, (other, text) = grammar.names[rule], found
            rival = f"{quoted(grammar.names[other])} matches it too" if other >= 0 else "the rules also name it alone"
            message = f"The lexer of {target} never takes {quoted(text)} for {quoted(name)}, as {rival}"
            yield Loss(snapshot.document.rules[name][0].head, message)


def _beyond_the_rules(snapshot: Snapshot) -> list[Loss]:
    """What changes the parser, and is kept only in comments."""
    document = snapshot.document
    first = document.definitions[0].head
    losses = [
        Loss(first, "Choice is ordered here, and is not in the new file, which may accept more")
    ] * snapshot.has_ordered_choice
    if next(document.directives(document.notation.dialect.declarations.precedence), None) is not None:
        losses.append(Loss(first, "The declarations of precedence are kept only as comments"))
    for definition in document.definitions:
        notes = (
            token
            for token in definition.piece.tokens
            if token.kind is Kind.ANNOTATION and token.start < definition.rule.end
        )
        if note := next(notes, None):
            losses.append(
                Loss(
                    definition.span(note),
                    f"The actions and labels of {quoted(definition.name)} are kept only as comments",
                )
            )
    return losses
