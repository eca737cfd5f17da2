"""What tokens match, who wins, and what is said of that. ANTLR and Lark are the judges of their own files."""

import json
import shutil
from pathlib import Path

import lark
import pytest

from grammar_ls.ide.code_actions import quick_fixes, refactorings
from grammar_ls.ide.hover import as_plain_text, hover
from grammar_ls.ide.rename import rename
from grammar_ls.parsing.trying import try_sentence
from grammar_ls.rewrites.draft import Refused
from grammar_ls.rewrites.performing import perform
from grammar_ls.text.edits import Span, apply_edits
from tests.support import real_tools
from tests.support.front import accepts, findings, module_of, read

LEXER = r"""grammar G;
start : (KEY | NAME '=' . | ~(NAME | KEY | '=') '!')+ EOF ;
KEY : 'if' ;
OTHER : 'when' -> type(KEY) ;
NAME : [\p{Ll}]+ ;
NOTE : '(*' (NOTE | .)*? '*)' -> channel(HIDDEN) ;
TEXT : '<' ~'>'* '>' ;
HASH : '#' -> more ;
NUMBER : [0-9]+ ;
SPACE : ' ' -> skip ;
"""
TEXTS = [
    "if when",
    "iffy = 1",
    "if = 1",
    "é = <a b>",
    "#12!",
    "#!",
    "a = (* (* *) *) if",
    "(* (* *) if",
    "<>!",
    "a!",
    "a\t=1",
]


def ours(snapshot, texts):
    return [try_sentence(snapshot, text, snapshot.start.rules[0], takes_names=False).is_accepted for text in texts]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("antlr4"), reason="antlr4 is not installed")
def test_antlr_s_lexer(cli):
    theirs = real_tools.antlr_verdicts(LEXER, TEXTS, Path())
    module = module_of(cli("convert", "G.g4", "--to=python").out)
    assert (
        ours(read(LEXER, ".g4"), TEXTS) == theirs == [accepts(module.parse, text, module.ParseError) for text in TEXTS]
    )


def test_modes_and_case_come_from_the_lexer_s_file(cli):
    Path("L.g4").write_text(
        "lexer grammar L;\noptions { caseInsensitive = true; }\nSAY : 'say' ;\nOPEN : '\"' -> pushMode(IN) ;\n"
        "WS : ' ' -> skip ;\nmode IN;\nTEXT : ~[\"]+ ;\nCLOSE : '\"' -> popMode ;\n"
    )
    Path("P.g4").write_text("parser grammar P;\noptions { tokenVocab = L; }\ns : ('say' OPEN TEXT CLOSE)+ EOF ;\n")
    assert json.loads(cli("parse", "P.g4", 'SAY "say it" say "x"', "--output-format=json").out)["tokens"][2] == "say it"
    assert cli("parse", "P.g4", 'say ""').status == 1


@pytest.mark.parametrize("target", ["any", "lr"])
def test_lark_s_priorities_and_flags(target):
    text = 'start: NUM "a" | WORD "b" | "if"i WORD\nNUM.2: /\\d+/\nWORD: /[a-z0-9]+/i\n%ignore "#" /[^!]*/ "!" | " "\n'
    parser = lark.Lark(text, parser="lalr" if target == "lr" else "earley")
    texts = ["1 a", "1 b", "1X b", "X b", "IF if", "if b", "iffy b", "x #..! b", "x\tb"]
    assert ours(read(text, ".lark", target=target), texts) == [
        accepts(parser.parse, one, lark.LarkError) for one in texts
    ]


def test_a_plain_file_takes_the_token_that_can_stand_there():
    text = 's ::= "let" name "=" number | "#" "10" | name "or" name\nname ::= [a-z]+\nnumber ::= [0-9]+\n'
    assert ours(read(text), ["let let = 10", "a or or", "a order", "let letter = 1"]) == [True, True, False, True]


