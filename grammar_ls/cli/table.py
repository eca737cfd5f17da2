import argparse

from grammar_ls.cli.output import CLEAN, Trouble, complain, print_json
from grammar_ls.cli.sources import load_whole_grammar
from grammar_ls.explore.tables.formats import written
from grammar_ls.explore.tables.sheets import KINDS, TooManyCells, tables_of
from grammar_ls.text.wording import counted, listed, quoted


def run(options: argparse.Namespace) -> int:
    snapshot = load_whole_grammar(options.file, options)
    try:
        tables = tables_of(snapshot, options.kind)
    except TooManyCells as reason:
        raise Trouble(f"{options.file}: {reason}") from None
    endless = [quoted(name) for name, rule in snapshot.references.numbers.items() if not snapshot.terminating[rule]]
    if endless and KINDS[options.kind]:
        complain(f"{options.file}: the table leaves out what needs {listed(endless, 'or')}, which can never end")
    if options.output_format == "json":
        print_json(tables.record)
    else:
        print(written(tables.sheets, options.output_format))
        if tables.conflicts:
            complain(f"{options.file}: the table has {counted(tables.conflicts, 'cell')} with a conflict")
    return CLEAN
