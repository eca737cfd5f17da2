import argparse

from grammar_ls.checks.parts import parts_of
from grammar_ls.checks.records import Record
from grammar_ls.cli.batch import Batch
from grammar_ls.cli.output import CLEAN, FOUND, print_json, write_bytes
from grammar_ls.cli.saving import FileChange, diff_of
from grammar_ls.cli.sources import STDIN, GrammarFile
from grammar_ls.ide.formatting import format_edits, formatted
from grammar_ls.text.edits import apply_edits
from grammar_ls.text.wording import printable


def run(options: argparse.Namespace) -> int:
    batch = Batch(options, _format)
    is_preview = options.check or options.diff
    records = []
    try:
        for record, output, change in batch:
            with batch.saving(change) as is_saved:
                records += [record] * is_saved
                if options.output_format == "json" or not is_saved:
                    continue
                if options.diff or (record["path"] == STDIN and not options.check):
                    write_bytes(output)
                elif record["changed"]:
                    print(
                        f"{'Would reformat' if is_preview else 'Reformatted'} {printable(record['path'])}", flush=True
                    )
    finally:
        if options.output_format == "json":
            print_json(records)
    return max(batch.status, FOUND if is_preview and any(record["changed"] for record in records) else CLEAN)


def _format(source: GrammarFile, options: argparse.Namespace) -> tuple[Record, bytes, FileChange | None]:
    parts = [part.document for part in parts_of(source.snapshot)]
    document = source.snapshot.document
    if len(parts) > 1:
        text = apply_edits(document.text, [edit for part in parts for edit in format_edits(part)])
    else:
        text = formatted(source.require_grammar().document)
    record: Record = {"path": source.path, "changed": text != document.text}
    if options.diff:
        record["diff"], output = diff_of(source, text)
        return record, output, None
    if source.path == STDIN:
        return record | {"text": text}, source.encoded(text), None
    is_written = record["changed"] and not options.check
    return record, b"", FileChange(source.path, source.data, source.encoded(text)) if is_written else None
