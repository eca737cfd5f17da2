"""A tool's file gets an error just where the tool refuses it."""

import json
from pathlib import Path

import pytest

from grammar_ls.ide.code_actions import quick_fixes
from grammar_ls.rewrites.performing import perform
from tests.support import real_tools
from tests.support.front import findings, read
from tests.tools.differential import compare, our_errors

G4 = "grammar G;\n"
#: A file that its tool refuses, and a part of what we say.
REFUSED = {
    ".y": [
        ("%token a\n%%\ns: a ;\na: 'x' ;\n", "is a token"),
        ("%define lr.type lalr1\n%%\ns: 'x' ;\n", "takes only `lalr`"),
        ("%token N %% s: N t ;\n", "`t`"),
        ("%start t\n%%\ns: 'x' ;\n", "The start `t` is not defined"),
        ("%union { int n; }\n%type <n> s\n%%\ns: t { $$ = $1; } ;\nt: 'x' ;\n", "`$1` has no type"),
        ("%%\ns: 'x' '<=' ;\n", "one character"),
        ("%%\ns: s 'x' ;\n", "derives no sentence"),
        ("%%\ns: 'x' %empty ;\n", "only in an empty alternative"),
        ("%left 'x'\n%right 'x'\n%%\ns: 'x' ;\n", "a precedence twice"),
        ("%expect 0\n%expect-rr 1\n%%\ns: a | b ;\na: 'x' ;\nb: 'x' ;\n", "1 reduce/reduce conflict"),
        ("%%\ns: s[a] 'x' { f($b); } | 'y' ;\n", "names no symbol"),
        ("s: 'x' | 'y' ;\n", "needs a line `%%`"),
    ],
    ".g4": [
        (G4 + "e : 'a' # A | 'b' ;\n", "on every alternative"),
        (G4 + "e : 'a'..'z' ;\n", "only in a lexer rule"),
        (G4 + "e : 'a' | '' ;\n", "empty string"),
        (G4 + "e : A ;\nA : e 'x' ;\n", "cannot use the parser rule"),
        (G4 + "e : ('a'?)* 'b' ;\n", "without reading anything"),
        (G4 + "e : e 'a'? | 'b' ;\n", "cannot be empty"),
        (G4 + "e : A ;\nA : 'a' -> skip | 'b' ;\n", "only at the end"),
        (G4 + "e : A ;\nA : ~'ab' ;\n", "single characters"),
        (G4 + "e : 'a' ;\ne : 'b' ;\n", "more than once"),
        (G4 + "e : f 'x' | 'y' ;\nf : e 'z' ;\n", "left-recursive"),
    ],
    ".lark": [
        ('start: myRule\nmyRule: "a"\n', "lower case"),
        ("start: A\nA:\n", "empty terminal"),
        ('start: A\nA: "a" b\nb: "b"\n', "no rule inside a terminal"),
        ('start: A\nA: "a"*\n', "can match no text"),
        ('start: A\nA: "a" A?\n', "recursion"),
        ('start: "a" | ""\n', "no empty string"),
        ("start: /(a/\n", "cannot compile"),
        ('start: l{"a"}\nl{x, y}: x y\n', "takes 2 arguments"),
        ('start: "a"\n%ignore WS\n', "`WS` is not defined"),
    ],
    ".pegjs": [
        ('start = a:"x" a:"y"\n', "taken already"),
        ('start = start "x" / "y"\n', "left-recursive"),
        ('start = "x" /\n', "needs something after"),
        ("start = other\n", "not defined"),
    ],
    ".pest": [
        ('a = { "x" "y" }\n', "needs a `~`"),
        ("a = { 'x' }\n", "only in a range"),
        ('a = { "a".."z" }\n', "single quotes"),
        ("a = { ASCII_DIGITS }\n", "has no rule"),
        ('a = { "x"? | "y" }\n', "never taken"),
    ],
    ".gbnf": [
        ('root ::= "a";\n', "takes no mark there"),
        ('// note\nroot ::= "a"\n', "start with `#`"),
        ('root ::= "a".."z"\n', "as a class"),
        ('root ::= "a"{,3}\n', "lower bound"),
        ('top ::= "a"\n', "`root`"),
    ],
    ".abnf": [
        ("a = 'x'\n", "double quotes"),
        ('a = "x"+\n', "1*item"),
        ('a_b = "x"\n', "no `_`"),
        ('a = 1* "x"\n', "after a count"),
        ('a = "x""y"\n', "between two items"),
    ],
}
CASES = [(suffix, *case) for suffix, cases in REFUSED.items() for case in cases]


@pytest.mark.parametrize(("suffix", "text", "words"), CASES)
def test_what_a_tool_refuses_is_an_error(suffix, text, words):
    assert any(words in message for message in our_errors(text, suffix)), our_errors(text, suffix)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", real_tools.LOADERS)
def test_the_real_tool_agrees(suffix, tmp_path):
    assert all(real_tools.refusals([text for text, _ in REFUSED[suffix]], suffix, tmp_path))
    refused, missed, false = compare(suffix, 150, tmp_path / "changes")
    assert (false, len(missed) <= 0.05 * refused) == ([], True), missed


