"""The grammar and the rule that a command on sentences is about."""

import argparse

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.cli.output import Trouble
from grammar_ls.cli.sources import load_grammar
from grammar_ls.parsing.trying import CannotTry, rule_to_try


def load_with_rule(options: argparse.Namespace) -> tuple[Snapshot, int]:
    snapshot = load_grammar(options.file, options)
    try:
        return snapshot, rule_to_try(snapshot, options.rule)
    except CannotTry as reason:
        raise Trouble(f"{options.file}: {reason}") from None
