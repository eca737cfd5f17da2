import argparse
import os
from pathlib import Path

from grammar_ls.checks.runner import find_all
from grammar_ls.cli.output import CLEAN, Trouble, complain, show_progress, write_bytes
from grammar_ls.cli.sources import STDIN, load_grammar
from grammar_ls.explore.report import report
from grammar_ls.explore.views.scene import Scene


def run(options: argparse.Namespace) -> int:
    snapshot = load_grammar(options.file, options)
    if options.output != STDIN and os.path.realpath(options.output) == os.path.realpath(options.file):
        raise Trouble(f"{options.output}: is the grammar itself, so it was not written")
    title = "Grammar" if options.file == STDIN else Path(options.file).name
    try:
        show_progress("Searching for ambiguity")
        findings = find_all(snapshot, deep=True)
        page = report(Scene(snapshot, lambda: findings), title, lambda view: show_progress(f"Drawing: {view}")).encode()
    finally:
        show_progress("")
    for shortfall in snapshot.shortfalls:
        complain(f"{options.file}: {shortfall}")
    try:
        write_bytes(page) if options.output == STDIN else Path(options.output).write_bytes(page)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Trouble(f"{options.output}: cannot be written: {error.strerror}") from None
    return CLEAN
