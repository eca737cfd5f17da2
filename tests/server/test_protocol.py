"""The traps of the protocol, through a bare client."""

import gc
import json
import random
import subprocess
import sys
import time
import weakref

import pytest
from lsprotocol import types

from grammar_ls.analysis.snapshot import Configuration
from grammar_ls.server.documents import Version
from tests.support import generated, lsp
from tests.support.front import CASES, ROOT
from tests.support.lsp import URI

pytestmark = pytest.mark.slow

RECURSIVE = '<a> ::= <a> "x" | "y"\n'
PULLS = {"textDocument": {"diagnostic": {}}}
DOCUMENT = {"textDocument": {"uri": URI}}
ORIGIN = {"line": 0, "character": 0}
LARGE = "".join(f'<r{number}> ::= <r{number}> "x" | "y" <r{number + 1}>\n' for number in range(3000))


def change(text, *numbers):
    start, end = ({"line": line, "character": character} for line, character in (numbers[:2], numbers[2:]))
    return {"range": {"start": start, "end": end}, "text": text}


def code(answer):
    return answer["error"]["code"]


def test_the_lifecycle(bare):
    assert code(bare.request("textDocument/documentSymbol", DOCUMENT)) == -32002
    bare.start()
    bare.open(RECURSIVE)
    assert code(bare.request("initialize", {"capabilities": {}})) == -32600
    assert len(bare.request("textDocument/documentSymbol", DOCUMENT)["result"]) == 1
    assert bare.request("shutdown")["result"] is None
    assert code(bare.request("textDocument/documentSymbol", DOCUMENT)) == -32600
    bare.notify("exit")
    assert bare.process.wait(30) == 0
    assert bare.log == ""


@pytest.mark.parametrize("ending", ["exit", "end of input", "half a message"])
def test_ending_without_shutdown_is_a_failure(bare, ending):
    bare.start()
    if ending == "exit":
        bare.notify("exit")
    else:
        bare.process.stdin.write(b"Content-Length: 100\r\n\r\n{" * (ending == "half a message"))
        bare.process.stdin.close()
    assert bare.process.wait(30) == 1
    assert bare.log == ""


def test_the_server_ends_when_the_editor_dies(bare):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor:
        bare.start(processId=editor.pid)
        bare.request("workspace/symbol", {"query": ""})
        editor.kill()
    assert bare.process.wait(30) == 1


def test_every_bad_message_is_answered(bare):
    bare.start()
    bare.open(RECURSIVE)
    for params in (
        None,
        [],
        {},
        DOCUMENT,
        *({**DOCUMENT, "position": {"line": 0, "character": n}} for n in (-1, 2**53 - 1)),
    ):
        assert code(bare.request("textDocument/hover", params)) == -32602
    assert code(bare.request("grammar-ls/status", 7)) == -32602
    assert code(bare.request("workspace/executeCommand", {"command": "grammar-ls.fixAll"})) == -32602
    for body, identifier, expected in (
        (b'{"jsonrpc": "2.0", "id": "a", "method": "unknown"}', "a", -32601),
        (b'{"id": "b", "method": "shutdown"}', "b", -32600),
        (b"[]", None, -32600),
        (b"{nonsense", None, -32700),
        (b'"\xff"', None, -32700),
    ):
        bare.write(body, header="content-length")
        assert code(bare.answer(identifier)) == expected
    bare.change(2, {"text": ""}, uri="file:///never/opened.bnf")
    bare.notify("textDocument/didOpen", {})
    assert (
        bare.request("textDocument/hover", {**DOCUMENT, "position": ORIGIN})["result"]["contents"]["kind"]
        == "plaintext"
    )
    assert not [message for message in bare.seen if message["method"] == "window/showMessage"]
    assert "Traceback" not in bare.log


@pytest.mark.parametrize(
    "capabilities",
    [
        None,
        {"textDocument": {"documentSymbol": {"symbolKind": {"valueSet": [99]}}, "hover": {"contentFormat": ["html"]}}},
        {
            "textDocument": {"publishDiagnostics": {"tagSupport": True}, "semanticTokens": {}},
            "general": {"positionEncodings": ["utf-7"]},
        },
    ],
)
def test_unknown_values_are_tolerated(bare, capabilities):
    answer = bare.request("initialize", {"capabilities": capabilities, "trace": "compact"})
    assert answer["result"]["capabilities"]["positionEncoding"] == "utf-16"
    bare.open(RECURSIVE)
    [found] = bare.published()
    assert not found.keys() & {"relatedInformation", "codeDescription", "tags"}
    context = {"diagnostics": [{**found, "tags": [3], "severity": 9}], "triggerKind": 7}
    actions = bare.request("textDocument/codeAction", {**DOCUMENT, "range": found["range"], "context": context})[
        "result"
    ]
    assert actions[0]["title"].startswith("Eliminate left recursion")