@pytest.mark.parametrize(
    ("suffix", "text", "mended"),
    [
        (".abnf", 'a = "x" | "y"\n', 'a = "x" / "y"\n'),
        (".pegjs", 'a = "x" | "y"\n', 'a = "x" / "y"\n'),
        (".pest", 'a = { "x" "y" }\n', 'a = { "x" ~ "y" }\n'),
        (".gbnf", "root ::= [\\d]{1}\n", "root ::= [0-9]{1}\n"),
        (".lark", "start: 'a\"'\n", 'start: "a\\""\n'),
        (".lark", "start: INT\n", "start: INT\n%import common.INT\n"),
        (".y", "%token A // first\n%%\ns: A BB ;\n", "%token A // first\n%token BB\n%%\ns: A BB ;\n"),
        (".y", "%expect 2\n%%\ns: 'a' ;\n", "%expect 0\n%%\ns: 'a' ;\n"),
    ],
)
def test_the_plain_fix(suffix, text, mended):
    snapshot = read(text, suffix)
    first, *_ = quick_fixes(snapshot, findings(snapshot))
    assert perform(snapshot, [first.action]).snapshot.document.text == mended


def test_a_file_that_only_looks_like_a_tool_s_is_read_leniently():
    text = "%token A\n%%\ns: A B ('x' | '<=')* ;\n"
    assert our_errors(text, ".bnf") == [] != our_errors(text, ".y")
    assert our_errors(f"```bison\n{text}```\n", ".md") == []


@pytest.mark.parametrize(
    ("suffix", "text", "accepted", "rejected"),
    [
        (
            ".lark",
            'start: l{"a", ","} l{p{"b"}, ";"}\nl{x, s}: x | l{x, s} s x\np{y}: "(" y ")"\n',
            "a,a(b);(b)",
            "a;a(b)",
        ),
        (".lark", "start: /a  +  # many\n  b/x\n", "aab", "a b"),
        (".abnf", 'a = "(" 2#3"x" ")" #"y"\n', "(x ,x)y,y", "(x)"),
        (".y", "%token LE \"<=\"\n%%\ns: 'a' LE 'b' ;\n", "a <= b", "a b"),
        (".pest", 'WHITESPACE = _{ " " }\na = { "x" ~ "y" }\n', "x y", " "),
        (".pest", 'a = { "x" } /* a /* nested */ comment */\nb = { PUSH("b") ~ PEEK[0..1] }\n', "x", "y"),
        (".g4", G4 + "s : 'a' . EOF ;\nB : 'b' ;\n", "ab", "ac"),
    ],
)
def test_the_tool_s_meaning(cli, suffix, text, accepted, rejected):
    Path(file := f"G{suffix}").write_text(text)
    assert (our_errors(text, suffix), cli("parse", file, accepted).status, cli("parse", file, rejected).status) == (
        [],
        0,
        1,
    )


@pytest.mark.parametrize(
    ("sentence", "grouped"),
    [
        ("1+2*3", "(1+(2*3))"),
        ("1-2+3", "((1-2)+3)"),
        ("1^2^3", "(1^(2^3))"),
        ("-1^2*3", "((-(1^2))*3)"),
        ("1*!2+3", "(1*(!(2+3)))"),
    ],
)
def test_antlr_s_operators_bind_by_their_order(cli, sentence, grouped):
    rule = "e : <assoc=right> e '^' e | '-' e | e '*' e | e ('+' | '-') e | '!' e | '1' | '2' | '3' ;\n"
    Path("G.g4").write_text(G4 + rule)

    def text(node):
        return node if isinstance(node, str) else f"({''.join(map(text, node['children']))})"

    assert list(
        map(
            text,
            json.loads(cli("parse", "G.g4", "-", "--compact", "--output-format=json", stdin=sentence).out)["trees"],
        )
    ) == [grouped]


@pytest.mark.parametrize("text", ['a = "n" "1" / b\nb = "N" "2"\n', 'a = "no" ; grammar-ls: reject "NO"\n'])
def test_abnf_s_case_is_named_as_the_cause(text):
    snapshot = read(text, ".abnf")
    [finding] = findings(snapshot)
    first, *_ = quick_fixes(snapshot, [finding])
    assert "either case" in finding.message and findings(perform(snapshot, [first.action]).snapshot) == []


def test_a_baseline_holds_old_findings_wherever_they_move(cli):
    Path("sub").mkdir()
    Path("sub/g.ebnf").write_text('a ::= a "x" | b\nb ::= "y" "1" | "y" "2"\n')
    assert "--update-baseline" in cli("check", "sub", "--baseline=known.json").err
    assert cli("check", "sub", "--baseline=known.json", "--update-baseline").status == 0
    Path("sub/g.ebnf").write_text('/* new */\n\na ::=   a "x" | b\nb ::= "y" "1" | "y" "2"\n')
    assert cli("check", Path("sub/g.ebnf").absolute(), "--baseline=known.json").status == 0
    Path("sub/g.ebnf").write_text('a ::= a "x" | b | missing\nb ::= "y" "1" | "y" "2"\n')
    result = cli("check", "sub", "--baseline=known.json", "--output-format=json")
    assert ([one["code"] for one in json.loads(result.out)], result.status) == (["undefined-symbol"], 1)
    Path("known.json").write_text("[]")
    assert (
        cli("check", "sub", "--baseline=known.json", "--update-baseline").status,
        Path("known.json").read_text(),
    ) == (2, "[]")


def test_a_conflict_that_spreads_is_new_to_the_baseline(cli):
    rules = ['s ::= "a" "x" | "a" "y"', ' | "b" "x" | "b" "y"', ' | "c" "x" | "c" "y"']
    Path("g.ebnf").write_text("".join(rules[:2]))
    cli("check", "g.ebnf", "--baseline=known.json", "--update-baseline")
    for count, status in ((1, 0), (2, 0), (3, 1)):
        Path("g.ebnf").write_text("".join(rules[:count]))
        assert cli("check", "g.ebnf", "--baseline=known.json").status == status
