"""Runs small random grammars through every command and the server, under a cap on memory and time. Needs Linux.

    python -m tests.fuzz_cost FIRST_SEED COUNT

It prints each run that passes a cap, and the worst cost of each command.
"""

import gc
import itertools
import os
import random
import resource
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from grammar_ls.cli.main import main
from grammar_ls.work.pausing import pausing
from tests.support import generated, lsp
from tests.support.front import read

MEMORY_CAP = 512 << 20
SECONDS_CAP = 60
#: What a command's status becomes when it crashes, or passes the cap on memory or on steps.
BROKEN = 99


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    status: int


def grammar(seed):
    rng = random.Random(seed)
    options = {"empties": rng.choice([0, 0.1, 0.25]), "terminals": "abcd"[: rng.randint(2, 4)]}
    return generated.grammar(seed, extended=seed % 3 == 0, most_rules=10, **options)


def commands(path, seed):
    rng = random.Random(seed)
    sentence = " ".join(rng.choices("ab", k=rng.choice([3, 30, 300])))
    rewrite = rng.choice(["eliminate-left-recursion", "left-factor", "remove-empty", "remove-units", "to-bnf"])
    return {
        "check --deep": ["check", path, "--deep", "--output-format=json", "--target", rng.choice(["ll1", "lr"])],
        "analyze --deep": ["analyze", path, "--deep"],
        "fix": ["fix", path, "--diff"],
        "transform": ["transform", rewrite, path],
        "make-ll1": ["transform", "make-ll1", path],
        "format": ["format", path, "--diff"],
        "parse": ["parse", path, sentence, "--steps", "--derivation=leftmost"],
        "generate": ["generate", path, *rng.choice([[], ["--random"], ["-n", "1000"]])],
        "compare": ["compare", path, path],
        "report": ["report", path],
    }


def cost_of(arguments, most_steps=None):
    """In a process of its own. Steps are counted at the points where the server could stop the work."""
    import_module(f"grammar_ls.cli.{arguments[0]}")
    with tempfile.TemporaryFile() as errors:
        if not (child := os.fork()):
            status = BROKEN
            try:
                status = _in_child(arguments, errors, most_steps)
            finally:
                os._exit(status)
        _, status, usage = os.wait4(child, 0)
        errors.seek(0)
        status = BROKEN if b"internal error" in errors.read() else os.waitstatus_to_exitcode(status)
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, status)


def _in_child(arguments, errors, most_steps):
    steps = itertools.count()

    def count_step():
        if next(steps) > most_steps:
            os._exit(BROKEN)

    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + MEMORY_CAP,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP * (10 if most_steps else 1),) * 2)
    gc.freeze()
    with (
        open(os.devnull, "w") as sys.stdout,
        open(errors.fileno(), "w") as sys.stderr,
        pausing(count_step if most_steps else tuple),
    ):
        return main(arguments)


def visit(server, text, uri):
    """What an editor asks of a file. The search for ambiguity runs meanwhile."""
    file = {"textDocument": {"uri": uri}}
    server.open(text, uri)
    whole = {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}
    context = {"diagnostics": server.pull(uri)}
    actions = server.request("textDocument/codeAction", {**file, "range": whole, "context": context})["result"]
    answers = [server.request("codeAction/resolve", action) for action in [*actions[:1], *actions[-1:]]]
    answers.append(server.request("grammar-ls/report", {"uri": uri}))
    assert all(answer.get("error", {}).get("code") in (None, -32803) for answer in answers), answers


def capped_server():
    """Threads reserve far more addresses than they use, so the cap is on data."""
    cap = (resource.RLIMIT_DATA, (2 * MEMORY_CAP,) * 2)
    server = lsp.Bare(preexec_fn=lambda: resource.setrlimit(*cap))
    server.start({"textDocument": lsp.VSCODE["textDocument"]})
    return server


def peak_megabytes(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _server_cost(server, seed):
    def seconds():
        return sum(map(int, Path(f"/proc/{server.process.pid}/stat").read_text().split()[13:15])) / 100

    start, uri = seconds(), f"file:///{seed}.bnf"
    visit(server, grammar(seed), uri)
    before = None
    while before != (before := seconds()):
        time.sleep(0.06)
    server.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    return Cost(seconds() - start, peak_megabytes(server), 0)


def fuzz(first, count):
    from tests.benchmarks.measure import CHECK, side_by_side

    worst, totals = {}, {}
    with tempfile.TemporaryDirectory() as folder, capped_server() as server:
        path = Path(folder, "grammar.bnf")
        path.write_text(grammar(first))
        plain = side_by_side([[*CHECK, str(path)]], 9, is_processor_time=True)[0].milliseconds / 1000
        read('a ::= ("b")')  # Builds the parser once, which each whole process pays for in `plain`.
        for seed in range(first, first + count):
            path.write_text(grammar(seed))
            costs = {name: cost_of(arguments) for name, arguments in commands(str(path), seed).items()}
            for name, cost in (costs | {"server": _server_cost(server, seed)}).items():
                times = 1 + cost.seconds / plain
                if times > 20 or cost.megabytes > MEMORY_CAP >> 20 or cost.status not in (0, 1, 2):
                    print(f"seed {seed}, {name}: {cost}", flush=True)
                old = worst.get(name, ((0, 0), (0, 0)))
                worst[name] = max(old[0], (times, seed)), max(old[1], (cost.megabytes, seed))
                totals[name] = totals.get(name, 0) + times / count
    print(f"A plain check takes {plain:.2f} s.")
    for name, ((times, slowest), (megabytes, largest)) in worst.items():
        print(f"{name}: mean {totals[name]:.1f}, worst {times:.1f} times that (seed {slowest});", end=" ")
        print(f"{megabytes:.0f} MiB (seed {largest})")


if __name__ == "__main__":
    fuzz(*map(int, sys.argv[1:]))
