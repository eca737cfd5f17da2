"""The public Python names, and generated parsers as a program uses them."""

import json
import pickle
import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

import grammar_ls
from tests.support.front import ROOT, module_of

SUMS = (
    'sum ::= sum "-" term | term\nterm ::= number | name | "(" sum ")" | "+" term\nnumber ::= [0-9]+\nname ::= [a-z]+\n'
)


@pytest.fixture(params=["api", "table", "descent"])
def parser(request):
    grammar = grammar_ls.loads(SUMS)
    if request.param == "api":
        return grammar.parse, grammar_ls.ParseError
    module = module_of((grammar_ls.loads(grammar.fix()) if request.param == "descent" else grammar).convert("python"))
    assert hasattr(module, "Parser") == (request.param == "descent")
    return module.parse, module.ParseError


def test_a_compact_tree_knows_its_places(parser):
    tree = parser[0]("1\r\n  - x", compact=True)
    assert tree == ("sum", [("number", "1", 0), ("-", "-", 5), ("name", "x", 7)])
    assert [(part.line, part.column) for part in (tree, *tree.children)] == [(1, 1), (1, 1), (2, 3), (2, 5)]


def test_an_error_names_a_rule_and_marks_its_line(parser):
    with pytest.raises(parser[1]) as caught:
        parser[0]("1 -\n 2 - )")
    error = caught.value
    assert (error.line, error.column, error.expected) == (2, 6, ["(", "+", "name", "number"])
    assert str(error) == "line 2, column 6: expected a term, but found ')'\n   2 - )\n       ^"


@pytest.mark.parametrize(
    ("rules", "suffix"),
    [
        ('l ::= "x" m\nm ::= "," l | ""', ".bnf"),
        ('l ::= "x" ("," l)?', ".ebnf"),
        ('l ::= l "," "x" | "x"', ".bnf"),
        ('l = "x" "," l / "x"', ".pegjs"),
    ],
)
def test_a_long_list_needs_no_depth(rules, suffix):
    limit, grammar, text = sys.getrecursionlimit(), grammar_ls.loads(rules, suffix), ",".join("x" * 5000)
    for parse in (grammar.parse, module_of(grammar.convert("python")).parse):
        assert "".join(token.text for token in parse(text).tokens()) == text
    assert sys.getrecursionlimit() == limit


def test_a_token_takes_linear_time():
    """Backtracking would not end, and nor would a search to the end from each `a`."""
    grammar = grammar_ls.loads(
        's ::= (string | "a" | run)*\nstring ::= \'"\' ([a-z ]+ | "\\\\" [a-z])* \'"\'\nrun ::= [a]+ "!"\n'
    )
    module = module_of(grammar.convert("python"))
    assert len(module.parse("a" * 30_000).children) == 30_000
    with pytest.raises(module.ParseError):
        module.parse('"' + "ab " * 100)
    assert re.match(module.TOKENS["string"], '"' + "ab " * 100) is None


def test_findings_are_those_of_the_command(cli):
    Path("g.ebnf").write_text(SUMS)
    assert list(map(asdict, grammar_ls.load("g.ebnf").check())) == json.loads(
        cli("check", "g.ebnf", "--output-format=json").out
    )
    assert grammar_ls.load(Path("g.ebnf"), target="lr").check() == []
    assert grammar_ls.load("g.ebnf").parse("7", rule="term") == ("term", [("number", "7", 0)])


def test_what_cannot_be_done_is_a_grammar_error():
    grammar = grammar_ls.loads(SUMS)
    attempts = [
        lambda: grammar_ls.loads(SUMS, target="lalr"),
        lambda: grammar.convert("cobol"),
        lambda: grammar.fix("wild"),
        lambda: grammar.parse("1", rule="missing"),
        lambda: grammar_ls.loads("Only prose.").parse(""),
    ]
    for attempt in attempts:
        with pytest.raises(grammar_ls.GrammarError):
            attempt()


def test_trees_and_errors_cross_processes():
    grammar = grammar_ls.loads(SUMS)
    assert pickle.loads(pickle.dumps(grammar.parse("1 - x"))) == grammar.parse("1 - x")
    with pytest.raises(grammar_ls.ParseError) as caught:
        grammar.parse("1 -")
    assert pickle.loads(pickle.dumps(caught.value)).column == 4


def test_the_calculator_of_the_manual(tmp_path):
    program, output = re.search(
        r"```python\n(import grammar_ls\n\ngrammar.*?# (\S+)\n)```",
        (ROOT / "docs/python.md").read_text("utf-8"),
        re.DOTALL,
    ).groups()
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == output


def test_the_recursion_limit_stays_as_it_was_even_for_deep_rules():
    script = """if True:
        import sys, grammar_ls
        sys.setrecursionlimit(300)
        grammar = grammar_ls.loads("a ::= " + '("x" ' * 150 + ")?" * 150)
        print(grammar.check(), grammar.parse("x x").rule, bool(grammar.convert("lark")), sys.getrecursionlimit())"""
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("[] a True 300\n", "")


def test_a_long_list_can_be_printed_and_compared():
    grammar = grammar_ls.loads('e ::= e "+" "n" | "n"\n')
    one, same, other = (grammar.parse("+".join("n" * length)) for length in (5000, 5000, 4999))
    assert one == same and one != other and repr(one).count("Node(") == 5000
    short = grammar.parse("n+n")
    assert short == tuple(short) and repr(short) == f"Node(rule='e', children={short.children!r})"
