"""Types in SQL:2016, one key at a time, with a server over stdio."""

import json
import random
import re
import time
from contextlib import contextmanager
from pathlib import Path

from grammar_ls.text.lines import line_end
from tests.benchmarks.measure import SQL
from tests.support import lsp
from tests.support.front import read_shared

URI = "file:///sql.ebnf"
FILE = {"textDocument": {"uri": URI}}
CAPABILITIES = {"textDocument": lsp.VSCODE["textDocument"], "workspace": {"diagnostics": {"refreshSupport": True}}}


class Typist:
    def __init__(self, server, seed):
        self.server = server
        self.version = 1
        self.rng = random.Random(seed)
        self.diagnostics = []
        self.cursor = None
        document = read_shared(SQL).document
        self.text = document.text

        def position(offset):
            return dict(zip(("line", "character"), document.lines.position(offset, "utf-16"), strict=True))

        self.bodies = [position(rule.offset + rule.rule.body.start) for rule in document.definitions]
        self.heads = [(position(rule.head.end), rule.name) for rule in document.definitions]
        self.ends = [position(line_end(self.text, rule.extent.end)) for rule in document.definitions]
        self.rules = [(*map(position, rule.extent), document.source(rule.extent)) for rule in document.definitions]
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

    def replace(self, start, end, text):
        """Returns the time at which it was sent."""
        self.version, now = self.version + 1, time.perf_counter()
        self.server.change(self.version, {"range": {"start": start, "end": end}, "text": text}, uri=URI)
        self.cursor = _after(start, text)
        return now

    def keys(self, place, text):
        """Yields after each key. Then the text is taken out again, off the clock."""
        self.cursor = place
        for key in text:
            yield self.replace(self.cursor, self.cursor, key)
        self.replace(place, self.cursor, "")
        self.until_answered("textDocument/diagnostic", FILE, 0)

    def renaming(self):
        """The last four letters of a head are rubbed out, and `_clause` is typed in their place."""
        end, name = self.rng.choice([head for head in self.heads if len(head[1]) > 8])
        self.cursor = end
        for _ in range(4):
            yield self.replace(self.cursor | {"character": self.cursor["character"] - 1}, self.cursor, "")
        yield from self.keys(place := self.cursor, "_clause")
        self.replace(place, place, name[-4:])
        self.until_answered("textDocument/diagnostic", FILE, 0)

    def new_rule(self):
        used = self.rng.choice([name for _, name in self.heads if len(name) < 13])
        return self.keys(self.rng.choice(self.ends), f'\n\nmy_clause ::= "WITH" {used} ( comma {used} )*')

    def new_alternative(self):
        return self.keys(self.rng.choice(self.bodies), f'"NEW" {self.rng.choice(self.heads)[1][:10]} | ')

    def comment(self):
        return self.keys(self.rng.choice(self.comments), "a word ")

    def all_kinds(self):
        while True:
            for kind in (self.renaming, self.new_rule, self.new_alternative):
                yield from kind()

    def to_preview(self, changes):
        """The rule at the cursor, asked for together with the diagnostics."""
        times = []
        for start in changes:
            self.server.send("textDocument/diagnostic", FILE)
            times.append(self.until_answered("grammar-ls/view", {"uri": URI, **self.cursor}, start))
            self.until_answered("textDocument/diagnostic", FILE, 0)
        return times

    def to_diagnostics(self, changes):
        return [self.until_answered("textDocument/diagnostic", FILE, start) for start in changes]

    def hesitating(self, changes):
        """Each key comes at another stage of the work that the one before has begun in the background."""
        times = []
        for start in changes:
            times.append(self.until_answered("textDocument/diagnostic", FILE, start))
            time.sleep(self.rng.uniform(0.1, 1.6))
        return times

    def adding_and_removing(self):
        """A whole rule is pasted, and cut out again."""
        place = self.rng.choice(self.ends)
        yield self.replace(place, place, '\n\nmy_clause ::= "WITH" comma')
        yield self.replace(place, self.cursor, "")

    def cutting_and_undoing(self):
        """Most rules are in use, so their users change too."""
        start, end, text = self.rng.choice(self.rules)
        yield self.replace(start, end, "")
        yield self.replace(start, start, text)

    def during_analysis(self, method, changes):
        """The request follows an edit at once. As an editor does, it names the diagnostics at the cursor."""
        times = []
        for _ in changes:
            self.server.send("textDocument/diagnostic", FILE)
            place = self.cursor
            params = {"position": place}
            if method == "codeAction":
                here = [item for item in self.diagnostics if item["range"]["start"]["line"] == place["line"]]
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


def _after(place, text):
    if "\n" in text:
        return {"line": place["line"] + text.count("\n"), "character": len(text.rpartition("\n")[2])}
    return place | {"character": place["character"] + len(text)}


@contextmanager
def typing(seed=0, **settings):
    with lsp.Bare() as server:
        server.start(CAPABILITIES, initializationOptions=settings)
        yield Typist(server, seed)
