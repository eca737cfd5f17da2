import argparse
from pathlib import Path

from grammar_ls.cli.output import CLEAN, FOUND, Trouble, complain, print_json, write_bytes
from grammar_ls.cli.sources import STDIN, load_grammar
from grammar_ls.export.conversion import convert
from grammar_ls.rewrites.draft import Refused


def run(options: argparse.Namespace) -> int:
    snapshot = load_grammar(options.file, options)
    try:
        text, losses = convert(snapshot, options.to, "Converted" if options.file == STDIN else Path(options.file).stem)
    except Refused as refusal:
        raise Trouble(f"{options.file}: {refusal}") from None
    places = [(*snapshot.document.lines.position(span.start), message) for span, message in losses]
    if options.output_format == "json":
        records = [{"line": line + 1, "column": column + 1, "message": message} for line, column, message in places]
        print_json({"path": options.file, "text": text, "losses": records})
    else:
        write_bytes(text.encode(errors="replace"))
        for line, column, message in places:
            complain(f"{options.file}:{line + 1}:{column + 1}: {message}")
    return FOUND if losses else CLEAN
