"""The server over stdio, while someone types in SQL:2016."""

import json
import random
import re
import statistics
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.measure import SQL, p95, row
from tests.support import lsp
from tests.support.front import read_shared

URI = "file:///sql.ebnf"
FILE = {"textDocument": {"uri": URI}}
CAPABILITIES = {"textDocument": lsp.VSCODE["textDocument"]}
REQUESTS = {"hover": "Hover", "completion": "Completion", "codeAction": "Code actions"}


class Typist:
    def __init__(self, server, seed):
        self.server = server
        self.version = 1
        self.rng = random.Random(seed)
        self.diagnostics = []
        document = read_shared(SQL).document
        self.text = document.text

        def position(offset):
            return dict(zip(("line", "character"), document.lines.position(offset, "utf-16"), strict=True))

        self.bodies = [position(rule.offset + rule.rule.body.start) for rule in document.definitions]
        self.comments = [position(start + 4) for start, end in document.comments if end - start > 12]

    def open(self):
        start = time.perf_counter()
        self.server.open(self.text, URI, "ebnf")
        return self.until_answered("textDocument/diagnostic", FILE, start)

    def until_answered(self, method, params, start):
        """In milliseconds. The clock stops when the bytes have come, before this client parses them."""
        identifier = self.server.send(method, params)
        while True:
            body = self.server.inbox.get(timeout=60)
            elapsed = (time.perf_counter() - start) * 1000
            message = json.loads(body)
            if message.get("id") == identifier and "method" not in message:
                assert "error" not in message, message
                if method == "textDocument/diagnostic":
                    self.diagnostics = message["result"]["items"]
                return elapsed

    def replace(self, place, old, new):
        self.version += 1
        end = place | {"character": place["character"] + len(old)}
        self.server.change(self.version, {"range": {"start": place, "end": end}, "text": new}, uri=URI)

    def changes(self, places, count, text):
        """Types something at a random place and takes it out again. Yields after each change."""
        for number in range(count // 2):
            place, new = self.rng.choice(places), text.format(number)
            for pair in (("", new), (new, "")):
                start = time.perf_counter()
                self.replace(place, *pair)
                yield start

    def rule_changes(self, count):
        """A new first alternative with a new terminal changes FIRST, and FOLLOW wherever the rule is used."""
        return self.changes(self.bodies, count, '"new{}" | ')

    def to_diagnostics(self, changes):
        return [self.until_answered("textDocument/diagnostic", FILE, start) for start in changes]

    def during_analysis(self, method, count):
        """The request follows an edit at once. As an editor does, it names the diagnostics at the cursor."""
        times = []
        for _ in self.rule_changes(count):
            self.server.send("textDocument/diagnostic", FILE)
            place = self.rng.choice(self.bodies)
            params = {"position": place}
            if method == "codeAction":
                here = [item for item in self.diagnostics if item["range"]["start"] == place]
                params = {"range": {"start": place, "end": place}, "context": {"diagnostics": here}}
            times.append(self.until_answered(f"textDocument/{method}", FILE | params, time.perf_counter()))
            self.until_answered("textDocument/diagnostic", FILE, 0)
        return times

    def save_and_wait(self):
        """Until the search for ambiguity has ended, which shows as the server using no more time."""
        self.server.notify("textDocument/didSave", FILE)
        before = None
        while before != (before := Path(f"/proc/{self.server.process.pid}/stat").read_text().split()[13]):
            time.sleep(1)

    def megabytes(self, field):
        status = Path(f"/proc/{self.server.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+)", status)[1]) / 1024


@contextmanager
def _typist(seed=0):
    with lsp.Bare() as server:
        server.start(CAPABILITIES)
        yield Typist(server, seed)


def edits(_):
    """Each round has a new server and some of each measure, so that a busy spell slows the openings too."""
    times = defaultdict(list)
    for seed in range(9):
        with _typist(seed) as typist:
            times["opening"].append(typist.open())
            times["rule"] += typist.to_diagnostics(typist.rule_changes(60))
            times["comment"] += typist.to_diagnostics(typist.changes(typist.comments, 20, "word "))
            for method in REQUESTS:
                times[method] += typist.during_analysis(method, 60)
    opening = statistics.median(times["opening"])
    yield row("A rule's edit to diagnostics, median", statistics.median(times["rule"]), "opening", opening, 0.1)
    yield row("The same, p95", p95(times["rule"]), "opening", opening, 0.2)
    yield row("A comment's edit to diagnostics, median", statistics.median(times["comment"]), "opening", opening, 0.05)
    for method, name in REQUESTS.items():
        yield row(f"{name} during analysis, p95", p95(times[method]), "opening", opening, 0.05)


def memory(_):
    with _typist() as typist:
        typist.open()
        typist.save_and_wait()
        typist.to_diagnostics(typist.rule_changes(1000))
        early = typist.megabytes("VmRSS")
        typist.to_diagnostics(typist.rule_changes(4000))
        yield row("Server memory after 5,000 edits", typist.megabytes("VmRSS"), "after 1,000", early, 1.05, "MB")
        typist.save_and_wait()
        yield row("Its peak, with two searches", typist.megabytes("VmHWM"), "limit", 200, 1, "MB")


def beside(_):
    """A small file's answers, while SQL:2016 under `target=lr` has requests that are cancelled, or left to run."""
    small = {"textDocument": {"uri": lsp.URI}}
    with _typist() as typist:
        opening = typist.open()
    waits = defaultdict(list)
    with lsp.Bare() as server:
        server.start(CAPABILITIES, initializationOptions={"target": "lr"})
        typist = Typist(server, 0)
        typist.open()
        server.open('<a> ::= <b>\n<b> ::= "x"\n')
        for number, _ in enumerate(typist.rule_changes(12)):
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
