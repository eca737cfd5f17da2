"""Examples in a grammar's comments, for `check`, `test` and an editor."""

import json
from pathlib import Path

from tests.support import lsp

TEXT = (
    'list ::= item ("," item)* // grammar-ls: accept "x, \\u0078" "x\\n,,"\n'
    '/* grammar-ls: reject "x" "(*)" */\nitem ::= "x"\n'
)


def test_check_and_test_run_them(cli):
    Path("g.ebnf").write_text(TEXT)
    rejected, accepted = json.loads(cli("check", "g.ebnf", "--output-format=json").out)
    assert (rejected["code"], rejected["tokens"], accepted["rule"]) == ("failing-example", ["x"], "item")
    assert rejected["related"][0]["range"]["start"] == {"line": 1, "column": TEXT.index(',"\n') + 1}
    result = cli("test", "g.ebnf")
    assert (result.status, result.out.splitlines()[-1]) == (1, "2 of 4 samples passed.")


def test_a_wrong_example_is_reported(cli):
    found = json.loads(cli("check", "-", "--output-format=json", stdin='a ::= "x" // grammar-ls: accept "\\q" x\n').out)
    assert [one["code"] for one in found] == ["invalid-setting"] * 2


def test_the_editor_lists_runs_and_adds_them(tmp_path):
    (tmp_path / "grammar-ls.toml").write_text('accept = ["good.txt"]\n')
    (tmp_path / "good.txt").write_text("x,\nx x")
    uri, sentence = (tmp_path / "g.ebnf").as_uri(), 'x */ "é\n'
    with lsp.Bare() as server:
        server.start({"textDocument": lsp.VSCODE["textDocument"]})
        server.open(TEXT, uri)
        edits = server.request("grammar-ls/addExample", {"uri": uri, "sentence": sentence})["result"]["edits"]
        server.change(2, {"text": lsp.applied(TEXT, edits)}, uri=uri)
        tests = server.request("grammar-ls/tests", {"uri": uri, "run": True})["result"]
        assert [one["passed"] for one in tests] == [True, True, False, False, True, False]
        assert (tests[0]["label"], tests[0]["expected"], tests[-1]["line"], tests[-1]["column"]) == (
            sentence,
            "reject",
            2,
            3,
        )
        assert len(server.pull(uri)) == 2
        server.change(3, {"text": lsp.applied(TEXT, edits).replace('reject "x"', 'reject "y"')}, uri=uri)
        assert len(server.pull(uri)) == 1
