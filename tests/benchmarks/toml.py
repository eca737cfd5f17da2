"""`test` on TOML's own grammar, beside PyPI's `abnf`. GRAMMAR_LS_TOML holds `toml.abnf` and toml-test's `valid`."""

import os
import sys
from pathlib import Path

from tests.benchmarks.measure import CHECK, row, side_by_side

RIVAL = """
import pathlib, re, sys
from abnf import Rule
class Toml(Rule): pass
text = pathlib.Path(sys.argv[1]).read_text()
# It refuses a grammar that defines the core rules again.
Toml.load_grammar(re.sub(r"(?m)^(ALPHA|DIGIT|HEXDIG) = .*", "", text))
for path in pathlib.Path(sys.argv[2]).rglob("*.toml"):
    try:
        Toml("toml").parse_all(path.read_bytes().decode())
    except Exception:
        pass
"""


def samples(_):
    if folder := os.environ.get("GRAMMAR_LS_TOML"):
        grammar, valid = str(Path(folder, "toml.abnf")), str(Path(folder, "valid"))
        commands = [[*CHECK[:-1], "test", grammar, "--accept", valid], [sys.executable, "-c", RIVAL, grammar, valid]]
        ours, theirs = side_by_side(commands, 5, is_processor_time=True)
        yield row("`test` on the valid files of toml-test", ours.milliseconds, "`abnf`", theirs.milliseconds, 1)