@pytest.mark.parametrize(
    ("text", "edit", "names"),
    [
        ("a ::= 'x' #\f\u2028\nb ::= a\n", change("c", 1, 0, 1, 1), ["a", "c"]),
        ("ab", change("c ::= 'x'", 0, 0, 0, 99), ["c"]),
        ("a\r\nb ::= 'y'", change(" ::= b", 0, 50, 0, 50), ["a", "b"]),
        ("a ::= b", change("\nb ::= 'x'", 7, 0, 9, 0), ["a", "b"]),
        ("abc ::= 'x'", change("", 0, 2, 0, 1), ["ac"]),
    ],
)
def test_odd_positions(bare, text, edit, names):
    bare.start()
    bare.open(text)
    bare.change(2, edit)
    assert [symbol["name"] for symbol in bare.request("textDocument/documentSymbol", DOCUMENT)["result"]] == names


def test_every_kind_of_uri(bare):
    bare.start()
    for uri in (
        "untitled:Untitled-1",
        "file:///c%3A/My%20Files/a.bnf",
        "file:///C:/a.bnf",
        "vscode-vfs://host/a.bnf",
        "file:///a%00.bnf",
    ):
        bare.open(RECURSIVE, uri)
        assert len(bare.published(uri=uri)) == 1


def test_neovim_gets_pushes_because_it_cannot_be_told_to_pull_again(bare):
    assert "diagnosticProvider" not in bare.start(PULLS, clientInfo={"name": "Neovim"})


def test_no_result_is_published_for_an_old_version(bare):
    bare.start()
    bare.open(LARGE)
    bare.change(2, {"text": RECURSIVE})
    assert len(bare.published(2)) == 1
    assert bare.request("shutdown") and bare.seen == []


def test_cancellation(bare):
    bare.start(PULLS)
    bare.open(LARGE)
    identifier = bare.send("textDocument/diagnostic", DOCUMENT)
    bare.notify("$/cancelRequest", {"id": identifier})
    assert code(bare.answer(identifier)) == -32800
    assert len(bare.pull()) > 3000


def test_a_stale_action_is_refused(bare):
    bare.start({"textDocument": lsp.VSCODE["textDocument"]})
    bare.open(RECURSIVE)
    [found] = bare.pull()
    action, *_ = bare.request(
        "textDocument/codeAction", {**DOCUMENT, "range": found["range"], "context": {"diagnostics": []}}
    )["result"]
    assert "edit" not in action
    bare.change(2, change("\n", 0, 0, 0, 0))
    assert code(bare.request("codeAction/resolve", action)) == -32801


def test_a_bug_or_a_stray_print_costs_only_its_request():
    sabotage = "import grammar_ls.ide.hover as h; h.hover = lambda *a: print('stray', flush=True) or 1 / 0"
    with lsp.Bare(
        [sys.executable, "-c", f"{sabotage}; from grammar_ls.cli.main import main; main(['serve'])"]
    ) as server:
        server.start()
        server.open(RECURSIVE)
        assert code(server.request("textDocument/hover", {**DOCUMENT, "position": ORIGIN})) == -32603
        assert server.request("textDocument/definition", {**DOCUMENT, "position": ORIGIN})["result"]
        assert "ZeroDivisionError" in server.log


