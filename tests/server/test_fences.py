"""A Markdown file with several grammars."""

import pytest

from tests.support import lsp

URI = "file:///nowhere/notes.md"
FILE = {"textDocument": {"uri": URI}}
TEXT = """\
```ebnf alone
sum ::= sum "+" item | item
item  ::=  "n"
```

Prose about an item.

```ebnf
list ::= item  item
```

```ebnf unchecked
list  ::= list (
```

```ebnf
item ::= "x" | "y" itme
```
"""


def at(word):
    return lsp.position(TEXT, TEXT.index(word))


@pytest.fixture
def server(bare):
    bare.start({"textDocument": lsp.VSCODE["textDocument"]})
    bare.open(TEXT, URI, "markdown")
    return bare


def ask(server, method, **params):
    return server.request(method, {**FILE, "uri": URI, **params})["result"]


def findings(server):
    return sorted((item["range"]["start"]["line"], item["code"]) for item in server.pull(URI))


def test_each_grammar_has_its_own_findings_after_each_edit(server):
    assert findings(server) == [(1, "left-recursion"), (16, "undefined-symbol")]
    server.change(2, {"text": "\n" + TEXT.replace("itme", "item")}, uri=URI)
    assert findings(server) == [(2, "left-recursion")]
    server.change(3, {"text": TEXT.replace(" alone", " unchecked")}, uri=URI)
    assert findings(server) == [(16, "undefined-symbol")]


def test_a_rename_stays_in_its_grammar(server):
    changes = ask(server, "textDocument/rename", position=at("item | item"), newName="term")["changes"]
    assert lsp.applied(TEXT, changes[URI]) == TEXT.replace("item", "term", 3)


def test_a_quick_fix_and_fix_all_reach_a_fence_that_stands_alone(server):
    cured = TEXT.replace('sum "+" item | item', 'item sum_tail\nsum_tail ::= "+" item sum_tail | ""')
    for word, kind in (('sum "+"', "quickfix"), ("Prose", "source.fixAll")):
        place, context = {"start": at(word), "end": at(word)}, {"diagnostics": [], "only": [kind]}
        first, *_ = ask(server, "textDocument/codeAction", range=place, context=context)
        assert lsp.applied(TEXT, server.request("codeAction/resolve", first)["result"]["edit"]["changes"][URI]) == cured
    repair = ask(server, "grammar-ls/repair", kind="make-ll1", line=1)
    assert (repair["text"], repair["summary"]) == (cured, "1 fix, to add 1 rule. 1 warning remains.")


def test_what_covers_the_file_covers_each_grammar(server):
    edits = ask(server, "textDocument/formatting", options={"tabSize": 4, "insertSpaces": True})
    assert lsp.applied(TEXT, edits) == TEXT.replace("item  ::=  ", "item ::= ").replace("item  item", "item item")
    assert sorted(one["name"] for one in ask(server, "textDocument/documentSymbol")) == ["item", "item", "list", "sum"]
    assert [one["name"] for one in ask(server, "workspace/symbol", query="sum")] == ["sum"]
    steps = ask(server, "textDocument/semanticTokens/full")["data"][::5]
    assert [step for step in steps if step] == [1, 1, 6, 8]


def test_our_own_requests_take_the_grammar_at_their_line(server):
    assert [ask(server, "grammar-ls/status", **where)["start"] for where in ({}, {"line": 2})] == [["list"], ["sum"]]
    assert ask(server, "grammar-ls/parse", sentence="n + n", line=1)["accepted"]
    assert ask(server, "grammar-ls/view", line=1)["rule"] == "sum"


def test_names_are_completed_only_in_a_fence_and_from_its_grammar(server):
    def rules(word):
        items = ask(server, "textDocument/completion", position=at(word))["items"]
        return {item["label"] for item in items} & {"sum", "list"}

    assert (rules("item | item"), rules("item  item"), rules("item."), rules("list (")) == (
        {"sum"},
        {"list"},
        set(),
        set(),
    )
