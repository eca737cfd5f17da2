import random

import pytest

from grammar_ls.rewrites.performing import edits_of
from grammar_ls.text.edits import apply_edits
from tests.support.front import CASES, ROOT, brief, findings, fixed, read

ISO = 'a = b, "+", c ;\nb = "x" | ( "y", c ) | "w" ;\nc = c, "z" | { "q" }, "r" ;\n'
BNF = '<a> ::= <b> "+" <c>\n<b> ::= "x" | "y" <c> | "w"\n<c> ::= <c> "z" | "q"\n'


@pytest.mark.parametrize(
    ("good", "old", "new", "under", "says"),
    [
        (ISO, '"w" ;', '"w"', '"w"', "Expected `;`"),
        (ISO, '"x" |', '"x |', '"x', "not closed"),
        (ISO, '"w" ;', '"w ;', '"w', "not closed"),
        (ISO, '"w" ;', 'w" ;', 'w"', "no opening"),
        (ISO, '"x" |', 'x" |', 'x"', "no opening"),
        (ISO, '"x" |', '"x"; |', ";", "another alternative follows"),
        (ISO, '"w" ;', '"w", ;', ",", "no item after it"),
        (ISO.replace(' | "w"', ""), "c ) ;", "c ;", "(", "expected `)`"),
        (ISO.replace('"w" ;', '"w" ; (* note *)'), " *)", "", "(*", "expected `*)`"),
        (BNF, '"y" <c>', '"y" <c', "<c", "expected `>`"),
        (BNF, '"y" <c>', '"y" c>', "c>", "no opening `<`"),
        (BNF, "<b> ::=", "<b ::=", "<b", "Expected `>`"),
        (BNF, "<b> ::=", "<b> ::", "::", "Expected `::=`"),
    ],
)
def test_a_slip_gets_one_finding_and_its_cure(good, old, new, under, says):
    text = good.replace(old, new)
    snapshot = read(text)
    slip, recursion = findings(snapshot)
    assert (slip.code, slip.rule, snapshot.document.source(slip.span)) == ("syntax-error", "b", under)
    assert says in slip.message
    assert (recursion.code, recursion.rule) == ("left-recursion", "c")
    [cure] = slip.fixes()
    assert "".join(apply_edits(text, edits_of(snapshot, cure)).split()) == "".join(good.split())


def test_names_in_a_damaged_rule_count_as_used():
    assert brief('a ::= "x b | "y" c\nb ::= "1"\nc ::= "2"\n') == ['error syntax-error: "x']


def test_a_rule_that_lost_its_operator_is_one_finding():
    assert brief('a = b ;\n\nb "x" | c ;\nc = "y" ;\n') == ['error syntax-error: b "x" | c ;']


GOOD = {
    "iso": ISO + 'd = [ "1" ], ? any ? ;\n(* note *)\ne = "2", d - "3" ;\nf = e, a ;\n',
    "bnf": BNF + '; note\n<d> ::= "1" <e>\n      | ""\n\n<e> ::= \'"\' <d>\n<f> ::= <e> <a>\n',
    "w3c": "a ::= b+ (',' c)*\nb ::= [a-z] | '\"'\n/* note */\nc ::= d? #x41\nd ::= [^\"] - 'x'\ne ::= a\n  | d\n",
    "wirth": 'A = B { "," B } .\nB = "x" [ C ] .\nC = "(" A ")" .\nD = C | "." .\nE = D .\n',
    "abnf": 'a = 1*b / c ; note\nb = %x41-5A\nc = [ "x" ] *( "," d )\nd = 2DIGIT\ne = a d\n',
    "arrow": CASES["textbook-primes"]["text"],
    "example": (ROOT / "grammar_ls/examples/statements.ebnf").read_text(),
}


@pytest.mark.parametrize("name", GOOD)
def test_one_deleted_character_harms_only_its_rule_and_a_neighbour(name):
    text = GOOD[name]
    document = read(text).document
    assert not findings(text, "syntax-error")
    delimiters = {offset for start, end in document.comments for offset in (start, start + 1, end - 2, end - 1)}
    starts = [0, *(definition.offset for definition in document.definitions), len(text), len(text)]
    places = sorted(set(range(len(text))) - delimiters)
    for offset in random.Random(name).sample(places, min(len(places), 300)):
        index = max(index for index, start in enumerate(starts) if start <= offset)
        damaged = text[:offset] + text[offset + 1 :]
        for finding in findings(damaged, "syntax-error"):
            assert starts[max(index - 1, 0)] <= finding.span.start < starts[index + 2], damaged
        assert len(read(damaged).document.rules) >= len(document.rules) - 1, damaged


@pytest.mark.parametrize("slip", ["<factor", "factor>"])
def test_a_lost_angle_bracket_is_found_among_bare_terminals(slip):
    assert brief(f"<term> ::= {slip} * <term> | x\n<factor> ::= id\n") == [f"error syntax-error: {slip}"]


def test_a_misspelt_rule_is_found_among_bare_terminals():
    assert brief("stmt -> expression ; | x\nexpression -> id | ( expresion )\n") == [
        "error undefined-symbol: expresion"
    ]


def test_a_missing_terminator_is_spaced_like_the_others():
    assert fixed(ISO.replace('"w" ;', '"w"'), ["syntax-error"]) == ISO
