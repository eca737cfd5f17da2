"""Each feature, through pytest-lsp, under each editor's profile."""

from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.slow

GRAMMAR = """\
/* grammar-ls: start=list */

/* Items in *brackets*,
   as in <b>. */
list ::= "𝒜" item (","
                   item)* | ""
item ::= "item" name | "[" list "]" /* an item */
name ::= [a-z]+
"""


async def test_open_edit_diagnostic_quick_fix_clean(editor):
    editor.open('sum ::= "𝒜" | term\nterm ::= "n"\n')
    await editor.diagnostics()
    editor.replace("| term", '| sum "+" term')
    [diagnostic] = await editor.diagnostics("left-recursion")
    assert (editor.under(diagnostic["range"]), diagnostic["severity"], diagnostic["source"]) == ("sum", 2, "grammar-ls")
    actions = await editor.actions(diagnostic["range"], [diagnostic])
    [best] = [action for action in actions if action.get("isPreferred")]
    assert (best["kind"], "edit" in best) == ("quickfix", editor.profile != "neovim" and "data" not in best)
    assert len({action["title"] for action in actions}) == len(actions)
    await editor.perform(best)
    assert editor.text == 'sum ::= "𝒜" ( "+" term )*\nterm ::= "n"\n'
    await editor.diagnostics()


async def test_diagnostics_carry_what_the_client_can_show(editor):
    editor.open('a ::= "x" "y" | "x"\nb ::= "z"\n')
    conflict, unreachable = await editor.diagnostics("ll1-conflict", "unreachable")
    assert [editor.under(note["location"]["range"]) for note in conflict["relatedInformation"]] == ['"x" "y"', '"x"']
    assert list(unreachable["tags"]) == [1]
    assert ("codeDescription" in conflict) == (editor.profile != "neovim")
    if "codeDescription" in conflict:
        with open(url2pathname(urlsplit(conflict["codeDescription"]["href"]).path), encoding="utf-8") as page:
            assert page.readline() == "# ll1-conflict\n"


async def test_refactorings_and_fix_all(editor):
    editor.open('a ::= a "," b | b\nb ::= "x" "y" | "x" "z"\n')
    factor, *_ = await editor.actions(editor.range("b ::="), only=["refactor.rewrite"])
    assert factor["title"] == "Left-factor `b`"
    [extract] = await editor.actions(editor.range('"," b'), only=["refactor.extract"])
    await editor.perform(extract)
    assert editor.text.startswith('a ::= a a_part | b\na_part ::= "," b\n')
    [fix_all] = await editor.actions(editor.range("a"), only=["source.fixAll"])
    await editor.perform(fix_all)
    assert editor.text == 'a ::= b a_part*\na_part ::= "," b\nb ::= "x" ( "y" | "z" )\n'
    assert await editor.actions(editor.range("a"), only=["source.fixAll"]) == []


async def test_the_fix_all_command(editor):
    editor.open('a ::= a "x" | "y"\n')
    await editor.request("workspace/executeCommand", command="grammar-ls.fixAll", arguments=[editor.uri])
    editor.apply(*editor.applied_edits)
    assert editor.text == 'a ::= "y" "x"*\n'


async def test_an_unsafe_rewrite_is_disabled_with_its_reason(editor):
    editor.open('a ::= a "x" | b - "y"\nb ::= [a-z]\n')
    fixes = [
        action for action in await editor.actions(editor.range('a "x"')) if action["title"].startswith("Eliminate")
    ]
    assert all("exception" in fix["disabled"]["reason"] for fix in fixes)
    assert bool(fixes) == (editor.profile != "neovim")


async def test_hover(editor):
    editor.open(GRAMMAR)

    async def hover(text):
        return (await editor.request("textDocument/hover", position=editor.at(text)))["contents"]["value"]

    rule = await hover("list ::=")
    assert rule.startswith('```ebnf\nlist ::= "𝒜" item')
    assert "Items in \\*brackets\\*,\nas in \\<b\\>." in rule
    assert "Syntax rule; nullable; the start" in rule
    assert "**FIRST:** `𝒜` `ε`\n\n**FOLLOW:** `$end` `]`\n\n**Shortest:** `ε`" in rule
    assert "Token rule" in await hover("name |")
    assert (
        await hover('| ""') == "Read as the mark between alternatives.\n\n**PREDICT of this alternative:** `$end` `]`"
    )
    assert await editor.request("textDocument/hover", position=editor.at("an item")) is None


