import argparse
import sys
from collections import Counter
from dataclasses import dataclass
from functools import partial

from grammar_ls.checks.fixing import DEFAULT_CODES, fix_all
from grammar_ls.checks.parts import find_in_file, repair_file
from grammar_ls.checks.records import Record, finding_record
from grammar_ls.checks.runner import is_failure
from grammar_ls.checks.summary import cautions, fix_records, marked_titles
from grammar_ls.cli.batch import Batch
from grammar_ls.cli.output import CLEAN, FOUND, Trouble, print_json, progress_of, write_bytes
from grammar_ls.cli.saving import FileChange, diff_of
from grammar_ls.cli.sources import STDIN, GrammarFile
from grammar_ls.rewrites.repeating import Question
from grammar_ls.text.differences import unified_diff
from grammar_ls.text.wording import counted, printable


@dataclass
class _Report:
    record: Record
    change: FileChange | None
    #: The fixed grammar or the diff, where that goes to standard output.
    output: bytes
    has_findings: bool
    #: For the summary.
    lines: list[str]
    choices: int


def run(options: argparse.Namespace) -> int:
    if options.interactive and STDIN in options.paths:
        raise Trouble("--interactive reads its answers from standard input, so the grammar must be a file")
    batch = Batch(options, _fix, can_use_workers=not options.interactive)
    records = []
    status = CLEAN
    try:
        for report in batch:
            with batch.saving(report.change) as is_saved:
                records += [report.record] * is_saved
                status = FOUND if report.has_findings else status
                if options.output_format == "text" and is_saved:
                    write_bytes(report.output)
                    is_filter = options.diff or STDIN in options.paths
                    print(_summary(report, options), file=sys.stderr if is_filter else sys.stdout, flush=True)
    finally:
        if options.output_format == "json":
            print_json(records)
    return max(status, batch.status)


def _fix(source: GrammarFile, options: argparse.Namespace) -> _Report:
    reviewer = _Reviewer(source.path) if options.interactive else None
    fix = partial(fix_all, codes=options.select or DEFAULT_CODES, level=options.level, reviewer=reviewer)
    with progress_of(source.path, is_wanted=not options.interactive):
        repair = repair_file(source.snapshot, fix)
    document = repair.snapshot.document
    remaining = find_in_file(repair.snapshot, brief=options.output_format == "text")
    record: Record = {
        "path": source.path,
        "applied": repair.applied,
        "fixes": fix_records(repair),
        "withheld": [{"title": title, "reason": reason} for title, reason in repair.withheld.items()],
        "remaining": [finding_record(source.path, document.lines, finding) for finding in remaining],
    }
    output, change = b"", None
    if options.diff:
        record["diff"], output = diff_of(source, document.text)
    elif source.path == STDIN:
        record["text"] = document.text
        output = source.encoded(document.text) if repair.fixes else source.data
    elif repair.fixes:
        change = FileChange(source.path, source.data, source.encoded(document.text))
    lines = [*marked_titles(repair), *(f"Withheld: {title}, because {why}" for title, why in repair.withheld.items())]
    has_findings = is_failure(remaining) or bool(options.diff and repair.fixes)
    return _Report(
        record, change, output, has_findings, [*lines, *cautions(source.snapshot, repair)], len(repair.choices)
    )


class _Reviewer:
    def __init__(self, path: str) -> None:
        self.path = path
        #: The answer for all that remain, once there is one.
        self.standing: bool | None = None

    def __call__(self, question: Question) -> bool:
        if self.standing is None:
            diff = unified_diff(self.path, question.before, question.after).splitlines()
            print(*map(printable, (line.expandtabs(4) for line in diff)), question.title, sep="\n", file=sys.stderr)
        while self.standing is None:
            print("Apply it? [y]es, [n]o, [a]ll that remain, [q]uit asking: ", end="", file=sys.stderr, flush=True)
            line = sys.stdin.readline()
            answer = line.strip().lower()[:1] if line else "q"
            if answer in ("y", "n"):
                return answer == "y"
            self.standing = {"a": True, "q": False}.get(answer)
        return self.standing


def _summary(report: _Report, options: argparse.Namespace) -> str:
    record = report.record
    done = f"{'would apply' if options.diff else 'applied'} {counted(len(record['applied']), 'fix')}"
    done += f", {report.choices} with a choice to review" * bool(report.choices)
    codes = Counter(finding["code"] for finding in record["remaining"] if finding["severity"] != "hint")
    left = ", ".join(f"{count} {code}" for code, count in codes.items())
    last = (
        f"Remaining: {left} (see `grammar-ls check`)"
        if left
        else f"Nothing{' selected' * bool(options.select)} remains."
    )
    first = f"{printable(record['path'])}: {done if record['applied'] else 'nothing to fix'}"
    return "\n  ".join([first, *report.lines, last])