@pytest.mark.parametrize("target", ["ll1", "lr", "peg"])
@pytest.mark.parametrize("typed", ["\n", '  | "z"\n'])
def test_an_older_version_is_freed_without_a_collection(target, typed, request):
    request.addfinalizer(gc.enable)
    gc.disable()
    text = '<a> ::= <a> "x" <a> | "y"? | <undefined>\n'
    version = Version(URI, 1, text, ".bnf", Configuration(flags={"target": target}), "utf-16")
    assert version.findings
    first = weakref.ref(version.snapshot)
    version = version.changed(2, [types.TextDocumentContentChangeWholeDocument(text + typed)])
    assert version.findings
    second = weakref.ref(version.snapshot)
    assert first() is None
    del version
    assert second() is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_random_edits_give_the_diagnostics_of_a_fresh_file(bare, encoding):
    rng = random.Random(encoding)
    capabilities = {
        "general": {"positionEncodings": [encoding]},
        "textDocument": {"diagnostic": {"relatedInformation": True}},
    }
    assert bare.start(capabilities)["positionEncoding"] == encoding
    text = '<s> ::= "𝒜" <é> | "𝒜" <x>\r\n<é> ::= <é> "😀" | <typo>\r<x> ::= "a" ; \f\u2028 <y>\n<z> ::= "é"\n' * 2
    bare.open(text)
    for version in range(2, 120):
        changes = []
        for _ in range(rng.randint(1, 3)):
            start = rng.randint(0, len(text))
            end = min(start + rng.choice([0, 0, 1, 4]), len(text))
            if "\r\n" not in (text[start - 1 : start + 1], text[end - 1 : end + 1]):
                new = rng.choice(["", "𝒜", "\n", "\r", "\r\n", ' "😀" ', " <x> ", "|", "\f"])
                place = {"start": lsp.position(text, start, encoding), "end": lsp.position(text, end, encoding)}
                changes.append({"range": place, "text": new})
                text = text[:start] + new + text[end:]
        bare.change(version, *changes)
        bare.open(text, "file:///nowhere/fresh.bnf")
        assert json.dumps(bare.pull()).replace("a%20grammar", "fresh") == json.dumps(
            bare.pull("file:///nowhere/fresh.bnf")
        ), text


@pytest.mark.parametrize("lazily", [False, True])
def test_no_request_fails_anywhere_in_a_damaged_grammar(bare, lazily):
    rng = random.Random(lazily)
    bare.start(
        {"textDocument": lsp.VSCODE["textDocument"]}
        if lazily
        else {"textDocument": {"diagnostic": {}, "codeAction": {"codeActionLiteralSupport": {}}}},
        initializationOptions={"hints": ["first"]},
    )
    texts = [case["text"] for case in CASES.values()] + [
        (ROOT / "grammar_ls/examples/statements.ebnf").read_text()
    ] * 10
    kinds = (
        "hover definition references documentHighlight documentSymbol prepareCallHierarchy foldingRange selectionRange "
        "prepareRename rename completion semanticTokens/full semanticTokens/range inlayHint formatting rangeFormatting "
        "codeAction diagnostic"
    )

    def result(method, params):
        answer = bare.request(method, params)
        assert "result" in answer or code(answer) == -32803, (answer, text)
        return answer.get("result") or []

    for original in texts * 2:
        text = generated.damaged(original, rng, rng.randint(1, 4))
        bare.open(text)
        start, end = (lsp.position(text, offset) for offset in sorted(rng.choices(range(len(text) + 3), k=2)))
        params = {
            **DOCUMENT,
            "position": start,
            "positions": [start, end],
            "range": {"start": start, "end": end},
            "newName": rng.choice(["fresh", "", "a b", "<"]),
            "options": {"tabSize": 4, "insertSpaces": True},
            "context": {"diagnostics": [], "includeDeclaration": True, "triggerKind": 1},
        }
        results = {kind: result(f"textDocument/{kind}", params) for kind in kinds.split()}
        result("grammar-ls/status", {"uri": URI})
        for action in results["codeAction"]:
            result("codeAction/resolve", action)
        for item in results["prepareCallHierarchy"]:
            result("callHierarchy/incomingCalls", {"item": item})
            result("callHierarchy/outgoingCalls", {"item": item})
    assert "Traceback" not in bare.log


def test_the_search_runs_after_opening_and_saving_and_not_after_an_edit(bare):
    def codes(version):
        return {found["code"] for found in bare.published(version)}

    bare.start()
    bare.open(CASES["half-repaired-else"]["text"])
    assert "ambiguity" in codes(1) or "ambiguity" in codes(1)
    bare.change(2, change("\n", 0, 0, 0, 0))
    assert codes(2) == {"ll1-conflict"}
    bare.notify("textDocument/didSave", DOCUMENT)
    assert "ambiguity" in codes(2) or "ambiguity" in codes(2)


