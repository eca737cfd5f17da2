"""`parse`, `test` and `generate` on text as it is in files."""

import json
from pathlib import Path

import pytest

from grammar_ls.parsing.trying import try_sentence
from tests.support import generated, oracle
from tests.support.front import read

CASES = {
    "regex.ebnf": ('a ::= /0x[0-9a-f]+/ ("," /0x[0-9a-f]+/)*\n', ["0xff, 0x1"], ["0xfg"]),
    "slow-regex.ebnf": ("a ::= /(a*)*b/\n", ["aab"], ["a" * 60]),
    "ignore.lark": (
        'start: NAME+\nNAME: /[a-z]+/\n%import common.C_COMMENT\n%ignore C_COMMENT\n%ignore " "\n',
        ["a /* 1 */ b /**/"],
        ["a /* b"],
    ),
    "skip.g4": (
        "grammar G;\na : W+ EOF ;\nW : [a-z]+ ;\nC : '/*' .*? '*/' -> skip ;\n",
        ["a/* 1 */b/* 2 */"],
        ["a/* 1 */2/* 3 */", "a b"],
    ),
    "order.peggy": ('a = ("x" / "xy") !"z" [a-z]\n', ["xy", "xa"], ["xya", "xz"]),
    "spaces.pest": (
        'a = { SOI ~ w ~ "=" ~ w ~ EOI }\nw = @{ ASCII_ALPHA+ }\nWHITESPACE = _{ " " }\n',
        ["ab = c"],
        ["a b = c"],
    ),
    "grown.gram": ("start: a=sum ENDMARKER\nsum: sum '+' NUMBER | NUMBER\n", ["1 + 2+3"], ["1 +"]),
    "nonassoc.y": ("%token NUM\n%nonassoc '<'\n%left '+'\n%%\ne : e '<' e | e '+' e | NUM ;\n", ["1+2+3<4"], ["1<2<3"]),
}


@pytest.mark.parametrize("name", CASES)
def test_parse(cli, name):
    grammar, good, bad = CASES[name]
    Path(name).write_text(grammar)
    for status, samples in enumerate((good, bad)):
        for sample in samples:
            result = cli("parse", name, "--input", "-", stdin=sample)
            assert (result.status, "ambiguous" in result.out) == (status, False), result.out + result.err


@pytest.mark.slow
@pytest.mark.parametrize("grammar", ['<l> ::= "x" <l> | ""', '<l> ::= <l> "x" | "x"', 'l <- "x" " " l / ""'])
def test_a_long_file(cli, grammar):
    Path("g.bnf").write_text(grammar + "\n")
    Path("long.txt").write_text("x " * 15_000)
    assert json.loads(cli("parse", "g.bnf", "--input", "long.txt", "--output-format=json").out)["accepted"]


def test_an_error_has_its_line_and_column(cli):
    Path("g.ebnf").write_text('a ::= ("x" ";")*\n')
    error = json.loads(cli("parse", "g.ebnf", "--input=-", "--output-format=json", stdin="x;\nx x").out)["error"]
    assert error == {"offset": 5, "line": 2, "column": 3, "expected": [";"]}


def test_samples_from_flags_and_from_settings(cli):
    Path("g.ebnf").write_text('a ::= "x" | "y" | "z" a\n')
    for path, text in {"good/1": "z x", "bad/1": "z", "bad/2": "x"}.items():
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_text(text)
    result = cli("test", "g.ebnf", "--accept", "good", "--reject", "bad/1")
    assert (result.status, result.out) == (0, 'g.ebnf:1:13: no sample uses `"y"` in `a`\n2 of 2 samples passed.\n')
    Path("own").mkdir()
    Path("own/g.ebnf").write_text('a ::= "x" | "y" | "z" a\n')
    Path("own/grammar-ls.toml").write_text('accept = ["../good"]\nreject = ["../bad"]\n')
    result = cli("test", "own/g.ebnf", "--output-format=json")
    assert (result.status, [one["passed"] for one in json.loads(result.out)["samples"]]) == (1, [True, True, False])
    assert cli("test", "g.ebnf", "--accept", "missing").status == 2


def test_covering_text_is_accepted_and_leaves_nothing_unused(cli):
    def keep(rules):
        return oracle.is_reduced(rules) and not any(oracle.first_and_follow(rules)[2].values())

    tokens = 'a ::= "x" word | /0x[0-9a-f]{2}/ | NUMBER ("," a)?\nword ::= [x-z] [a-z]*\n'
    for number, text in enumerate([tokens, *generated.grammars(20, keep, extended=True, terminals="abcdefg")]):
        Path("g.ebnf").write_text(text)
        Path(folder := str(number)).mkdir()
        for index, sample in enumerate(
            json.loads(cli("generate", "g.ebnf", "--cover", "--text", "--output-format=json").out)
        ):
            Path(folder, str(index)).write_text(sample)
        result = cli("test", "g.ebnf", "--accept", folder)
        assert (result.status, "no sample uses" in result.out) == (0, False), text + result.out


@pytest.mark.parametrize(
    ("token", "text", "is_taken"),
    [
        *[(name, "12", True) for name in ("INT", "INTLIT", "T_INTEGER", "HEXNUM", "DEC_INT")],
        *[(name, "12", False) for name in ("PRINT", "INTERFACE", "ENUM", "POINTER")],
        *[(name, '"s"', name != "STRUCT") for name in ("STR", "STRING_LITERAL", "STRUCT")],
    ],
)
def test_a_token_without_a_rule_matches_what_the_words_of_its_name_say(token, text, is_taken):
    assert bool(try_sentence(read(f's ::= "=" {token}\n'), f"= {text}", 0).trees) == is_taken
