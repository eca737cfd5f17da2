import argparse
from pathlib import Path

from grammar_ls.checks.runner import find_all
from grammar_ls.cli.output import CLEAN, complain, show_progress, write_bytes
from grammar_ls.cli.saving import save_output
from grammar_ls.cli.sources import STDIN, load_grammar
from grammar_ls.explore.report import report
from grammar_ls.explore.views.scene import Scene


def run(options: argparse.Namespace) -> int:
    snapshot = load_grammar(options.file, options)
    title = "Grammar" if options.file == STDIN else Path(options.file).name
    try:
        show_progress("Searching for ambiguity")
        findings = find_all(snapshot, deep=True)
        page = report(Scene(snapshot, lambda: findings), title, lambda view: show_progress(f"Drawing: {view}")).encode()
    finally:
        show_progress("")
    for shortfall in snapshot.shortfalls:
        complain(f"{options.file}: {shortfall}")
    if options.output == STDIN:
        write_bytes(page)
    else:
        save_output(options.output, page, options.file)
    return CLEAN
