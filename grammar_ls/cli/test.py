import argparse
import os
from collections.abc import Iterator
from pathlib import Path

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.cli.output import CLEAN, FAILED, FOUND, Trouble, complain, print_json, show_progress
from grammar_ls.cli.parse import error_record
from grammar_ls.cli.records import Record
from grammar_ls.cli.sources import STDIN, load_grammar, read_sample
from grammar_ls.explore import parsing
from grammar_ls.explore.coverage import alternatives_of
from grammar_ls.syntax.tree import Node
from grammar_ls.text.wording import counted, printable, quoted


def run(options: argparse.Namespace) -> int:
    snapshot = load_grammar(options.file, options)
    try:
        rule = parsing.rule_to_try(snapshot, options.rule)
    except parsing.CannotTry as reason:
        raise Trouble(f"{options.file}: {reason}") from None
    samples = list(_samples(snapshot, options))
    if not samples:
        raise Trouble("there is no sample: give --accept or --reject, or set `accept` or `reject`")
    taken: set[Node] = set()
    records = []
    for done, (path, must_accept) in enumerate(samples):
        show_progress(f"{done} of {len(samples)} samples")
        records.append(_result(snapshot, rule, path, must_accept, taken))
    show_progress("")
    unused = list(_unused(snapshot, rule, taken)) if any(must_accept for _, must_accept in samples) else []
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
            if path == STDIN or not os.path.isdir(path):
                yield path, must_accept
                continue
            found = (file for file in sorted(Path(path).rglob("*")) if file.is_file())
            visible = (file for file in found if not any(part[0] == "." for part in file.relative_to(path).parts))
            yield from ((str(file), must_accept) for file in visible)


def _result(snapshot: Snapshot, rule: int, path: str, must_accept: bool, taken: set[Node]) -> Record:
    record: Record = {
        "path": path,
        "expected": "accept" if must_accept else "reject",
        "accepted": None,
        "passed": False,
    }
    try:
        text = read_sample(path)
        verdict = parsing.try_sentence(snapshot, text, rule)
    except (Trouble, parsing.CannotTry) as reason:
        message = str(reason).removeprefix(f"{path}: ")
        complain(f"{path}: {message}")
        return record | {"error": None, "message": message}
    is_accepted = verdict.is_accepted
    taken |= verdict.taken if must_accept else set()
    message = "Accepted" if is_accepted else parsing.failure(text, verdict)
    outcome = {"accepted": is_accepted, "passed": is_accepted == must_accept}
    return record | outcome | {"error": error_record(text, verdict), "message": message}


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
            print(f"{printable(record['path'])}: accepted, but must be rejected")
        elif (error := record["error"]) and not record["passed"]:
            print(f"{printable(record['path'])}:{error['line']}:{error['column']}: {record['message']}")
    for one in unused:
        text = quoted(one["text"]) if one["text"] else "the empty alternative"
        print(f"{printable(file)}:{one['line']}:{one['column']}: no sample uses {text} in {quoted(one['rule'])}")
    passed = sum(record["passed"] for record in records)
    print(f"{passed} of {counted(len(records), 'sample')} passed.")