def test_a_long_search_shows_progress_lets_requests_through_and_is_cancelled_by_an_edit():
    endless = "import grammar_ls.analysis.sentences.ambiguity as a; "
    endless += "a.unify = lambda *_: [a.Budget(999).spend(500) for _ in iter(int, 1)]"
    with lsp.Bare(
        [sys.executable, "-c", f"{endless}; from grammar_ls.cli.main import main; main(['serve'])"]
    ) as server:
        server.start({"window": {"workDoneProgress": True}})
        server.open(CASES["half-repaired-else"]["text"])
        request = server.wait(lambda message: message.get("method") == "window/workDoneProgress/create")
        server.write(json.dumps({"jsonrpc": "2.0", "id": request["id"], "result": None}).encode())

        def progress():
            return server.wait(lambda message: message.get("method") == "$/progress")["params"]["value"]["kind"]

        assert progress() == "begin"
        assert server.request("textDocument/hover", {**DOCUMENT, "position": ORIGIN})["result"]
        server.change(2, {"text": '<a> ::= <b> "x" | "y" "x" "z"\n<b> ::= "w"\n'})
        assert (progress(), server.published(2), server.log) == ("end", [], "")


def test_our_own_requests(bare):
    bare.start()
    bare.open(RECURSIVE)
    status = bare.request("grammar-ls/status", {"uri": URI})["result"]
    assert all(meaning in status["readings"][key] for key, meaning in status.pop("reading").items())
    assert list(status.pop("readings")) == ["brackets", "braces", "parentheses"]
    edits = bare.request("grammar-ls/setting", {"uri": URI, "key": "braces", "value": "group"})["result"]["edits"]
    assert lsp.applied(RECURSIVE, edits).startswith("# grammar-ls: braces=group\n")
    assert code(bare.request("grammar-ls/setting", {"uri": URI, "key": [], "value": "group"})) == -32602
    assert status == {
        "notation": "bnf",
        "target": "ll1",
        "start": ["a"],
        "ll1": False,
        "comment": {"open": "#", "close": ""},
    }
    assert bare.request("grammar-ls/parse", {"uri": URI, "sentence": "yxx"})["result"]["accepted"]
    assert (
        "no rule `b`" in bare.request("grammar-ls/parse", {"uri": URI, "sentence": "y", "rule": "b"})["result"]["text"]
    )
    assert 'data-line="0"' in bare.request("grammar-ls/report", {"uri": URI})["result"]["html"]


def test_in_a_large_grammar_the_example_of_a_conflict_comes_on_hover():
    filler = "".join(f'<r{number}> ::= "x" <r{number + 1}>\n' for number in range(400))
    with lsp.Bare() as server:
        server.start()
        server.open(f'<s> ::= "a" "b" | "a" <r0>\n{filler}<r400> ::= "y"\n')
        (conflict,) = server.published()
        assert "is next" not in conflict["message"]
        place = {"textDocument": {"uri": lsp.URI}, "position": conflict["range"]["start"]}
        assert "is next" in server.request("textDocument/hover", place)["result"]["contents"]["value"]


def test_a_pull_is_answered_when_the_search_was_first_to_ask_for_the_findings():
    """The search is held inside the quick checks until the pull is waiting for them too."""
    hold = (
        "import sys, time, grammar_ls.server.documents as d; find = d.find_all\n"
        "def held(*arguments, **options):\n"
        "    print('held', file=sys.stderr, flush=True); time.sleep(1); return find(*arguments, **options)\n"
        "d.find_all = held; from grammar_ls.cli.main import main; main(['serve'])"
    )
    with lsp.Bare([sys.executable, "-c", hold]) as server:
        server.start({"textDocument": {"diagnostic": {}}})
        server.open('<s> ::= "a" "b" | "a" "c"\n')
        assert any("held" in server.log or time.sleep(0.05) for _ in range(1000))
        assert [item["code"] for item in server.pull()] == ["ll1-conflict"]


def test_just_after_an_edit_of_a_large_grammar_a_named_diagnostic_has_its_fix():
    filler = "".join(f'<r{number}> ::= "x" <r{number + 1}>\n' for number in range(400))
    text = f'<s> ::= "a" "b" | "a" <r0>\n{filler}<r400> ::= "y"\n'
    with lsp.Bare() as server:
        server.start({"textDocument": {"diagnostic": {}, "codeAction": {"codeActionLiteralSupport": {}}}})
        server.open(text)
        (conflict,) = server.pull()
        server.change(2, {"text": text.replace('"y"', '"z"')})
        request = {"textDocument": {"uri": lsp.URI}, "range": conflict["range"], "context": {"diagnostics": [conflict]}}
        first = server.request("textDocument/codeAction", request)["result"][0]
        assert (first["kind"], first["isPreferred"], "factor" in first["title"]) == ("quickfix", True, True)
