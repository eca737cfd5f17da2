import argparse
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.records import Record
from grammar_ls.cli.chosen_rule import load_with_rule
from grammar_ls.cli.output import CLEAN, FAILED, FOUND, Trouble, complain, print_json, show_progress
from grammar_ls.cli.parse import error_record
from grammar_ls.cli.sources import STDIN, read_sample
from grammar_ls.parsing.coverage import alternatives_of
from grammar_ls.parsing.examples import files_in, try_example
from grammar_ls.parsing.taken import taken_by
from grammar_ls.parsing.trying import CannotTry, Trial, try_sentence
from grammar_ls.parsing.wording import failure
from grammar_ls.settings.examples import Example
from grammar_ls.syntax.tree import Node
from grammar_ls.text.wording import counted, printable, quoted


def run(options: argparse.Namespace) -> int:
    snapshot, rule = load_with_rule(options)
    samples, examples = list(_samples(snapshot, options)), snapshot.directives.examples
    if not samples and not examples:
        raise Trouble("there is no sample: give --accept or --reject, set `accept` or `reject`, or write an example")
    taken: set[Node] = set()
    records = [_of_example(options.file, snapshot, example, taken) for example in examples]
    for done, (path, must_accept) in enumerate(samples):
        show_progress(f"{done} of {len(samples)} samples")
        records.append(_result(path, must_accept, partial(_try_file, snapshot, path, rule), taken))
    show_progress("")
    unused = list(_unused(snapshot, rule, taken)) if any(record["expected"] == "accept" for record in records) else []
    if options.output_format == "json":
        print_json({"samples": records, "unused": unused})
    else:
        _print(options.file, records, unused)
    is_untried = any(record["accepted"] is None for record in records)
    return FAILED if is_untried else CLEAN if all(record["passed"] for record in records) else FOUND


def _samples(snapshot: Snapshot, options: argparse.Namespace) -> Iterator[tuple[str, bool]]:
    """Flags name them from the current folder, and then the settings' own do not count."""
    settings, is_flagged = snapshot.settings, bool(options.accepted or options.rejected)
    lists = (options.accepted, options.rejected) if is_flagged else (settings.accept, settings.reject)
    for paths, must_accept in zip(lists, (True, False), strict=True):
        for given in paths:
            path = given if is_flagged else os.path.relpath(Path(options.file).parent / given)
            yield from ((file, must_accept) for file in ([path] if path == STDIN else files_in(path)))


def _try_file(snapshot: Snapshot, path: str, rule: int) -> Trial:
    return try_sentence(snapshot, read_sample(path), rule)


def _of_example(path: str, snapshot: Snapshot, example: Example, taken: set[Node]) -> Record:
    """Its places are those in the grammar's file."""
    record = _result(path, example.must_accept, partial(try_example, snapshot, example), taken)
    document = snapshot.document
    if error := record["error"]:
        line, column = document.lines.position(example.offset_of(error["offset"], document))
        error |= {"line": line + 1, "column": column + 1}
    return record | {"example": example.text, "line": document.lines.line_of(example.span.start) + 1}


def _result(path: str, must_accept: bool, attempt: Callable[[], Trial], taken: set[Node]) -> Record:
    record: Record = {
        "path": path,
        "expected": "accept" if must_accept else "reject",
        "accepted": None,
        "passed": False,
    }
    try:
        trial = attempt()
    except (Trouble, CannotTry) as reason:
        message = str(reason).removeprefix(f"{path}: ")
        complain(f"{path}: {message}")
        return record | {"error": None, "message": message}
    taken |= taken_by(trial) if must_accept and trial.is_accepted else set()
    outcome = {"accepted": trial.is_accepted, "passed": trial.is_accepted == must_accept}
    return (
        record
        | outcome
        | {"error": error_record(trial), "message": "Accepted" if trial.is_accepted else failure(trial)}
    )


def _unused(snapshot: Snapshot, rule: int, taken: set[Node]) -> Iterator[Record]:
    for definition, option in alternatives_of(snapshot, rule):
        if option not in taken:
            span = definition.span(option)
            line, column = snapshot.document.lines.position(span.start)
            yield {
                "rule": definition.name,
                "line": line + 1,
                "column": column + 1,
                "text": snapshot.document.source(span),
            }


def _print(file: str, records: list[Record], unused: list[Record]) -> None:
    for record in records:
        if record["accepted"] and not record["passed"]:
            place = f":{record['line']}: {quoted(record['example'])} is" if "example" in record else ":"
            print(f"{printable(record['path'])}{place} accepted, but must be rejected")
        elif (error := record["error"]) and not record["passed"]:
            print(f"{printable(record['path'])}:{error['line']}:{error['column']}: {record['message']}")
    for one in unused:
        text = quoted(one["text"]) if one["text"] else "the empty alternative"
        print(f"{printable(file)}:{one['line']}:{one['column']}: no sample uses {text} in {quoted(one['rule'])}")
    passed = sum(record["passed"] for record in records)
    print(f"{passed} of {counted(len(records), 'sample')} passed.")
