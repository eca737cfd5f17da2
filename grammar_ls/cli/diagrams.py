import argparse
from pathlib import Path

from grammar_ls.cli.output import CLEAN, Trouble, print_json
from grammar_ls.cli.saving import save_output
from grammar_ls.cli.sources import load_grammar
from grammar_ls.explore.drawing.files import diagram_files
from grammar_ls.text.wording import counted, printable, quoted


def run(options: argparse.Namespace) -> int:
    document, folder = load_grammar(options.file, options).document, Path(options.output)
    for name in options.rule:
        if name not in document.rules:
            raise Trouble(f"{options.file}: there is no rule {quoted(name)}")
    records = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for rule, file, svg in diagram_files(document, set(options.rule)):
            save_output(str(folder / file), svg.encode(), options.file)
            records.append({"rule": rule, "path": str(folder / file)})
    except OSError as error:
        raise Trouble(f"{error.filename or folder}: cannot be written: {error.strerror}") from None
    if options.output_format == "json":
        print_json(records)
    else:
        print(f"Wrote {counted(len(records), 'diagram')} to {printable(options.output)}")
    return CLEAN
