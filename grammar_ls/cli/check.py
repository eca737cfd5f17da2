import argparse
import sys
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from grammar_ls.checks.parts import find_in_file, parts_of
from grammar_ls.checks.records import Record, finding_record
from grammar_ls.cli.batch import Batch
from grammar_ls.cli.excerpt import render_finding
from grammar_ls.cli.output import CLEAN, FOUND, Trouble, complain, print_json, uses_colour
from grammar_ls.cli.records import github_command, sarif_log
from grammar_ls.cli.sources import GrammarFile
from grammar_ls.settings.model import SEVERITIES
from grammar_ls.text.wording import counted, listed

if TYPE_CHECKING:
    from grammar_ls.cli.baseline import Baseline, Key


@dataclass
class _Report:
    path: str
    severities: Counter[str]
    excerpts: list[str]
    records: list[Record]
    failed_checks: list[str]
    shortfalls: list[str]
    #: Of every finding, for the baseline.
    keys: "Counter[Key]" = field(default_factory=Counter)


def run(options: argparse.Namespace) -> int:
    options.colour = uses_colour(sys.stdout)
    options.known = baseline = _baseline(options)
    batch = Batch(options, _check)
    found: dict[str, Counter[Key]] = {}
    severities: Counter[str] = Counter()
    records: list[Record] = []
    shortfalls: list[str] = []
    checked = 0
    for report in batch:
        checked += 1
        found[report.path] = report.keys
        severities += report.severities
        records += report.records
        sys.stdout.write("".join(excerpt + "\n" for excerpt in report.excerpts))
        shortfalls += report.shortfalls
        for shortfall in report.shortfalls:
            complain(shortfall)
        for code in report.failed_checks:
            batch.fail(f"{report.path}: internal error in the {code} check, please report it")
    if baseline and options.update_baseline:
        baseline.save({*map(baseline.name_of, found)}, Counter(dict(chain(*map(Counter.items, found.values())))))
    listed_there = sum(keys.total() for keys in found.values()) - severities.total()
    match options.output_format:
        case "json":
            print_json(records)
        case "sarif":
            print_json(sarif_log(records, batch.failures, shortfalls))
        case "github":
            sys.stdout.write("".join(github_command(record) + "\n" for record in records))
        case _ if checked:
            rest = f" The baseline has {counted(listed_there, 'finding')} more." * bool(baseline)
            print(f"Found {tally(severities)} in {counted(checked, 'file')}.{rest}")
    return max(batch.status, FOUND if severities["error"] or severities["warning"] else CLEAN)


def _baseline(options: argparse.Namespace) -> "Baseline | None":
    if not options.baseline:
        if options.update_baseline:
            raise Trouble("--update-baseline needs --baseline FILE")
        return None
    from grammar_ls.cli.baseline import Baseline

    return Baseline(options.baseline, may_be_missing=options.update_baseline)


def tally(severities: Counter[str]) -> str:
    nouns = {"info": "note"}
    return (
        listed([counted(severities[level], nouns.get(level, level)) for level in SEVERITIES if severities[level]])
        or "no problems"
    )


def _check(source: GrammarFile, options: argparse.Namespace) -> _Report:
    report = _Report(source.path, Counter(), [], [], [], [])
    findings = find_in_file(source.snapshot, options.deep, report.failed_checks)
    if options.output_format != "json" or options.known:
        # The finding that an echo repeats shows its place already.
        findings = [finding for finding in findings if not finding.is_echo]
    if baseline := options.known:
        document = source.snapshot.document
        report.keys.update(baseline.key(source.path, document, finding) for finding in findings)
        findings = [] if options.update_baseline else baseline.new_among(source.path, document, findings)
    report.severities.update(finding.severity for finding in findings)
    lines = source.snapshot.document.lines
    if options.output_format == "text":
        report.excerpts = [render_finding(source.path, lines, finding, options.colour) for finding in findings]
    else:
        report.records = [finding_record(source.path, lines, finding) for finding in findings]
    report.shortfalls = [
        f"{source.path}: {shortfall}" for part in parts_of(source.snapshot) for shortfall in part.shortfalls
    ]
    return report
