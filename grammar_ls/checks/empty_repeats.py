"""Words for a loop or an option round something that can be empty. That is ambiguous, whatever the parser."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.ll.emptiness import EmptySource, hollow_repeats
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.empty_wording import stray_bar_finding
from grammar_ls.checks.model import Finding
from grammar_ls.checks.on_demand import local_cure
from grammar_ls.checks.phrases import headline, rule_name
from grammar_ls.rewrites.actions import Action
from grammar_ls.text.wording import quoted


def hollow_repeat_findings(snapshot: Snapshot, code: str) -> Iterator[tuple[int, Finding]]:
    """Each with the loop or option that it is about. Those that owe their emptiness to one place share a cause."""
    grammar, causes = snapshot.grammar, set()
    for helper, source in snapshot.derived(hollow_repeats).items():
        name, span = rule_name(snapshot, helper), grammar.helper_span(helper)
        is_loop = helper in grammar.productions[helper][0]
        kind, verb = ("repetition", "repeats") if is_loop else ("option", "makes optional")
        effect = (
            "Any number of empty rounds match the same text, and a parser may loop for ever."
            if is_loop
            else "An empty input can be read with it or without it."
        )
        cause = stray_bar_finding(
            snapshot, code, source, f"and {quoted(name)} {verb} it" if is_loop else "which is ambiguous"
        )
        if cause is None and is_loop and grammar.owners[source.symbol] != grammar.owners[helper]:
            cause = _at_the_source(snapshot, code, source, name)
        if cause and source not in causes:
            causes.add(source)
            fixes = partial(_fixes, snapshot, name) if cause.fixes is tuple else cause.fixes
            yield helper, cause._replace(fixes=fixes, cause=source, is_cause=True).with_evidence(effect)
        problem = f"the body of this {kind} can be empty"
        message = headline(f"{quoted(name)} is ambiguous: {problem}", f"Ambiguous: {problem}")
        advice = "Let each round match something." if is_loop else "Leave only one way to be empty."
        yield (
            helper,
            Finding(
                code,
                "warning",
                span,
                f"{message}\n{effect}",
                name,
                advice,
                fixes=partial(_fixes, snapshot, name),
                cause=source if cause else (name, source),
            ),
        )


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    return [local_cure(snapshot, name)]


def _at_the_source(snapshot: Snapshot, code: str, source: EmptySource, user: str) -> Finding:
    name = rule_name(snapshot, source.symbol)
    origin = snapshot.grammar.origins[source.symbol][source.alternative]
    problem = f"{quoted(name)} can be empty"
    return Finding(
        code,
        "warning",
        origin.span if origin.span.start < origin.span.end else origin.definition.head,
        headline(
            f"{problem}, so the repetition of it in {quoted(user)} is ambiguous",
            f"{problem}, so repeating it is ambiguous",
        ),
        name,
        "Let it match something, and make it optional where that is meant.",
    )
