"""Words and a cure for a rule that is empty by a slip."""

from grammar_ls.analysis.ll.emptiness import EmptySource
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.checks.phrases import headline, rule_name
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.reading.bars import says_empty
from grammar_ls.syntax.tree import Sequence
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import line_end
from grammar_ls.text.wording import quoted


def stray_bar(snapshot: Snapshot, source: EmptySource) -> Span | None:
    """The last bar of a choice, if nothing at all stands after it."""
    origins = snapshot.grammar.origins[source.symbol]
    node, end = origins[source.alternative].node, origins[source.alternative].span.end
    is_last = 0 < source.alternative == len(origins) - 1 and isinstance(node, Sequence) and not node.items
    document = snapshot.document
    if not is_last or document.text[end - 1] not in "|/":
        return None
    from grammar_ls.rewrites.lifting import comments_in  # Few files need it.

    remarks = comments_in(document, Span(end, line_end(document.text, end)))
    return None if any(says_empty(document.source(remark)) for remark in remarks) else Span(end - 1, end)


def remove_bar(snapshot: Snapshot, source: EmptySource, bar: Span) -> Action:
    """It changes the language, so it is never applied unasked."""
    before = snapshot.grammar.origins[source.symbol][source.alternative - 1].span.end
    start = bar.start if snapshot.document.text[before : bar.start].strip() else before
    return text_action(
        "Remove the last bar, and with it the empty alternative", Edit(start, bar.end, ""), is_automatic=False
    )


def stray_bar_finding(snapshot: Snapshot, code: str, source: EmptySource, effect: str) -> Finding | None:
    if (bar := stray_bar(snapshot, source)) is None:
        return None
    name = rule_name(snapshot, source.symbol)
    cause = f"This last {quoted(snapshot.document.source(bar))} lets {quoted(name)} be empty"
    return Finding(
        code,
        "warning",
        bar,
        headline(f"{cause}, {effect}", cause),
        name,
        "Remove the bar if it is a slip.",
        fixes=lambda: [remove_bar(snapshot, source, bar)],
    )
