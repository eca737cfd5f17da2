"""A bare client for what pytest-lsp cannot send or see, and the capabilities of current VS Code."""

import json
import queue
import re
import subprocess
import sys
import tempfile
import threading

SERVER = [sys.executable, "-m", "grammar_ls", "serve", "--stdio"]
URI = "file:///nowhere/a%20grammar.bnf"

_DIAGNOSTICS = {"relatedInformation": True, "tagSupport": {"valueSet": [1, 2]}, "codeDescriptionSupport": True}
VSCODE = {
    "general": {"positionEncodings": ["utf-16"]},
    "window": {"workDoneProgress": True, "showDocument": {"support": True}},
    "workspace": {
        "applyEdit": True,
        "workspaceEdit": {"documentChanges": True},
        "configuration": True,
        "workspaceFolders": True,
        "didChangeConfiguration": {"dynamicRegistration": True},
        "didChangeWatchedFiles": {"dynamicRegistration": True},
        "diagnostics": {"refreshSupport": True},
        "inlayHint": {"refreshSupport": True},
        "semanticTokens": {"refreshSupport": True},
    },
    "textDocument": {
        "publishDiagnostics": _DIAGNOSTICS,
        "diagnostic": {"dynamicRegistration": True, **_DIAGNOSTICS},
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "completion": {"completionItem": {"snippetSupport": True}, "contextSupport": True},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "rename": {"prepareSupport": True},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["", "quickfix", "refactor", "source"]}},
            "isPreferredSupport": True,
            "disabledSupport": True,
            "dataSupport": True,
            "resolveSupport": {"properties": ["edit", "command"]},
        },
    },
}


def line_spans(text):
    ends = list(re.finditer(r"\r\n|\r|\n|\Z", text))
    return [(start, end.start()) for start, end in zip([0, *(end.end() for end in ends)], ends, strict=False)]


def units(text, encoding):
    return (
        len(text.encode(encoding + "-le" * (encoding != "utf-8"))) // {"utf-8": 1, "utf-16": 2, "utf-32": 4}[encoding]
    )


def position(text, offset, encoding="utf-16"):
    line, start = max((line, start) for line, (start, _) in enumerate(line_spans(text)) if start <= offset)
    return {"line": line, "character": units(text[start:offset], encoding)}


def offset(text, place, encoding="utf-16"):
    start, end = line_spans(text)[place["line"]]
    return next(stop for stop in range(start, end + 1) if units(text[start:stop], encoding) == place["character"])


def applied(text, edits, encoding="utf-16"):
    spans = [
        (*(offset(text, edit["range"][end], encoding) for end in ("start", "end")), edit["newText"]) for edit in edits
    ]
    for start, end, new in sorted(spans, key=lambda span: span[:2])[::-1]:
        text = text[:start] + new + text[end:]
    return text


class Bare:
    def __init__(self, command=SERVER, **options):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, **options
        )
        self.inbox = queue.Queue()
        self.seen = []
        self.last_id = 0
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self._reader.join()
        for stream in (self.process.stdin, self.process.stdout, self._log):
            stream.close()

    def _read(self):
        length = 0
        while line := self.process.stdout.readline():
            if line.startswith(b"Content-Length:"):
                length = int(line.split()[1])
            elif line == b"\r\n":
                self.inbox.put(self.process.stdout.read(length))

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read().decode()

    def write(self, body, header="Content-Length"):
        self.process.stdin.write(f"{header}: {len(body)}\r\n\r\n".encode() + body)
        self.process.stdin.flush()

    def notify(self, method, params=None, **more):
        self.write(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode())

    def send(self, method, params=None):
        self.last_id += 1
        self.notify(method, params, id=self.last_id)
        return self.last_id

    def wait(self, matches):
        """The first message that matches, whether it has come already or is still to come."""
        index = 0
        while True:
            if index == len(self.seen):
                self.seen.append(json.loads(self.inbox.get(timeout=60)))
            if matches(self.seen[index]):
                return self.seen.pop(index)
            index += 1

    def answer(self, identifier):
        return self.wait(lambda message: "method" not in message and message["id"] == identifier)

    def request(self, method, params=None):
        return self.answer(self.send(method, params))

    def start(self, capabilities=None, **params):
        result = self.request("initialize", {"processId": None, "capabilities": capabilities or {}, **params})["result"]
        self.notify("initialized", {})
        return result["capabilities"]

    def open(self, text, uri=URI, language="bnf"):
        self.notify(
            "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": language, "version": 1, "text": text}}
        )

    def change(self, version, *changes, uri=URI):
        self.notify(
            "textDocument/didChange", {"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}
        )

    def published(self, version=1, uri=URI):
        def matches(message):
            is_push = message.get("method") == "textDocument/publishDiagnostics"
            return is_push and (message["params"]["uri"], message["params"].get("version")) == (uri, version)

        return self.wait(matches)["params"]["diagnostics"]

    def pull(self, uri=URI):
        return self.request("textDocument/diagnostic", {"textDocument": {"uri": uri}})["result"]["items"]
