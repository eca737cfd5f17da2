"""Converted grammars in the real tools, and generated parsers against the oracle."""

import itertools
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import lark
import pytest

from grammar_ls.export.conversion import TARGETS, convert
from tests.support import disguises, generated, oracle
from tests.support.front import accepts, module_of, read
from tests.sweep_conversions import outcome

AWKWARD = """\
/* Ends early? *) */
class ::= "if" e-1 class ("else" class)? // grammar-ls: ignore dangling-else
        | e_1 '"' "\\\\" | type{2,3} "'"
e-1 ::= NUMBER | "(" e-1 ")"
e_1 ::= word
type ::= "t"
word ::= [a-c] [a-c0-9_]*
"""
LINES = 'script ::= ("say" NUMBER "\\n")+\n'
SPACED = 'pair ::= word " " word | "of" word\nword ::= [a-z]+\n'
INPUTS = [list(letters) for length in range(5) for letters in itertools.product("abc", repeat=length)]


def words_of(text):
    return {
        tuple(word.strip('"') for word in sentence) for sentence in oracle.sentences(oracle.parse(text), 4)["start"]
    }


def parser_of(text, suffix=".bnf"):
    return module_of(convert(read(text, suffix), "python", "G").text)


@pytest.mark.parametrize("target", TARGETS[:-1])
def test_names_and_comments_survive(cli, target):
    result = cli("convert", "-", "--to", target, stdin=AWKWARD.replace("NUMBER", '"n"'))
    assert (result.status, result.err, "Ends early?" in result.out) == (0, "", True)
    assert len(read(result.out, notation=target).document.rules) >= 5


def test_what_cannot_be_said_has_its_place(cli):
    result = cli("convert", "-", "--to=bnf", "--output-format=json", stdin='a ::= "x"\n  | /y+/\n')
    answer = json.loads(result.out)
    assert (result.status, [(loss["line"], loss["column"]) for loss in answer["losses"]]) == (1, [(2, 5)])
    assert "/y+/" in answer["text"]


@pytest.mark.parametrize("pattern", [r"\x5c(a|\x2a)", r"a\u002e", r"[^\x5c\x5d]a", r"a\x2f\x61"])
def test_a_mark_given_by_number_stays_a_character_in_lark(pattern):
    parser = lark.Lark(convert(read(f"s ::= /{pattern}/\n"), "lark", "G").text)
    for text in ["\\a", "\\*", "a.", "aa", "]a", "a/a"]:
        assert accepts(parser.parse, text, lark.LarkError) == bool(re.fullmatch(pattern, text)), text


def test_lark_is_given_a_count_for_a_row_of_options():
    text = convert(read('line = "c", 66 * ["x" | "y"];\n'), "lark", "G").text
    assert "~0..66" in text
    parser = lark.Lark(text)
    verdicts = [accepts(parser.parse, "c" + "x" * count, lark.LarkError) for count in (0, 66, 67)]
    assert verdicts == [True, True, False]


@pytest.mark.slow
def test_lark_has_the_same_language():
    for text in generated.grammars(12, oracle.is_reduced, extended=True, most_rules=3):
        parser, words = lark.Lark(convert(read(text), "lark", "G").text), words_of(text)
        for letters in INPUTS[:40]:
            assert accepts(parser.parse, " ".join(letters), lark.LarkError) == (tuple(letters) in words), text


@pytest.mark.slow
@pytest.mark.parametrize(("tool", "target", "count"), [("bison", "yacc", 30), ("antlr4", "antlr", 3), ("", "lark", 3)])
def test_the_real_tool_loads_it_and_has_the_same_language(tmp_path, tool, target, count):
    if tool and not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    texts = [AWKWARD, LINES, SPACED, *generated.grammars(count, oracle.is_reduced, extended=True)]
    words = [outcome(read(text), target, tmp_path) for text in texts]
    assert words[:3] == [("agrees", "")] * 3
    assert all(word.startswith(("agrees", "reports")) for word, _ in words), words


@pytest.mark.parametrize(
    ("grammar", "suffix", "message"),
    [
        ('s ::= "x" | bit | "0" "b"\nbit ::= [01]+\n', ".bnf", "takes the text `0` from `BIT`"),
        ("s ::= id | hex\nid ::= [a-z]+\nhex ::= [0-9a-f]+\n", ".bnf", "`ID` takes the text `a` from `HEX`"),
        ('s ::= "a"\nunused ::= "(" s ("b"? s?)*\n', ".bnf", "can repeat without reading anything"),
        ('start: "a"\n%ignore /#(?!!)/\n', ".lark", "cannot skip `/#(?!!)/`"),
    ],
)
def test_what_antlr_would_do_otherwise_is_a_loss(grammar, suffix, message):
    assert [message in loss.message for loss in convert(read(grammar, suffix), "antlr", "G").losses] == [True]


def test_lark_skips_what_the_source_does_and_takes_a_token_without_a_rule():
    source = 'start: "a" MARK\n%declare MARK\n%ignore /#.*/\n%ignore " "\n'
    parser = lark.Lark(convert(read(source, ".lark"), "lark", "G").text)
    assert [accepts(parser.parse, text, lark.LarkError) for text in ("a MARK # b", "a b")] == [True, False]


def test_a_line_end_in_the_rules_is_a_token(cli):
    Path("g.bnf").write_text(LINES)
    assert [cli("parse", "g.bnf", text).status for text in ("say 1\nsay 2 \n", "say 1 say 2\n")] == [0, 1]


@pytest.mark.parametrize("extended", [False, True])
def test_generated_parsers_agree_with_the_oracle(extended):
    def keep(rules):
        return oracle.is_reduced(rules) and disguises.is_ll1(rules) and len(rules) > 1

    for text in generated.grammars(25, keep, extended=extended):
        module, words = parser_of(text), words_of(text)
        for letters in INPUTS:
            assert accepts(module.parse, " ".join(letters), module.ParseError) == (tuple(letters) in words), text


@pytest.mark.parametrize("rule", ['"i" s ("e" s)? | "x"', '"i" s | "i" s "e" s | "x"'])
@pytest.mark.parametrize("comment", ["", "/* grammar-ls: ignore dangling-else */\n"])
def test_an_else_binds_to_the_nearest(rule, comment):
    tree = parser_of(f"{comment}s ::= {rule}\n").parse("i i x e x")
    assert "text='e'" in repr(tree.children[1])


@pytest.mark.slow
def test_the_parser_as_a_script(cli):
    Path("p.py").write_text(cli("convert", "-", "--to=python", stdin=AWKWARD).out, "utf-8")

    def run(text, *command):
        command = command or ("-I", "p.py", "-")
        return subprocess.run([sys.executable, *command], input=text, capture_output=True, text=True, timeout=120)

    assert (run('if (1) ab_ "\\').returncode, run("t t '").stdout.split()[:3]) == (0, ["class", "type", "'t'"])
    failed = run("if 1\n  )")
    assert (failed.returncode, "line 2, column 3: expected" in failed.stderr) == (1, True)
    assert "nested too deeply" in run("if " + "(" * 50_000).stderr
    for linter in (("ruff", "check", "--isolated"), ("mypy", "--strict")):
        result = run("", "-m", *linter, "p.py")
        assert result.returncode == 0 or "No module named" in result.stderr, result.stdout


def test_a_parser_is_refused_for_a_pattern_that_cannot_be_matched(cli):
    result = cli("convert", "-", "--to", "python", stdin="s ::= /(a)\\1/+\n")
    assert (result.status, result.out, "refers back to a group" in result.err) == (2, "", True)