async def test_navigation(editor):
    editor.open(GRAMMAR)
    use = editor.at('list "]"')
    [definition] = await editor.request("textDocument/definition", position=use)
    assert definition["range"]["start"] == editor.at("list ::=")
    references = await editor.request("textDocument/references", position=use, context={"includeDeclaration": False})
    assert [found["range"]["start"] for found in references] == [editor.at("list */"), use]
    highlights = await editor.request("textDocument/documentHighlight", position=editor.at("item (", 4))
    assert [(editor.under(found["range"]), found["kind"]) for found in highlights] == [
        ("item", 2),
        ("item", 2),
        ("item", 3),
    ]

    [item] = await editor.request("textDocument/prepareCallHierarchy", position=editor.at("item ::="))
    [incoming] = await editor.request("callHierarchy/incomingCalls", item=item)
    assert (incoming["from"]["name"], len(incoming["fromRanges"])) == ("list", 2)
    assert [call["to"]["name"] for call in await editor.request("callHierarchy/outgoingCalls", item=item)] == [
        "name",
        "list",
    ]


async def test_structure(editor):
    editor.open(GRAMMAR)
    symbols = await editor.request("textDocument/documentSymbol")
    assert [(symbol["name"], symbol["kind"]) for symbol in symbols] == [("list", 12), ("item", 12), ("name", 14)]
    folds = await editor.request("textDocument/foldingRange")
    assert [(fold["startLine"], fold["endLine"], fold.get("kind")) for fold in folds] == [
        (2, 3, "comment"),
        (4, 5, None),
    ]
    [selection] = await editor.request("textDocument/selectionRange", positions=[editor.at("name |")])
    texts = []
    while selection:
        texts.append(editor.under(selection["range"]))
        selection = selection.get("parent")
    assert texts == [
        "name",
        '"item" name',
        '"item" name | "[" list "]"',
        'item ::= "item" name | "[" list "]"',
        GRAMMAR,
    ]


async def test_workspace_symbols_include_unopened_files(editor):
    (editor.folder / "other.bnf").write_text('<list item> ::= "x"\n', "utf-16")
    (editor.folder / "ignored.bnf").write_text('<item> ::= "x"\n')
    (editor.folder / ".gitignore").write_text("ignored.bnf\n")
    (editor.folder / "my grammar.ebnf").write_text('stale_item ::= "x"\n')
    editor.open(GRAMMAR)
    found = await editor.request("workspace/symbol", query="itm")
    assert [(symbol["name"], symbol["location"]["uri"].rpartition("/")[2]) for symbol in found] == [
        ("item", "my%20grammar.ebnf"),
        ("list item", "other.bnf"),
    ]


async def test_rename(editor):
    editor.open(GRAMMAR)
    prepared = await editor.request("textDocument/prepareRename", position=editor.at("item ::="))
    assert prepared["placeholder"] == "item"
    assert await editor.request("textDocument/prepareRename", position=editor.at('"item"', 2)) is None
    for name, reason in (("name", "already defined, on line 8"), ("two words", "not a legal name")):
        with pytest.raises(JsonRpcException, match=reason):
            await editor.request("textDocument/rename", position=editor.at("item ::="), newName=name)
    for old, new in (("item ::=", "entry"), ("list ::=", "all")):
        editor.apply(await editor.request("textDocument/rename", position=editor.at(old), newName=new))
    assert editor.text == GRAMMAR.replace("list", "all").replace(" item (", " entry (").replace(
        "item)", "entry)"
    ).replace("item ::=", "entry ::=")


async def test_completion(editor):
    editor.open('<list> ::= <it> "x"\n<item> ::= "y"\n')
    items = (await editor.request("textDocument/completion", position=editor.at("<it>", 3)))["items"]
    assert [item["label"] for item in items] == ["list", "item"]
    editor.edit([items[1]["textEdit"]])
    assert editor.text == '<list> ::= <item> "x"\n<item> ::= "y"\n'


async def test_semantic_tokens(editor):
    editor.open('/* 𝒜\n b */ a ::= "𝒜" N*\nN ::= [0-9]\n')
    data = list((await editor.request("textDocument/semanticTokens/full"))["data"])
    line = column = 0
    found = []
    for down, right, length, role, modifiers in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, right + column * (not down)
        place = {"start": {"line": line, "character": column}, "end": {"line": line, "character": column + length}}
        found.append((editor.under(place), role, modifiers))
    assert found[:7] == [
        ("/* 𝒜", 6, 0),
        (" b */", 6, 0),
        ("a", 0, 1),
        ("::=", 5, 0),
        ('"𝒜"', 2, 0),
        ("N", 1, 0),
        ("*", 5, 0),
    ]
    part = await editor.request("textDocument/semanticTokens/range", range=editor.range("[0-9]"))
    assert list(part["data"]) == [2, 6, 5, 3, 0]


