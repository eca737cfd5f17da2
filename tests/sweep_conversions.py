"""Converts grammars for Lark, ANTLR and Bison, and holds each result to the real tool. Needs all three, and Unix.

    python -m tests.sweep_conversions corpus [PART_OF_A_NAME]
    python -m tests.sweep_conversions random FIRST_SEED COUNT

A conversion that reports a loss need only load.
"""

import signal
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_ls.export.conversion import convert
from grammar_ls.rewrites.draft import Refused
from tests.fuzz_fixes import MEMORY_CAP
from tests.support import generated, oracle, real_tools
from tests.support.front import read, read_shared, well_formed_files

SECONDS = 120
JUDGES = {"lark": real_tools.lark_verdicts, "antlr": real_tools.antlr_verdicts}


def outcome(snapshot, target, folder):
    """A word for the tally, and what went wrong."""
    try:
        result = convert(snapshot, target, "G")
    except Refused as reason:
        return "refused", str(reason)
    if any("refuses" in loss.message for loss in result.losses):
        return "reports that the tool refuses it", ""
    try:
        if target == "yacc":
            wrong = real_tools.bison_differences(result.text, folder)
        else:
            expected = {} if result.losses else real_tools.samples(snapshot, tokens_by_name=target == "antlr")
            verdicts = JUDGES[target](real_tools.with_stand_ins(result.text, snapshot), expected, folder)
            wrong = [pair for pair, verdict in zip(expected.items(), verdicts, strict=True) if verdict is (not pair[1])]
    except real_tools.NotLoaded as reason:
        return "NOT LOADED", str(reason)[:300]
    if result.losses and not wrong:
        return "reports a loss, and loads", ""
    return ("DIFFERS", f"{len(wrong)}: {sorted(wrong, key=lambda one: len(str(one)))[:3]}") if wrong else ("agrees", "")


def out_of_time(*_):
    raise TimeoutError


def sweep(grammars):
    import resource

    # Java reserves far more addresses than it uses, so the cap is on data.
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    signal.signal(signal.SIGALRM, out_of_time)
    tally = Counter()
    for name, snapshot in grammars:
        for target in (*JUDGES, "yacc"):
            signal.alarm(SECONDS)
            try:
                with TemporaryDirectory() as folder:
                    word, details = outcome(snapshot, target, Path(folder))
            except (TimeoutError, MemoryError):
                word, details = "too much for the tool", "stopped"
            signal.alarm(0)
            tally[target, word] += 1
            if details:
                print(f"{name} to {target}: {word}: {details}", flush=True)
    for (target, word), count in sorted(tally.items()):
        print(f"{target}: {count} {word}")


def corpus(part=""):
    return ((file, read_shared(f"corpus/{file}")) for file in well_formed_files() if part in file)


def random(first, count):
    texts = (generated.grammar(seed, extended=seed % 2 == 0) for seed in range(int(first), int(first) + int(count)))
    return ((text, read(text)) for text in texts if oracle.is_reduced(oracle.parse(text)))


if __name__ == "__main__":
    sweep({"corpus": corpus, "random": random}[sys.argv[1]](*sys.argv[2:]))
