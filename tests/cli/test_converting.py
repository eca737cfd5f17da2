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
from tests.support.front import read

AWKWARD = """\
/* Ends early? *) */
class ::= "if" e-1 class ("else" class)? // grammar-ls: ignore dangling-else
        | e_1 '"' "\\\\" | type{2,3} "'"
e-1 ::= NUMBER | "(" e-1 ")"
e_1 ::= word
type ::= "t"
word ::= [a-c] [a-c0-9_]*
"""
INPUTS = [list(letters) for length in range(5) for letters in itertools.product("abc", repeat=length)]


def words_of(text):
    return {
        tuple(word.strip('"') for word in sentence) for sentence in oracle.sentences(oracle.parse(text), 4)["start"]
    }


def module_of(text):
    module = type(sys)("generated")
    exec(convert(read(text), "python", "G").text, module.__dict__)
    return module


def accepts(parse, text, error):
    try:
        parse(text)
    except error:
        return False
    return True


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
@pytest.mark.parametrize(("tool", "target", "suffix"), [("bison", "yacc", "y"), ("antlr4", "antlr", "g4")])
def test_the_real_tool_loads_it(tmp_path, tool, target, suffix):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    files = []
    for number, text in enumerate([AWKWARD, *generated.grammars(30, oracle.is_reduced, extended=True)]):
        if not (result := convert(read(text), target, f"G{number}")).losses:
            files.append(f"G{number}.{suffix}")
            (tmp_path / files[-1]).write_text(result.text)
    assert len(files) > 5
    for batch in [files] if tool == "antlr4" else [[file] for file in files]:
        result = subprocess.run([tool, *batch], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("extended", [False, True])
def test_generated_parsers_agree_with_the_oracle(extended):
    def keep(rules):
        return oracle.is_reduced(rules) and disguises.is_ll1(rules) and len(rules) > 1

    for text in generated.grammars(25, keep, extended=extended):
        module, words = module_of(text), words_of(text)
        for letters in INPUTS:
            assert accepts(module.parse, " ".join(letters), module.ParseError) == (tuple(letters) in words), text


@pytest.mark.parametrize("rule", ['"i" s ("e" s)? | "x"', '"i" s | "i" s "e" s | "x"'])
def test_an_accepted_else_binds_to_the_nearest(cli, rule):
    assert "Dangling `e`" in cli("convert", "-", "--to=python", stdin=f"s ::= {rule}\n").err
    tree = module_of(f"/* grammar-ls: ignore dangling-else */\ns ::= {rule}\n").parse("i i x e x")
    assert "text='e'" in repr(tree.children[1])


def test_a_conflict_is_a_refusal(cli):
    result = cli("convert", "-", "--to=python", stdin='s ::= "a" "b" | "a" "c"\n')
    assert (result.status, "conflict in `s`" in result.err, "make-ll1" in result.err) == (2, True, True)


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
