from collections.abc import Iterator

from grammar_ls.analysis.ll.emptiness import hollow_repeats
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import headline, rule_name
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    grammar = snapshot.grammar
    for helper, source in snapshot.derived(hollow_repeats).items():
        if helper not in grammar.productions[helper][0]:
            continue
        name, origin = rule_name(snapshot, helper), grammar.origins[source.symbol][source.alternative]
        cause = origin.span if origin.span.start < origin.span.end else origin.definition.head
        problem = "can repeat without reading anything"
        yield Finding(
            "endless-loop",
            "warning",
            grammar.helper_span(helper),
            headline(f"A loop in {quoted(name)} {problem}", f"This loop {problem}"),
            name,
            "The parser would hang, or its generator refuse the rule. Let each round read something.",
            (Related(cause, "This can match nothing"),) * (origin.definition.name != name),
            cause=source,
            is_tolerated=snapshot.document.notation.has_lexer and not snapshot.view.is_syntax[helper],
        )


CHECK = Check("endless-loop", _find, targets=("peg",), matters_to=lambda notation: notation.settles_ambiguity or None)
