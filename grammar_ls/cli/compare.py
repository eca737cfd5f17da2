import argparse

from grammar_ls.analysis.sentences.language import compare
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.records import Record
from grammar_ls.cli.output import CLEAN, FAILED, FOUND, Trouble, print_json
from grammar_ls.cli.sources import load_whole_grammar
from grammar_ls.text.wording import printable
from grammar_ls.work.budget import OutOfBudget


def run(options: argparse.Namespace) -> int:
    first, *others = options.files
    if not others:
        raise Trouble("give a grammar, and at least one to compare it with")
    reference = load_whole_grammar(first, options)
    if len(others) > 1:
        return _mark(reference, others, options)
    record = _compared(reference, others[0], options)
    if options.output_format == "json":
        print_json(record)
    elif record["sentence"] is None:
        print(f"Found no difference up to length {record['same_up_to']}{_stop(record, options)}.")
    else:
        print(printable(f"Only {record['only_in']} has: {_sentence(record)}"))
    return _status(record)


def _compared(reference: Snapshot, path: str, options: argparse.Namespace) -> Record:
    snapshot = load_whole_grammar(path, options)
    try:
        result = compare(reference, snapshot, options.max_length)
    except OutOfBudget:
        raise Trouble(f"{path}: too many classes overlap for the grammars to be compared") from None
    holder = None if result.sentence is None else (options.files[0], path)[result.holder]
    return {
        "path": path,
        "sentence": result.sentence,
        "only_in": holder,
        "same_up_to": result.agreed,
        "ll1": snapshot.is_ll1,
        "error": None,
    }


def _mark(reference: Snapshot, paths: list[str], options: argparse.Namespace) -> int:
    """A line for each file, whatever is wrong with another."""
    records = []
    for path in paths:
        try:
            records.append(_compared(reference, path, options))
        except Trouble as trouble:
            unknown = dict.fromkeys(("sentence", "only_in", "same_up_to", "ll1"))
            records.append({"path": path, **unknown, "error": str(trouble).removeprefix(f"{path}: ")})
        if options.output_format != "json":
            print(printable(f"{path}: {_verdict(records[-1], options)}"), flush=True)
    if options.output_format == "json":
        print_json(records)
    return max(map(_status, records))


def _verdict(record: Record, options: argparse.Namespace) -> str:
    if record["error"]:
        return f"not compared: {record['error']}"
    kind = "LL(1)" if record["ll1"] else "not LL(1)"
    if record["sentence"] is None:
        return f"{kind}; agrees up to length {record['same_up_to']}{_stop(record, options)}"
    return f"{kind}; wrongly {'accepts' if record['only_in'] == record['path'] else 'rejects'}: {_sentence(record)}"


def _sentence(record: Record) -> str:
    return " ".join(record["sentence"]) or "the empty sentence"


def _stop(record: Record, options: argparse.Namespace) -> str:
    return "; longer sentences are too many to list" if record["same_up_to"] < options.max_length else ""


def _status(record: Record) -> int:
    return FAILED if record["error"] else CLEAN if record["sentence"] is None else FOUND
