"""Each rule's sets, shown after it in the text."""

from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.ide.hover import cut_set
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import printable

_MOST_TERMINALS = 6


def hints(snapshot: Snapshot, within: Span) -> Iterator[tuple[int, str]]:
    wanted = snapshot.settings.hints
    for name, definitions in snapshot.document.rules.items() if wanted else ():
        rule, end = snapshot.references.numbers[name], definitions[-1].extent.end
        if not within.start <= end <= within.end or any(definition.rule.damaged for definition in definitions):
            continue
        parts = ["nullable"] * ("nullable" in wanted and snapshot.nullable[rule])
        for kind, mask in (("first", snapshot.prediction.first[rule]), ("follow", snapshot.follow(rule))):
            if kind in wanted:
                label, terminals, more = cut_set(snapshot, kind.upper(), mask, _MOST_TERMINALS)
                parts.append(f"{label} {{ {' '.join([*map(printable, terminals), *[f'+{more}'] * bool(more)])} }}")
        if parts:
            yield end, "  ".join(parts)
