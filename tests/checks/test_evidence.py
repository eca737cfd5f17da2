import re

import pytest

from grammar_ls.checks.runner import CHECKS
from grammar_ls.parsing.branches import bracketed
from grammar_ls.settings.model import CODES
from tests.support import generated, oracle
from tests.support.front import CASES, ROOT, findings, read


def related(text, code):
    snapshot = read(text)
    return [snapshot.document.source(note.span) for note in findings(snapshot, code)[0].related]


def test_a_conflict_points_at_its_rivals_and_at_what_follows():
    assert related('<a> ::= "x" "y" | "z" | <b>\n<b> ::= "x"\n', "ll1-conflict") == ['"x" "y"', "<b>"]
    assert related('<a> ::= <b> "x" "!"\n<b> ::= "x" "y" | ""\n', "ll1-conflict") == ['"x" "y"', '""', '"x"']


def test_indirect_recursion_points_at_each_further_step():
    assert related('<a> ::= <b> "1" | "x"\n<b> ::= <c> "2"\n<c> ::= <a> "3"\n', "left-recursion") == ["<c>", "<a>"]


def test_the_example_of_a_dangling_else_is_a_shortest_whole_sentence():
    text = '<top> ::= "begin" <stmt> "end"\n' + CASES["dangling-else"]["text"]
    [finding] = findings(text, "dangling-else")
    assert finding.tokens == ("else",)
    assert " ".join(finding.example) == "begin if expr then if expr then other else other end"
    assert oracle.count_trees(oracle.parse(text), finding.example) == 2


@pytest.mark.parametrize("extended", [False, True])
def test_every_dangling_else_has_two_parse_trees(extended):
    count = 0
    for seed in range(300):
        lines = generated.grammar(seed, extended, terminals="abie").split("\n")
        start = lines[0].split()[0]
        other = lines[-2].split()[0]
        text = "\n".join([f'{lines[0]} | "i" {other} | "i" {other} "e" {start}', *lines[1:]])
        for finding in findings(text, "dangling-else", start=("start",)):
            if finding.example is not None and len(finding.example) < 9:
                count += 1
                assert oracle.count_trees(oracle.parse(text), finding.example) == 2, text
    assert count > 30


@pytest.mark.parametrize(
    ("target", "codes"),
    [
        ("ll1", {"left-recursion", "ll1-conflict", "dangling-else"}),
        ("top-down", {"left-recursion", "dangling-else"}),
        ("lr", {"lr-conflict", "dangling-else"}),
        ("any", {"dangling-else"}),
        ("peg", set()),
    ],
)
def test_the_target_decides_what_is_a_fault(target, codes):
    text = (ROOT / "grammar_ls/examples/statements.ebnf").read_text()
    assert {finding.code for finding in findings(text, target=target)} == codes | {"unreachable"}


@pytest.mark.parametrize("code", CHECKS)
def test_each_explanation_shows_the_fault_and_its_cure(code):
    assert code in CODES
    examples = re.findall(r"```\w+ \w+\n(.*?)```", CHECKS[code].explanation, re.DOTALL)
    if code != "limit-exceeded":
        bad, good = examples
        assert findings(bad, code, deep=True)
        assert findings(good, deep=True) == []


def test_a_bug_in_one_check_costs_only_that_check(cli, monkeypatch):
    def broken(snapshot):
        raise ZeroDivisionError

    monkeypatch.setitem(CHECKS, "cycle", type(CHECKS["cycle"])("cycle", broken))
    result = cli("check", "-", stdin=CASES["expression"]["text"])
    assert (result.status, result.out.count("[left-recursion]")) == (2, 2)
    assert "internal error in the cycle check" in result.err


@pytest.mark.parametrize("rule", ['"if" s ("else" s)? | "x"', '"if" s | "if" s "else" s | "x"'])
def test_the_trees_of_a_dangling_else_are_in_the_order_of_its_readings(rule):
    [finding] = findings(f"s ::= {rule}\n", "dangling-else")
    readings = [" ".join(bracketed(tree)) for tree in finding.trees()]
    assert readings == ["if ⟦ if x else x ⟧", "if ⟦ if x ⟧ else x"]