@pytest.mark.parametrize(
    ("suffix", "text", "said", "mended"),
    [
        (
            ".g4",
            "grammar G;\ns : LET ID EOF ;\nID : [a-z]+ ;\n// Why.\nLET : 'let' ;\nWS : ' ' -> skip ;\n",
            "refuses `let x`",
            "// Why.\nLET : 'let' ;\nID",
        ),
        (".g4", "grammar G;\ns : 'v' '1' | 'n' N ;\nN : [0-9]+ ;\n", "refuses `n1`", "'n' (N | '1')"),
        (".g4", "grammar G;\ns : N ;\nN : D+ ;\nD : [0-9] ;\n", "never gives `D`", "fragment D"),
        (
            ".lark",
            '// grammar-ls: target=lr\nstart: IF "x" | ID\nID.2: /[a-z]+/\nIF: "if"\n',
            "higher priority",
            "IF.3:",
        ),
        (".ebnf", 's ::= name "="\nname ::= [a-z]*\n', "empty text", "[a-z]+"),
    ],
)
def test_a_finding_has_a_witness_and_a_fix(suffix, text, said, mended):
    snapshot = read(text, suffix)
    [finding] = findings(snapshot)
    assert said in finding.message
    after = perform(snapshot, [next(quick_fixes(snapshot, [finding])).action]).snapshot
    assert mended in after.document.text and findings(after) == []


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".g4", "grammar G;\ns : (L | ID | '<' | '<=' | ANY)* ;\nL : 'null' | [0-9]+ ;\nID : [a-z]+ ;\nANY : . ;\n"),
        (".g4", "grammar G;\ns : A | B ;\nA : {on}? [a-z]+ ;\nB : [a-z]+ ;\n"),
        (
            ".lark",
            'start: "a" KEY | "b" WORD | "if" | INT | REAL\n'
            "KEY: /[a-z]+/\nWORD: /[a-z]+/\nINT: /\\d+/\nREAL: /\\d+\\.\\d/\n",
        ),
        (".ebnf", 's ::= ws "a" hex | "b" name\nhex ::= [0-9a-f]+\nname ::= [a-z]+\nws ::= [#x9#x20]*\n'),
    ],
)
def test_what_is_meant_gets_no_finding(suffix, text):
    assert [one.message for one in findings(read(text, suffix)) if "token" in one.code] == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('s = "x", c ;\nc = ? any character ? ;\n', "`? any character ?` in `c` is prose"),
        ('s ::= "x" "IDENTIFIER"\n', "`IDENTIFIER` is in quotes"),
        ('s ::= "x" TK_ASSIGN\n', 'as in `TK_ASSIGN ::= ":="`'),
    ],
)
def test_a_failure_at_an_unknown_token_names_it(cli, text, cause):
    assert cause in cli("parse", "-", "x :=", stdin=text).out


def test_the_guess_is_shown_and_can_be_turned_round_and_back():
    text = 's ::= pair "."\npair ::= [a-z] [0-9]+\n'
    shown = as_plain_text(hover(read(text), text.index("pair")))
    assert "which is a guess" in shown and "Matches: x2" in shown
    for is_taken in (True, False):
        snapshot, cursor = read(text), text.index('pair "')
        [offer] = [one for one in refactorings(snapshot, Span(cursor, cursor)) if one.action.title.startswith("Read")]
        text = perform(snapshot, [offer.action]).snapshot.document.text
        assert ours(read(text), ["a 1."]) == [is_taken]


def test_a_rename_keeps_what_is_a_token_and_what_is_skipped():
    text = 's ::= UNIT "."\nUNIT ::= [0-9]+ "px"\ncomment ::= "#" [a-z]*\n'
    renamed = apply_edits(text, rename(read(text), text.index("UNIT"), "unit"))
    assert "tokens=unit" in renamed and ours(read(renamed), ["1px. #a", "1 px."]) == [True, False]
    with pytest.raises(Refused, match="skipped"):
        rename(read(text), text.index("comment"), "note")


def test_a_token_is_not_inlined(cli):
    assert (
        "take the token `n` apart"
        in cli("transform", "inline", "-", "--rule=n", stdin='s ::= n "."\nn ::= [a-z]+\n').err
    )


CONVERTED = {
    "plain.ebnf": 's ::= (id "=" value ";")* EOF\nvalue ::= id | number | "(" value ")"\nid ::= [a-z] | id [a-z0-9]\n'
    'number ::= [0-9]+ | [0-9]+ "." [0-9]+\ncomment ::= "#" [^#xA]*\n',
    "common.lark": 'start: (CNAME "=" (NUMBER | ESCAPED_STRING | /0x[0-9a-f]+/) ";")*\n'
    "%import common (CNAME, NUMBER, WS)\n"
    "%import common.ESCAPED_STRING\n%ignore WS\n%ignore /#[^\\n]*/\n",
    "skip.g4": "grammar G;\ns : (ID '=' N ';')* EOF ;\nID : [a-z] [a-z0-9]* ;\n"
    "N : [0-9]+ ('.' [0-9]+)? ;\nWS : [ \\n] -> skip ;\n",
}


@pytest.mark.slow
@pytest.mark.parametrize("file", CONVERTED)
@pytest.mark.parametrize("target", ["lark", "antlr"])
def test_a_conversion_keeps_the_text(cli, file, target):
    if target == "antlr" and not shutil.which("antlr4"):
        pytest.skip("antlr4 is not installed")
    Path(file).write_text(CONVERTED[file])
    result = json.loads(cli("convert", file, "--to", target, "--output-format=json").out)
    texts = ["a1 = 1.5; # c\nb=2;", "a b = 1;", "a = 1 . 5;", 'a = "s";', "a = 0x1f;", "a = (b);", "", "a=1;"]
    grammar = result["text"].replace(f"grammar {Path(file).stem};", "grammar G;")
    theirs = list(getattr(real_tools, f"{target}_verdicts")(grammar, texts, Path()))
    assert (result["losses"], theirs) == ([], ours(read(CONVERTED[file], Path(file).suffix), texts))


def test_lark_keeps_the_operators_and_yacc_the_tokens(cli):
    Path("g.ebnf").write_text(CONVERTED["plain.ebnf"])
    tree = lark.Lark(cli("convert", "g.ebnf", "--to=lark").out).parse("a = 1;")
    assert list(tree.scan_values(bool)) == ["a", "=", "1", ";"]
    text = cli("convert", "g.ebnf", "--to=yacc").out
    assert "%token ID " in text and "EOF" not in text and real_tools.refusals([text], ".y", Path()) == [""]
