"""The server, while someone types in SQL:2016."""

import statistics
import time
from collections import defaultdict
from itertools import islice

from tests.benchmarks.measure import percentile, row
from tests.benchmarks.typist import FILE, URI, typing
from tests.support import lsp

REQUESTS = {"hover": "Hover", "completion": "Completion", "codeAction": "Code actions"}


def _heads_and_rules(typist, rounds):
    """Three heads are renamed for each new rule, which makes about as many keys."""
    for _ in range(rounds):
        for kind in (*[typist.renaming] * 3, typist.new_rule):
            yield from kind()


def edits(_):
    """Each round has a new server and some of each measure, so that a busy spell slows the openings too."""
    times = defaultdict(list)
    for seed in range(7):
        with typing(seed) as typist:
            times["opening"].append(typist.open())
            times["keys"] += typist.to_diagnostics(_heads_and_rules(typist, 2))
            times["preview"] += typist.to_preview(_heads_and_rules(typist, 1))
            for _ in range(2):
                times["body"] += typist.to_diagnostics(typist.new_alternative())
                times["rules"] += typist.to_diagnostics(typist.adding_and_removing())
                times["cut"] += typist.to_diagnostics(typist.cutting_and_undoing())
                times["comment"] += typist.to_diagnostics(typist.comment())
            for method in [*REQUESTS] * 3:
                times[method] += typist.during_analysis(method, typist.new_alternative())
    opening = statistics.median(times["opening"])
    yield row(
        "A key of a head or a new rule, to diagnostics, p90", percentile(times["keys"], 90), "opening", opening, 0.08
    )
    yield row("The same, to the preview, p90", percentile(times["preview"], 90), "opening", opening, None)
    yield row(
        "The key that adds or removes a rule, median", statistics.median(times["rules"]), "opening", opening, 0.15
    )
    yield row("The same for a rule that is in use, median", statistics.median(times["cut"]), "opening", opening, 0.15)
    yield row("The same, p90", percentile(times["cut"], 90), "opening", opening, None)
    yield row("A key in a rule that is in use, p90", percentile(times["body"], 90), "opening", opening, 0.2)
    yield row("A key in a comment, median", statistics.median(times["comment"]), "opening", opening, 0.05)
    for method, name in REQUESTS.items():
        yield row(f"{name} during analysis, p95", percentile(times[method], 95), "opening", opening, 0.05)


def under_lr(_):
    times = defaultdict(list)
    for seed in range(5):
        with typing(seed) as typist:
            times["ll1"].append(typist.open())
        with typing(seed, target="lr") as typist:
            times["lr"].append(typist.open())
            times["keys"] += typist.to_diagnostics(_heads_and_rules(typist, 1))
            times["body"] += typist.to_diagnostics(typist.new_alternative())
            times["slow"] += typist.hesitating(typist.new_alternative())
            times["memory"].append(typist.megabytes("VmHWM"))
    opening = statistics.median(times["lr"])
    yield row("Opening under `lr`", opening, "under `ll1`", statistics.median(times["ll1"]), 4)
    yield row("A key of a head or a new rule under `lr`, p90", percentile(times["keys"], 90), "opening", opening, 0.15)
    yield row("A key in a rule that is in use under `lr`, p90", percentile(times["body"], 90), "opening", opening, 0.15)
    yield row("The same, after pauses of up to 1.6 s, p90", percentile(times["slow"], 90), "opening", opening, 0.15)
    yield row("Peak memory of those servers", max(times["memory"]), "limit", 250, 1, "MB")


def memory(_):
    with typing() as typist:
        typist.open()
        typist.save_and_wait()
        typist.to_diagnostics(islice(keys := typist.all_kinds(), 1000))
        early = typist.megabytes("VmRSS")
        typist.to_diagnostics(islice(keys, 4000))
        yield row("Server memory after 5,000 keys", typist.megabytes("VmRSS"), "after 1,000", early, 1.05, "MB")
        typist.save_and_wait()
        yield row("Its peak, with two searches", typist.megabytes("VmHWM"), "limit", 250, 1, "MB")


def beside(_):
    """A small file's answers, while SQL:2016 under `target=lr` has requests that are cancelled, or left to run."""
    small = {"textDocument": {"uri": lsp.URI}}
    with typing() as typist:
        opening = typist.open()
    waits = defaultdict(list)
    with typing(target="lr") as typist:
        server = typist.server
        typist.open()
        server.open('<a> ::= <b>\n<b> ::= "x"\n')
        for number, _ in enumerate(islice(typist.new_alternative(), 12)):
            place = typist.rng.choice(typist.bodies)
            context = {"range": {"start": place, "end": place}, "context": {"diagnostics": [], "only": ["quickfix"]}}
            pending = [
                server.send("textDocument/diagnostic", FILE),
                server.send("grammar-ls/report", {"uri": URI}),
                server.send("textDocument/codeAction", FILE | context),
            ]
            for turn in range(10):
                time.sleep(0.15)
                server.change(10 * number + turn + 2, {"text": f'<a> ::= <b> | "{turn}"\n<b> ::= "x"\n'})
                hover = small | {"position": {"line": 0, "character": 1}}
                for method, params in (("hover", hover), ("diagnostic", small)):
                    waits[method].append(typist.until_answered(f"textDocument/{method}", params, time.perf_counter()))
            for identifier in pending if number % 4 < 3 else pending[:1]:
                server.notify("$/cancelRequest", {"id": identifier})
    for method, name in (("hover", "Hover"), ("diagnostic", "Diagnostics")):
        yield row(f"{name} in a small file beside it, worst", max(waits[method]), "opening", opening, 0.5)
