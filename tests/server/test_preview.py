"""The views of the preview, and the summaries of fixes."""

import re

import pytest

from tests.support import generated, lsp, oracle
from tests.support.lsp import URI
from tests.support.pages import Page

STATEMENTS = 's ::= "if" e "then" s ("else" s)?\n  | "id" "=" e\n  | "id" "(" ")"\n\ne ::= t\nt ::= f\nf ::= "n"\n'
#: The Dragon Book's grammars 4.1, 4.28 and 4.49.
SUMS = 'E ::= E "+" T | T\nT ::= T "*" F | F\nF ::= "(" E ")" | "id"\n'
TAILS = 'E ::= T R\nR ::= "+" T R | ε\nT ::= "(" E ")" | "id"\n'
POINTERS = 'S ::= L "=" R | R\nL ::= "*" R | "id"\nR ::= L\n'
VIEWS = ["rule", "sentence", "working", "findings", "sets", "ll", "classes", "states", "lr"]


@pytest.fixture(scope="module")
def server():
    with lsp.Bare() as server:
        server.start(lsp.VSCODE | {"workspace": {"applyEdit": True}})
        yield server
        assert server.log == ""


def ask(server, grammar, view, uri=URI, **choices):
    server.open(grammar, uri)
    return server.request("grammar-ls/view", {"uri": uri, "view": view, **choices})["result"]


def shown(server, grammar, view, **choices):
    return Page(ask(server, grammar, view, **choices)["html"])


@pytest.mark.parametrize(("line", "rule"), [(0, "s"), (2, "s"), (3, "e"), (6, "f"), (99, "f")])
def test_the_rule_is_the_one_at_or_below_the_cursor(server, line, rule):
    answer = ask(server, STATEMENTS, "rule", line=line)
    assert (answer["rule"], answer["html"].count('class="railroad-diagram"')) == (rule, 1)


def test_a_rule_has_its_conflicts_marked_and_the_difference_of_two_trees(server):
    html = ask(server, STATEMENTS, "rule")["html"]
    assert re.findall(r'terminal marked".*?<text[^>]*>(.*?)<', html) == ["s", "else", "id", "id"]
    assert re.findall(r'class="node differs">(\w+)', html) == ["s"] * 4
    assert all(part in Page(html).text for part in ('| "id" "=" e', "FOLLOW", "Used by", "FIRST/FIRST"))


def test_a_sentence_has_a_tree_with_chains_folded_and_steps(server):
    page = shown(server, STATEMENTS.replace('"id" "(" ")"', '"go"'), "sentence", sentence="id = n")
    assert "Accepted" in page.text and "⋯ f" in page.text and "e → t → f" in page.text
    assert [row[2] for row in page.rows[1:4]] == ["s → id = e", "match id", "match ="]
    assert page.rows[-1] == ["$end", "$end", "accept"]


def test_a_failure_is_underlined(server):
    html = ask(server, TAILS, "sentence", sentence="id + + id")["html"]
    assert 'id + <u class="failure">+</u> id' in html
    assert "expected ( or id" in Page(html).text
    assert "Accepted by R" in shown(server, TAILS, "sentence", sentence="+ id", line=1, from_rule=True).text


def test_a_deep_tree_is_cut_short(server):
    page = shown(server, TAILS, "sentence", sentence="id" + " + id" * 3000)
    assert "Accepted" in page.text and "closed" in page.values("class")


def test_the_table_of_sets_agrees_with_the_oracle(server):
    for seed in range(15):
        grammar = generated.grammar(seed)
        nullable = oracle.nullable(oracle.parse(grammar))
        rows = shown(server, grammar, "sets").rows[1:]
        assert rows and {name for name, answer, *_ in rows if answer == "yes"} == set(nullable)


def test_the_ll1_table_is_the_textbooks_and_has_dots_where_that_is_too_wide(server):
    assert shown(server, TAILS, "ll").rows == [
        ["", "(", ")", "+", "id", "$end"],
        ["E", "T R", "", "", "T R", ""],
        ["R", "", "ε", "+ T R", "", "ε"],
        ["T", "( E )", "", "", "id", ""],
    ]
    wide = "s ::= " + " | ".join(f'"keyword{number:02}" s' for number in range(40)) + ' | "keyword00"'
    rows = shown(server, wide, "ll").rows
    assert (rows[2][:3], rows[3][:3]) == (["→ keyword00 s", "✕", ""], ["→ keyword01 s", "", "●"])


