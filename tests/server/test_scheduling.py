"""Work stops when it is no longer wanted, none waits for another file's, and no failure passes for success."""

import json
import sys
import time

import pytest

from tests.support import lsp

pytestmark = pytest.mark.slow

LARGE, SMALL = "file:///large.bnf", lsp.URI
RECURSIVE = '<a> ::= <a> "x" | "y"\n'
ORIGIN = {"line": 0, "character": 1}
EVERYWHERE = {"range": {"start": ORIGIN, "end": {"line": 9, "character": 0}}, "context": {"diagnostics": []}}
PULLING = {"textDocument": lsp.VSCODE["textDocument"]}
#: The checks of a file that holds `endless` never end, but can be stopped.
ENDLESS = """
import sys, time, grammar_ls.server.documents as documents
from grammar_ls.cli.main import main
find_all = documents.find_all
def held(snapshot, **options):
    if "endless" in snapshot.document.text:
        print("began", file=sys.stderr, flush=True)
        try:
            while True:
                documents.pause_point(), time.sleep(0.01)
        finally:
            print("ended", file=sys.stderr, flush=True)
    return find_all(snapshot, **options)
documents.find_all = held
main(["serve"])
"""


def until(condition):
    assert any(condition() or time.sleep(0.02) for _ in range(3000))


def file(uri):
    return {"textDocument": {"uri": uri}}


@pytest.fixture
def server():
    with lsp.Bare([sys.executable, "-c", ENDLESS]) as server:
        yield server


def test_one_file_never_holds_up_another(server):
    server.start(PULLING)
    for number in range(4):
        server.open('<a> ::= "endless"\n', uri := f"file:///{number}.bnf")
        server.send("textDocument/diagnostic", file(uri))
        server.send("grammar-ls/report", {"uri": uri})
        server.send("textDocument/codeAction", file(uri) | EVERYWHERE)
    until(lambda: server.log.count("began") == 4)
    server.open(RECURSIVE)
    assert server.request("textDocument/hover", file(SMALL) | {"position": ORIGIN})["result"]
    assert [item["code"] for item in server.pull()] == ["left-recursion"]
    assert server.request("textDocument/hover", file(uri) | {"position": ORIGIN})["result"]


@pytest.mark.parametrize("method", ["grammar-ls/report", "textDocument/codeAction", "textDocument/diagnostic"])
@pytest.mark.parametrize("cause", ["cancel", "edit", "close"])
def test_unwanted_work_stops(server, method, cause):
    server.start(PULLING)
    server.open(RECURSIVE, LARGE)
    server.pull(LARGE)
    server.change(2, {"text": '<a> ::= "endless"\n'}, uri=LARGE)
    request = server.send(method, {"uri": LARGE} if "report" in method else file(LARGE) | EVERYWHERE)
    until(lambda: "began" in server.log)
    if cause == "cancel":
        server.notify("$/cancelRequest", {"id": request})
    elif cause == "edit":
        server.change(3, {"text": RECURSIVE}, uri=LARGE)
    else:
        server.notify("textDocument/didClose", file(LARGE))
    code = server.answer(request).get("error", {}).get("code")
    assert code == (-32800 if cause == "cancel" else None if "diagnostic" in method else -32801)
    until(lambda: "ended" in server.log)


def answer_the_edit(server, **answer):
    request = server.wait(lambda message: message.get("method") == "workspace/applyEdit")
    server.write(json.dumps({"jsonrpc": "2.0", "id": request["id"], **answer}).encode())
    return request["params"]["edit"]["changes"][SMALL]


@pytest.mark.parametrize(
    "answer", [{"result": {"applied": False, "failureReason": "locked"}}, {"error": {"code": 1, "message": "locked"}}]
)
def test_a_refused_edit_is_a_failure(server, answer):
    server.start({"workspace": {"applyEdit": True}})
    server.open(RECURSIVE)
    request = server.send("workspace/executeCommand", {"command": "grammar-ls.fixAll", "arguments": [SMALL]})
    answer_the_edit(server, **answer)
    assert "locked" in server.answer(request)["error"]["message"]


def test_a_client_without_literals_gets_commands(server):
    server.start({"workspace": {"applyEdit": True}})
    server.open(RECURSIVE)
    commands = server.request("textDocument/codeAction", file(SMALL) | EVERYWHERE)["result"]
    assert {tuple(sorted(command)) for command in commands} == {("arguments", "command", "title")}
    request = server.send("workspace/executeCommand", {key: commands[0][key] for key in ("command", "arguments")})
    assert "<a_tail>" in lsp.applied(RECURSIVE, answer_the_edit(server, result={"applied": True}))
    assert "error" not in server.answer(request)


def test_on_save_a_pull_after_an_edit_has_the_new_places(server):
    server.start(PULLING, initializationOptions={"run": "onSave"})
    server.open('<a> ::= <a> "x" | <b>\n<b> ::= <c>\n')
    assert [item["code"] for item in server.pull()] == ["left-recursion", "undefined-symbol"]
    server.change(2, {"text": '# new\n<a>   ::= <a> "x" | <b>\n<b> ::= "z" | "z"\n'})
    [moved] = [item for item in server.pull() if item["code"] != "undefined-symbol"]
    assert moved["range"] == {"start": {"line": 1, "character": 10}, "end": {"line": 1, "character": 13}}
    server.change(3, {"text": '<a> ::= <a> "x" | <b>\n'})
    assert [item["code"] for item in server.pull()] == ["left-recursion"]


@pytest.mark.parametrize("can_refresh", [True, False])
def test_a_large_grammars_lr_conflicts_follow_the_other_findings(can_refresh):
    filler = "".join(f'<r{number}> ::= "x" <r{number + 1}>\n' for number in range(400))
    text = f'<s> ::= <s> <s> | <r0>\n{filler}<r400> ::= "y"\n'

    def codes():
        return {item["code"] for item in server.pull()} - {"ambiguity"}

    with lsp.Bare() as server:
        refreshing = {"workspace": {"diagnostics": {"refreshSupport": can_refresh}}}
        server.start(PULLING | refreshing, initializationOptions={"target": "lr"})
        server.open(text)
        assert codes() == {"lr-conflict"}
        server.change(2, {"text": text.replace("<s> <s>", "<s> <missing>")})
        assert codes() == {"undefined-symbol", *["lr-conflict"] * can_refresh}
        while codes() != {"undefined-symbol"}:
            server.wait(lambda message: message.get("method") == "workspace/diagnostic/refresh")
