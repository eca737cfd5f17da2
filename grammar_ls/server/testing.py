"""A grammar's examples and samples, for an editor's view of tests."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from lsprotocol import types

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.imports import from_disk
from grammar_ls.parsing.examples import files_in, try_example
from grammar_ls.parsing.trying import CannotTry, Trial, rule_to_try, try_sentence
from grammar_ls.parsing.wording import failure, marked_line, position_of
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.printing.directives import write_example
from grammar_ls.server.documents import Version, path_of
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session, text_edits


def register(session: Session) -> None:
    session.custom_query("grammar-ls/tests", _tests, is_for_the_file=True, waits_for_findings=True)
    session.custom_query("grammar-ls/addExample", _add_example)


def _tests(version: Version, parameters: dict[str, Any]) -> list[dict[str, Any]]:
    """With `run`, each has its result too."""
    found = []
    for record, attempt in _attempts(version):
        found.append(record | (_result(attempt, record["expected"] == "accept") if parameters.get("run") else {}))
    return found


def _attempts(version: Version) -> Iterator[tuple[dict[str, Any], Callable[[], Trial]]]:
    for snapshot in (part.snapshot for part in version.parts):
        for example in snapshot.directives.examples:
            record = {
                "kind": "example",
                "label": example.text,
                "uri": version.uri,
                "range": version.range(example.span),
            }
            yield record | _expected(example.must_accept), partial(try_example, snapshot, example)
    path, snapshot = path_of(version.uri), version.snapshot
    for names, must_accept in ((snapshot.settings.accept, True), (snapshot.settings.reject, False)):
        for file in (
            Path(os.path.abspath(file)) for name in names if path for file in files_in(str(path.parent / name))
        ):
            label = os.path.relpath(file, path.parent if path else "")
            record = {"kind": "sample", "label": label, "uri": file.as_uri()}
            yield record | _expected(must_accept), partial(_try_sample, snapshot, file)


def _expected(must_accept: bool) -> dict[str, str]:
    return {"expected": "accept" if must_accept else "reject"}


def _try_sample(snapshot: Snapshot, file: Path) -> Trial:
    if (text := from_disk(file)) is None:
        raise CannotTry("the file cannot be read, or is too large for the editor")
    return try_sentence(snapshot, text, rule_to_try(snapshot, None))


def _result(attempt: Callable[[], Trial], must_accept: bool) -> dict[str, Any]:
    try:
        trial = attempt()
    except CannotTry as reason:
        return {"passed": None, "message": f"It cannot be tried: {reason}."}
    if trial.is_accepted:
        return {"passed": must_accept, "message": "Accepted" + ", but must be rejected" * (not must_accept)}
    line, column = position_of(trial)
    message = "\n".join([f"{failure(trial)}.", *marked_line(trial)])
    return {"passed": not must_accept, "message": message, "line": line, "column": column}


def _add_example(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    """With the answer that the sentence gets now."""
    text, rule, snapshot = parameters.get("sentence"), parameters.get("rule"), version.snapshot
    if not isinstance(text, str) or not isinstance(rule, str | None):
        raise Failure("The `sentence`, and the `rule` if given, must be strings", types.ErrorCodes.InvalidParams)
    try:
        trial = try_sentence(snapshot, text, rule_to_try(snapshot, rule))
        write_example(draft := Draft(snapshot), snapshot.grammar.names[trial.rule], text, trial.is_accepted)
    except (CannotTry, Refused) as reason:
        raise Failure(f"The example cannot be added: {reason}") from None
    return {"version": version.number, "edits": text_edits(version, draft.edits)}
