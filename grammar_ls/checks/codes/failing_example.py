from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import headline
from grammar_ls.settings.examples import Example
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted

_ADVICE = "Mend the grammar, or the example if the language was meant to change."


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    return filter(None, (_finding(snapshot, example) for example in snapshot.directives.examples))


def _finding(snapshot: Snapshot, example: Example) -> Finding | None:
    from grammar_ls.parsing.examples import try_example  # Most grammars have no example.
    from grammar_ls.parsing.trying import CannotTry
    from grammar_ls.parsing.wording import failure, marked_line

    try:
        trial = try_example(snapshot, example)
    except CannotTry as obstacle:
        return Finding(
            "failing-example", "hint", example.span, f"This example cannot be tried: {obstacle}", example.rule
        )
    if trial.is_accepted == example.must_accept:
        return None
    name, text = snapshot.grammar.names[trial.rule], quoted(example.text)
    finding = Finding("failing-example", "warning", example.span, "", name, _ADVICE, example=(example.text,))
    if trial.is_accepted:
        return finding._replace(message=f"{quoted(name)} accepts {text}, which it must reject")
    opening, reason = f"{quoted(name)} rejects {text}", failure(trial)
    first = headline(f"{opening}. {reason}", opening)
    place = Span(*(example.offset_of(at, snapshot.document) for at in (trial.offset, trial.offset + len(trial.found))))
    return finding._replace(
        message="\n".join([first, *[f"{reason}."] * (first == opening), *marked_line(trial)]),
        related=(Related(place, "It fails here"),),
        tokens=tuple(trial.expected),
    )


CHECK = Check("failing-example", _find, rests_on_reading=False)
