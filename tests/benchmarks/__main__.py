"""Measures the real command and server: `python3 run.py benchmark [PART ... | --against REV]`."""

import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import against, command, parsers, toml, typing_in
from tests.benchmarks.measure import SQL
from tests.support.front import ROOT

PARTS = {
    "check": command.large_file,
    "start": command.small_file,
    "scale": command.scaling,
    "dense": command.dense,
    "beside": typing_in.beside,
    "edits": typing_in.edits,
    "lr": typing_in.under_lr,
    "memory": typing_in.memory,
    "parse": command.parsing,
    "lark": parsers.beside_lark,
    "fix": command.fixing,
    "toml": toml.samples,
    "ambiguity": command.ambiguity,
}

revision = sys.argv[2] if len(sys.argv) == 3 and sys.argv[1] == "--against" else None
if not revision and (unknown := set(sys.argv[1:]) - set(PARTS)):
    sys.exit(f"There is no part {unknown.pop()}: expected some of {', '.join(PARTS)}")
if not SQL.exists():
    sys.exit("Set GRAMMAR_LS_SHARED to the folder that holds the corpus")
# An installed package has its bytecode, as Lark's does here.
compileall.compile_dir(ROOT / "grammar_ls", quiet=2)
print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
print("| Measure | Figure | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    if revision:
        verdicts = []
        for row, is_slow in against.compare(revision, Path(folder)):
            print(row, flush=True)
            verdicts.append(is_slow)
        sys.exit(f"{sum(verdicts)} commands fail or are too slow beside {revision}" if any(verdicts) else 0)
    for part in sys.argv[1:] or PARTS:
        for row in PARTS[part](Path(folder)):
            print(row, flush=True)
