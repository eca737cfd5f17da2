"""What the file's tool refuses, though it can be read."""

from importlib import import_module

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.tree import Problem


def refusals(snapshot: Snapshot) -> list[Problem]:
    document, module = snapshot.document, snapshot.document.notation.dialect.errors
    if not (module and document.is_for_its_tool and document.definitions):
        return []
    from grammar_ls.refusals.parts import ToolFile

    numbers = snapshot.references.numbers
    file = ToolFile(
        document, lambda name: name in numbers and snapshot.nullable[numbers[name]], snapshot.outside.defines
    )
    return list(import_module(f"grammar_ls.refusals.{module}").refusals(file))


def new_refusal(before: Snapshot, after: Snapshot) -> str:
    """Why the tool would refuse an edited file that it took before. Empty if it would not."""
    found = after.derived(refusals)
    is_new = found and not before.derived(refusals) and not any(tree.damaged for tree in before.document.trees)
    return found[0].message.partition("\n")[0] if is_new else ""