async def test_inlay_hints_are_off_until_asked_for(editor):
    editor.open('a ::= "x"?\n')
    assert not await editor.request("textDocument/inlayHint", range=editor.range(editor.text))
    editor.configure(hints=["nullable", "first", "follow"])
    [hint] = await editor.request("textDocument/inlayHint", range=editor.range(editor.text))
    assert (hint["position"], hint["label"]) == (editor.at("\n"), "nullable  FIRST { x }  FOLLOW { $end }")


async def test_formatting(editor):
    editor.open('a ::=   b  |c\nb ::= "𝒜"   | "y"\nc   ::= "z"\n')
    options = {"tabSize": 4, "insertSpaces": True}
    editor.edit(await editor.request("textDocument/rangeFormatting", range=editor.range('"y"'), options=options))
    assert editor.text == 'a ::=   b  |c\nb ::= "𝒜" | "y"\nc   ::= "z"\n'
    editor.edit(await editor.request("textDocument/formatting", options=options))
    assert editor.text == 'a ::= b | c\nb ::= "𝒜" | "y"\nc ::= "z"\n'


async def test_settings_apply_live(editor):
    editor.open('a ::= a "x" | "y"\nb ::= "z"\n')
    await editor.diagnostics("left-recursion", "unreachable")
    editor.configure(ignore=["unreachable"], target="nonsense")
    await editor.diagnostics("left-recursion")
    assert ["`nonsense` is not one of" in message.message for message in editor.client.messages] == [True]
    (editor.folder / "grammar-ls.toml").write_text('target = "any"\n')
    await editor.diagnostics()


async def test_on_save_waits_for_the_save(editor):
    editor.configure(run="onSave")
    editor.open('a ::= "y"\nb ::= "z"\n')
    await editor.diagnostics("unreachable")
    editor.replace('"y"', 'a "x" | b')
    # The hover shows that the edit has been analysed, and still the findings are the old ones.
    assert (
        "left-recursive" in (await editor.request("textDocument/hover", position=editor.at("a")))["contents"]["value"]
    )
    await editor.diagnostics("unreachable")
    editor.notify("textDocument/didSave", textDocument={"uri": editor.uri})
    await editor.diagnostics("left-recursion")


async def test_closing_clears_the_diagnostics(editor):
    editor.open('a ::= a "x" | "y"\n')
    await editor.diagnostics("left-recursion")
    editor.notify("textDocument/didClose", textDocument={"uri": editor.uri})
    await editor.diagnostics()
    assert await editor.request("textDocument/documentSymbol") is None


async def test_a_blanket_fix_on_save_changes_no_name(editor):
    editor.open('a ::= b | c\nb ::= "x" (d ".")* d\nc ::= "x" "y"\nd ::= "z"\n')
    [tidy] = await editor.actions(editor.range("a"), only=["source.fixAll"], triggerKind=2)
    await editor.perform(tidy)
    assert editor.text == 'a ::= b | c\nb ::= "x" d ("." d)*\nc ::= "x" "y"\nd ::= "z"\n'
    [own] = await editor.actions(editor.range("a"), only=["source.fixAll.grammar-ls"], triggerKind=2)
    await editor.perform(own)
    assert editor.text.startswith('a ::= "x" (b_rest | c_rest)\n')


async def test_make_ll1_on_a_rule_and_on_the_file(editor):
    editor.open('a ::= "x" "y" | "x" b\nb ::= "p" "q"? | "p" "r"\n')
    actions = {action["title"]: action for action in await editor.actions(editor.range("b ::="), only=["refactor"])}
    assert "Make `b` LL(1) as far as possible" in actions
    await editor.perform(actions["Make the file LL(1) as far as possible"])
    assert editor.text == 'a ::= "x" ( "y" | b )\nb ::= "p" ( "q" | "r" )?\n'


async def test_an_exact_match_is_the_first_completion(editor):
    editor.open('item_list ::= "item" Item item\nitem ::= "x"\nItem ::= "y"\n')
    answer = await editor.request("textDocument/completion", position={"line": 0, "character": 30})
    first = min(answer["items"], key=lambda item: item["sortText"])
    assert first["label"] == "item"


async def test_prose_is_marked_as_skipped(editor):
    editor.open('a ::= "x" b\n\nThis is what the second rule is for.\n\nb ::= "y"\n')
    [mark] = await editor.diagnostics("skipped-text")
    assert (editor.under(mark["range"]), mark["severity"], list(mark["tags"])) == (
        "This is what the second rule is for.",
        4,
        [1],
    )
