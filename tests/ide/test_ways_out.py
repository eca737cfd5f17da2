"""Each conflict has a verdict, and the quick fix that the verdict calls for."""

import json

import pytest

from grammar_ls.ide.code_actions import quick_fixes, refactorings
from grammar_ls.rewrites.performing import perform
from grammar_ls.text.edits import Span
from tests.support.front import findings, read

NESTS = 's ::= p | q\np ::= "(" p ")" | "x"\nq ::= "(" q "]" | "y"\n'
SUMS = 's ::= "id" "=" e | e\ne ::= t ("+" t)*\nt ::= f ("*" f)*\nf ::= "id" | "n" | "(" e ")"\n'
WAYS_OUT = [
    (
        's ::= a | b\na ::= "x" "1"\nb ::= "x" "2"\n',
        "fixable",
        "Left-factor `s` (adds `s_rest`; renames `a` to `a_rest` and `b` to `b_rest`)",
    ),
    (SUMS, "fixable", "Make `s` LL(1) as far as possible"),
    ('s ::= "n" | "-" s "!"?\n', "ambiguous", "Accept the greedy reading in `s`"),
    ('s ::= "x" s? "x" "y"\n', "lookahead", "Set `lookahead=2`, which decides it"),
    (NESTS, "lr", "Set `target=lr`, which has no conflict here"),
    ('s ::= "a" s "a" | "b" s "b" | ""\n', "unknown", "Accept the greedy reading in `s`"),
]


@pytest.mark.parametrize(("text", "verdict", "title"), WAYS_OUT)
def test_the_verdict_and_its_quick_fix(cli, text, verdict, title):
    def verdicts(*flags):
        found = json.loads(cli("check", "-", "--output-format=json", *flags, stdin=text).out)
        return [one["verdict"] for one in found if one["code"] == "ll1-conflict"]

    assert (verdicts(), verdicts("--deep")) == ([None], [verdict])
    snapshot = read(text)
    first, *_ = quick_fixes(snapshot, findings(snapshot, "ll1-conflict"))
    assert first.action.title.removesuffix(" [a choice: review it]") == title
    assert first.is_preferred == title.startswith("Left-factor")
    assert not findings(perform(snapshot, [first.action]).snapshot, "ll1-conflict")


NAMES = "lib ::= id\ncell ::= id\nid ::= ? a name ?\n"
AMBIGUOUS_SUM = 'e ::= "n" | "(" e ")" | "-" e "!"?\n'
VERDICTS = {
    "two names for one token": ('s ::= "use" (lib ".")? cell\n' + NAMES, "lookahead", "2 tokens"),
    "the same, with nothing to tell them apart": ('s ::= lib ";" | cell ";"\n' + NAMES, "ambiguous", "`id ;` has two"),
    "tokens that share some texts": (
        's ::= a ";" | b ";"\na ::= [0-9]+\nb ::= [0-9a-f]+\n',
        "ambiguous",
        "`0 ;` has two",
    ),
    "the same, told apart later": ('s ::= a "!" | b ";"\na ::= [0-9]+\nb ::= [0-9a-f]+\n', "lookahead", "2 tokens"),
    "trouble in what both ways share": (
        's ::= p | q\np ::= "[" p "]" | "x" e\nq ::= "[" q ">" | "y" e\n' + AMBIGUOUS_SUM,
        "lr",
        "no conflict here",
    ),
    "trouble between the ways, behind an option": (
        's ::= p | q\np ::= "k"? a z "1"\nq ::= b z "2"\n'
        'a ::= "(" a ")" | "x"\nb ::= "(" b ")" | "x"\nz ::= "<" z ">" | "z"\n',
        "unknown",
        "No cure",
    ),
}


@pytest.mark.parametrize(("text", "verdict", "evidence"), VERDICTS.values(), ids=VERDICTS)
def test_verdicts(cli, text, verdict, evidence):
    found = json.loads(cli("check", "-", "--deep", "--output-format=json", stdin=text).out)
    [conflict] = [one for one in found if one["code"] == "ll1-conflict" and one["rule"] == "s"]
    assert (conflict["verdict"], evidence in conflict["message"]) == (verdict, True)


def test_a_rule_that_the_start_does_not_reach_is_judged_from_its_root(cli):
    text = 's ::= "q"\nother ::= "k" e\n' + AMBIGUOUS_SUM
    found = json.loads(cli("check", "-", "--deep", "--start=s", "--output-format=json", stdin=text).out)
    [conflict] = [one for one in found if one["code"] == "ll1-conflict"]
    assert (conflict["verdict"], conflict["example"]) == ("ambiguous", None)
    assert "in `other`, `k - - n !` has two parse trees" in conflict["message"]


def test_a_whole_file_is_said_to_be_lalr_once():
    found = findings('e ::= e "+" t | t\nt ::= t "*" "n" | "n" | "n" "!"\n')
    assert [one.message.count("The whole file is LALR(1)") for one in found] == [1, 0, 0]


def test_more_lookahead_leaves_only_what_it_cannot_decide(cli):
    text = 's ::= a | b\na ::= "p" "1" | "p" "2"\nb ::= "q" "q" "1" | "q" "q" "2"\n'
    assert [[one.rule for one in findings(text, lookahead=k)] for k in (1, 2, 3)] == [["a", "b"], ["b"], []]
    assert cli("check", "-", "--lookahead=3", stdin=text).status == 0
    assert findings("/* grammar-ls: lookahead=0 */\n" + text)[0].code == "invalid-setting"


def test_levels_of_precedence_are_the_preferred_fix():
    snapshot = read('e ::= e "*" e | e "+" e | "-" e | "n"\n')
    [preferred] = [offer for offer in quick_fixes(snapshot, findings(snapshot, "left-recursion")) if offer.is_preferred]
    assert "loosest first: `+`, then `*`, then prefix `-` (adds `e_term` and `e_unary`)" in preferred.action.title


@pytest.mark.parametrize("line", ["S -> i E t S\n", "S -> i E t S e S\n"])
def test_the_else_still_dangles_after_factoring_from_either_line(line):
    text = "S -> i E t S\nS -> i E t S e S\nS -> a\nE -> b\n"
    snapshot, cursor = read(text), text.index(line) + 5
    [factor] = [one for one in refactorings(snapshot, Span(cursor, cursor)) if "Left-factor" in one.action.title]
    assert [one.code for one in findings(perform(snapshot, [factor.action]).snapshot)] == ["dangling-else"]


def test_inlining_is_offered_only_where_it_cures_an_lr_conflict():
    def titles(text):
        snapshot = read(text, target="lr")
        return [offer.action.title for offer in quick_fixes(snapshot, findings(snapshot, "lr-conflict"))]

    assert titles('s ::= a "x" "1" | b "x" "2"\na ::= "n"\nb ::= "n"\n')[0].startswith("Inline `a` and `b`")
    assert not any("Inline" in title for title in titles('s ::= a\na ::= s "+" s | "n"\n'))


def test_make_ll1_prints_the_grammar_and_says_what_remains(cli):
    result = cli("transform", "make-ll1", "-", stdin=NESTS)
    assert (result.status, result.out) == (0, NESTS)
    assert "Remains on line 1: FIRST/FIRST conflict in `s`" in result.err
    assert "LALR(1)" in result.err
    assert cli("transform", "make-ll1", "-", "--rule=nothing", stdin=NESTS).status == 2
