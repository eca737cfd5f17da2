"""Runs the examples in a grammar's comments, and the samples that its settings name."""

from collections.abc import Iterator
from pathlib import Path

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.parsing.trying import CannotTry, Trial, rule_to_try, try_sentence
from grammar_ls.settings.examples import Example
from grammar_ls.text.wording import quoted

#: Examples run at every key.
_STEPS_FOR_AN_EXAMPLE = 400_000


def try_example(snapshot: Snapshot, example: Example) -> Trial:
    rule, document = rule_to_try(snapshot, example.rule), snapshot.document
    for used in snapshot.references.in_order(reach(snapshot.references.graph, [rule])):
        name = snapshot.references.names[used]
        if any(one.rule.damaged for one in document.rules[name]):
            raise CannotTry(f"{quoted(name)} has a syntax error")
    return try_sentence(snapshot, example.text, rule, _STEPS_FOR_AN_EXAMPLE)


def files_in(path: str) -> Iterator[str]:
    """Itself, or the files of a folder that are not hidden."""
    if not Path(path).is_dir():
        yield path
    for file in sorted(Path(path).rglob("*")) if Path(path).is_dir() else ():
        if file.is_file() and not any(part[0] == "." for part in file.relative_to(path).parts):
            yield str(file)