def test_the_slr_table_is_the_textbooks(server):
    head, *rows = shown(server, SUMS, "lr", method="slr1").rows
    assert (head, len(rows)) == (["", "+", "*", "(", ")", "id", "$end", "E", "T", "F"], 12)
    assert rows[:3] == [
        ["0", "", "", "s4", "", "s5", "", "1", "2", "3"],
        ["1", "s6", "", "", "", "", "acc", "", "", ""],
        ["2", "r2", "s7", "", "r2", "", "r2", "", "", ""],
    ]


def test_classes_and_the_conflict_that_only_slr_has(server):
    assert [row[1] for row in shown(server, POINTERS, "classes").rows[1:]] == ["no", "no", "no", "yes", "yes"]
    page = shown(server, POINTERS, "states", method="slr1", states="conflicts")
    assert page.values("id") == ["state-2"]
    assert "Shift/reduce conflict on =: shift, or reduce R → L" in page.text and "2" in page.values("data-line")
    assert "10 states, none with a conflict" in shown(server, POINTERS, "states").text


def test_under_lr_its_views_come_first(server):
    tabs = ask(server, f"/* grammar-ls: target=lr */\n{SUMS}", "rule")["tabs"]
    assert [tab["name"] for tab in tabs[3:6]] == ["classes", "states", "lr"]


def test_long_views_have_pages_that_start_at_the_cursor(server):
    chain = "".join(f'r{number} ::= "a" r{number + 1} | "b"\n' for number in range(450)) + 'r450 ::= "z"'
    assert shown(server, chain, "sets", line=250).rows[1][0] == "r200"
    assert shown(server, chain, "sets", page=99).rows[-1][0] == "r450"
    assert [row[0] for row in shown(server, chain, "sets", filter="R449").rows[1:]] == ["r449"]
    assert "state-777" in shown(server, chain, "states", state=777).values("id")


@pytest.mark.parametrize("view", VIEWS)
def test_text_stays_text_and_nothing_needs_a_sound_grammar(server, view):
    markup = "<img src=x onload='1'>"
    unkind = f'/* {markup} */\n<a" onload="1> ::= <a" onload="1> "{markup}" <a" onload="1> | ("{markup}" | "n")*'
    page = shown(server, unkind, view, sentence=f"{markup} <b>")
    assert not page.tags & {"img", "b"} and not page.values("onload")
    for grammar in ("", "no rule here", "a ::= a", "a ::= ( | \nb ::=", *map(generated.grammar, range(10))):
        assert ask(server, grammar, view, sentence="a b")["html"]


def test_an_untitled_file_and_wrong_parameters(server):
    assert ask(server, SUMS, "rule", uri="untitled:Untitled-1")["title"] == "Untitled-1"
    for wrong in ({"view": "x"}, {"page": "2"}, {"method": "x"}, {"line": -1}):
        assert server.request("grammar-ls/view", {"uri": "untitled:Untitled-1", **wrong})["error"]["code"] == -32602


def test_a_repair_is_described_before_it_is_applied(server):
    grammar = 's ::= widget | gadget\nwidget ::= "k" "w" "x"\ngadget ::= "k" "g" "y"\n'
    server.open(grammar)
    repair = server.request("grammar-ls/repair", {"uri": URI, "kind": "make-ll1"})["result"]
    assert (repair["removed"], lsp.applied(grammar, repair["edits"])) == (["widget", "gadget"], repair["text"])
    assert (
        repair["summary"]
        == "1 fix, to add 3 rules and remove or rename 2 rules. 1 made a choice. The grammar is LL(1)."
    )


def test_the_command_and_the_code_action_say_what_they_did(server):
    def message():
        return server.wait(lambda message: message.get("method") == "window/showMessage")["params"]["message"]

    server.open(TAILS)
    server.request("workspace/executeCommand", {"command": "grammar-ls.fixAll", "arguments": [URI]})
    assert message() == "Nothing to fix. The grammar is LL(1)."
    start = {"line": 0, "character": 0}
    parameters = {"textDocument": {"uri": URI}, "range": {"start": start, "end": start}, "context": {"diagnostics": []}}
    for title, summary in {
        "Make `E`": "1 fix, to add 1 rule. 1 warning remains.",
        "Fix all": "2 fixes, to add 2 rules. The grammar is LL(1).",
    }.items():
        server.open(SUMS)
        actions = server.request("textDocument/codeAction", parameters)["result"]
        action = next(action for action in actions if action["title"].startswith(title))
        edit = server.request("codeAction/resolve", action)["result"]["edit"]
        server.change(2, {"text": lsp.applied(SUMS, edit["changes"][URI])})
        assert message() == summary
