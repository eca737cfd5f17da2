import argparse
import sys
from collections import Counter
from dataclasses import dataclass

from grammar_ls.checks.fixing import DEFAULT_CODES, fix_all
from grammar_ls.checks.parts import find_in_file, repair_file
from grammar_ls.checks.records import Record, finding_record
from grammar_ls.checks.runner import is_failure
from grammar_ls.checks.summary import cautions
from grammar_ls.cli.batch import Batch
from grammar_ls.cli.output import CLEAN, FOUND, print_json, write_bytes
from grammar_ls.cli.saving import diff_of, save
from grammar_ls.cli.sources import STDIN, Source
from grammar_ls.text.wording import counted, printable


@dataclass
class _Report:
    record: Record
    #: The fixed grammar or the diff, where that goes to standard output.
    output: bytes
    has_findings: bool
    cautions: list[str]


def run(options: argparse.Namespace) -> int:
    batch = Batch(options, _fix)
    records = []
    status = CLEAN
    for report in batch:
        records.append(report.record)
        status = FOUND if report.has_findings else status
        if options.output_format == "text":
            write_bytes(report.output)
            is_filter = options.diff or STDIN in options.paths
            print(_summary(report, options), file=sys.stderr if is_filter else sys.stdout)
    if options.output_format == "json":
        print_json(records)
    return max(status, batch.status)


def _fix(source: Source, options: argparse.Namespace) -> _Report:
    repair = repair_file(source.snapshot, lambda part: fix_all(part, options.select or DEFAULT_CODES))
    document = repair.snapshot.document
    remaining = find_in_file(repair.snapshot)
    record: Record = {
        "path": source.path,
        "applied": repair.applied,
        "withheld": [{"title": title, "reason": reason} for title, reason in repair.withheld.items()],
        "remaining": [finding_record(source.path, document.lines, finding) for finding in remaining],
    }
    output = b""
    if options.diff:
        record["diff"], output = diff_of(source, document.text)
    elif source.path == STDIN:
        record["text"] = document.text
        output = source.encoded(document.text) if repair.applied else source.data
    elif repair.applied:
        save(source, document.text)
    has_findings = is_failure(remaining) or bool(options.diff and repair.applied)
    return _Report(record, output, has_findings, list(cautions(source.snapshot, repair)))


def _summary(report: _Report, options: argparse.Namespace) -> str:
    record = report.record
    done = f"{'would apply' if options.diff else 'applied'} {counted(len(record['applied']), 'fix')}"
    codes = Counter(finding["code"] for finding in record["remaining"] if finding["severity"] != "hint")
    left = ", ".join(f"{count} {code}" for code, count in codes.items())
    lines = [f"{printable(record['path'])}: {done if record['applied'] else 'nothing to fix'}"]
    lines += [f"  {title}" for title in record["applied"]]
    lines += [f"  Withheld: {fix['title']}, because {fix['reason']}" for fix in record["withheld"]]
    lines += [f"  {caution}" for caution in report.cautions]
    return "\n".join(
        [
            *lines,
            f"  Remaining: {left} (see `grammar-ls check`)"
            if left
            else f"  Nothing{' selected' * bool(options.select)} remains.",
        ]
    )
