"""Findings follow the disk and the folder's settings, and a fix on save owns up to its choices."""

import json

import pytest

from tests.support import lsp

CLEAN, RECURSIVE = 'a ::= "y"\nb ::= "z"\n', 'a ::= a "x" | "y"\n'


@pytest.mark.parametrize("on_disk", [RECURSIVE, "\ufeff" + RECURSIVE.replace("\n", "\r\n")])
@pytest.mark.parametrize("is_disk_first", [True, False])
async def test_on_save_a_reloaded_file_is_checked(editor, on_disk, is_disk_first):
    file = editor.folder / "my grammar.ebnf"
    file.write_text(CLEAN)
    editor.configure(run="onSave")
    editor.open(CLEAN)
    await editor.diagnostics("unreachable")
    if is_disk_first:
        file.write_bytes(on_disk.encode())
    editor.replace(CLEAN, RECURSIVE)
    if not is_disk_first:
        await editor.request("textDocument/documentSymbol")
        file.write_bytes(on_disk.encode())
    await editor.diagnostics("left-recursion")

    editor.replace('"y"', '"y" | "y"')
    await editor.request("textDocument/hover", position=editor.at("a"))
    await editor.diagnostics("left-recursion")


def test_findings_are_declared_to_depend_on_other_files(bare):
    assert bare.start(lsp.VSCODE)["diagnosticProvider"]["interFileDependencies"] is True


def test_each_folder_has_its_own_settings(bare, tmp_path):
    outer, inner, added = (path.as_uri() for path in (tmp_path / "one", tmp_path / "one/inner", tmp_path / "two"))

    def codes_with(sections):
        request = bare.wait(lambda message: message.get("method") == "workspace/configuration")
        answer = [sections.get(item.get("scopeUri"), {}) for item in request["params"]["items"]]
        bare.write(json.dumps({"jsonrpc": "2.0", "id": request["id"], "result": answer}).encode())
        bare.request("grammar-ls/status", {"uri": f"{outer}/a.ebnf"})
        return [[item["code"] for item in bare.pull(f"{folder}/a.ebnf")] for folder in (outer, inner, added)]

    bare.start(lsp.VSCODE, workspaceFolders=[{"uri": uri, "name": "folder"} for uri in (outer, inner)])
    for folder in (outer, inner, added):
        bare.open(RECURSIVE, f"{folder}/a.ebnf")
    found, bottom_up = ["left-recursion"], {"target": "lr"}
    assert codes_with({outer: bottom_up}) == [[], found, found]
    bare.notify("workspace/didChangeConfiguration", {"settings": {"grammarLs": {}}})
    assert codes_with({inner: bottom_up}) == [found, [], found]
    event = {"added": [{"uri": added, "name": "two"}], "removed": []}
    bare.notify("workspace/didChangeWorkspaceFolders", {"event": event})
    assert codes_with({added: bottom_up}) == [found, found, []]


def said_after_a_fix_on_save(bare, text, kind):
    bare.start({"textDocument": lsp.VSCODE["textDocument"]})
    bare.open(text)
    start = {"line": 0, "character": 0}
    context = {"diagnostics": [], "only": [kind], "triggerKind": 2}
    where = {"textDocument": {"uri": lsp.URI}, "range": {"start": start, "end": start}, "context": context}
    [action] = bare.request("textDocument/codeAction", where)["result"]
    fixed = lsp.applied(text, bare.request("codeAction/resolve", action)["result"]["edit"]["changes"][lsp.URI])
    assert fixed != text
    bare.change(2, {"text": fixed})
    bare.pull()
    return [message["params"]["message"] for message in bare.seen if message.get("method") == "window/showMessage"]


@pytest.mark.parametrize(
    ("text", "kind", "choice"),
    [
        ('e ::= e "+" e | e "*" e | "x"', "source.fixAll.grammar-ls", "loosest first: `+`, then `*`"),
        ('e ::= e "-" e | "x"', "source.fixAll.grammar-ls", "left-associative"),
        ('e ::= e "[a](command:b)" e | "x"', "source.fixAll.grammar-ls", "[a] (command:b)"),
    ],
)
def test_a_fix_on_save_says_which_precedence_it_chose(bare, text, kind, choice):
    [message] = said_after_a_fix_on_save(bare, text, kind)
    assert "made a choice in a grammar.bnf" in message and choice in message


def test_a_fix_on_save_that_chooses_nothing_says_nothing(bare):
    assert said_after_a_fix_on_save(bare, RECURSIVE, "source.fixAll.grammar-ls") == []
