"""Each rule's sets, shown after it in the text."""

from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.ide.hover import cut_set
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import printable

_MOST_TERMINALS = 6


def hints(snapshot: Snapshot, within: Span) -> Iterator[tuple[int, str]]:
    wanted = snapshot.settings.hints
    for rule, definitions in enumerate(snapshot.document.rules.values() if wanted else ()):
        end = definitions[-1].extent.end
        if not within.start <= end <= within.end or any(definition.rule.damaged for definition in definitions):
            continue
        parts = ["nullable"] * ("nullable" in wanted and snapshot.nullable[rule])
        for name, mask in (("first", snapshot.prediction.first[rule]), ("follow", snapshot.follow(rule))):
            if name in wanted:
                label, terminals, more = cut_set(snapshot, name.upper(), mask, _MOST_TERMINALS)
                parts.append(f"{label} {{ {' '.join([*map(printable, terminals), *[f'+{more}'] * bool(more)])} }}")
        if parts:
            yield end, "  ".join(parts)
