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


def renamed(folder, texts, file, word, name):
    for other, text in texts.items():
        (folder / other).write_text(text)
    with lsp.Bare() as server:
        server.start()
        server.open(texts[file], (folder / file).as_uri())
        answer = server.request("textDocument/rename", {**at(folder / file, texts[file], word), "newName": name})
    changes = answer["result"]["changes"]
    return [lsp.applied(text, changes.get((folder / other).as_uri(), [])) for other, text in texts.items()]


def test_an_alias_in_lark_is_renamed_in_its_own_file(tmp_path):
    texts = {"words.lark": 'word: "w"\n', "alias.lark": "start: item\n%import .words.word -> item\n"}
    assert renamed(tmp_path, texts, "alias.lark", "item", "entry") == [
        'word: "w"\n',
        "start: entry\n%import .words.word -> entry\n",
    ]


def test_a_rename_reaches_the_settings_file(tmp_path):
    texts = {"grammar-ls.toml": 'start = ["b"]  # b\n', "one.ebnf": 'a ::= "x" b?\nb ::= "(" a ")"\n'}
    assert renamed(tmp_path, texts, "one.ebnf", "b", "top") == [
        'start = ["top"]  # b\n',
        'a ::= "x" top?\ntop ::= "(" a ")"\n',
    ]


def test_a_settings_file_that_another_grammar_needs_is_overridden(tmp_path):
    texts = {"grammar-ls.toml": 'start = ["b"]\n', "one.ebnf": 'b ::= "x"\n', "two.ebnf": 'b ::= "y"\n'}
    settings, one, two = renamed(tmp_path, texts, "one.ebnf", "b", "top")
    assert (settings, two) == (texts["grammar-ls.toml"], texts["two.ebnf"])
    assert "grammar-ls: start=top" in one and one.endswith('top ::= "x"\n')


def test_a_declared_token_has_a_definition_and_references(tmp_path):
    path, text = tmp_path / "a.y", "%token NUM\n%left NUM\n%%\ne : NUM | e NUM %prec NUM ;\n"
    with lsp.Bare() as server:
        server.start()
        server.open(text, path.as_uri())
        place = at(path, text, "NUM |")
        [home] = server.request("textDocument/definition", place)["result"]
        found = server.request("textDocument/references", {**place, "context": {"includeDeclaration": True}})["result"]
    assert (home["range"]["start"], len(found)) == ({"line": 0, "character": 7}, 5)
