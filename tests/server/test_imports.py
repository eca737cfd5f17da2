"""Grammars in several files."""

from tests.support import lsp

PARSER = "parser grammar P;\noptions { tokenVocab = L; }\nlist : NAME (COMMA NAME)* EOF ;\n"
LEXER = "lexer grammar L;\nNAME : [a-z]+ ;\nCOMMA : ',' ;\n"


def at(path, text, word):
    return {"textDocument": {"uri": path.as_uri()}, "position": lsp.position(text, text.index(word))}


def messages(server, path):
    return [item["message"].split("\n")[0] for item in server.pull(path.as_uri())]


def test_findings_follow_the_other_file(tmp_path):
    parser, lexer = tmp_path / "P.g4", tmp_path / "L.g4"
    with lsp.Bare() as server:
        server.start({"textDocument": lsp.VSCODE["textDocument"]})
        server.open(PARSER, parser.as_uri())
        assert messages(server, parser) == ["The grammar `L` is not found"]
        server.open(LEXER, lexer.as_uri())
        assert messages(server, parser) == []
        server.change(2, {"text": LEXER.replace("COMMA", "SEMI")}, uri=lexer.as_uri())
        assert messages(server, parser) == ["`COMMA` is not defined"]


def test_definition_references_and_rename_cross_files(tmp_path):
    parser, lexer = tmp_path / "P.g4", tmp_path / "L.g4"
    lexer.write_text(LEXER)
    with lsp.Bare() as server:
        server.start()
        server.open(PARSER, parser.as_uri())
        place = at(parser, PARSER, "NAME")
        [home] = server.request("textDocument/definition", place)["result"]
        assert (home["uri"], home["range"]["start"]) == (lexer.as_uri(), {"line": 1, "character": 0})
        found = server.request("textDocument/references", {**place, "context": {"includeDeclaration": True}})["result"]
        assert [one["uri"] for one in found] == [lexer.as_uri(), parser.as_uri(), parser.as_uri()]
        changes = server.request("textDocument/rename", {**place, "newName": "WORD"})["result"]["changes"]
        for path, text in ((parser, PARSER), (lexer, LEXER)):
            assert lsp.applied(text, changes[path.as_uri()]) == text.replace("NAME", "WORD")
        assert (
            "already defined"
            in server.request("textDocument/rename", {**place, "newName": "COMMA"})["error"]["message"]
        )


def test_a_rename_in_lark_reaches_the_import_and_keeps_its_alias(tmp_path):
    texts = {
        "words.lark": 'word: "w"\n',
        "plain.lark": "%import .words (word)\nstart: word\n",
        "alias.lark": "%import .words.word -> item\nstart: item\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    with lsp.Bare() as server:
        server.start()
        server.open(texts["words.lark"], (tmp_path / "words.lark").as_uri())
        place = at(tmp_path / "words.lark", texts["words.lark"], "word")
        changes = server.request("textDocument/rename", {**place, "newName": "term"})["result"]["changes"]
    assert [lsp.applied(text, changes[(tmp_path / name).as_uri()]) for name, text in texts.items()] == [
        'term: "w"\n',
        "%import .words (term)\nstart: term\n",
        "%import .words.term -> item\nstart: item\n",
    ]
