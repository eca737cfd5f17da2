"""Each text is read without a syntax error, into the rules written here in one plain form."""

import pytest

from tests.support.front import findings, read
from tests.support.plain import plain_rules


def reading(text, suffix=".bnf", **flags):
    snapshot = read(text, suffix, **flags)
    assert [finding.message for finding in findings(snapshot, "syntax-error")] == []
    return "; ".join(plain_rules(snapshot.document))


@pytest.mark.parametrize("operator", ["::=", "=", ":", ":=", "->", "-->", "→", ":=="])
@pytest.mark.parametrize("terminator", ["", " ;", " ."])
@pytest.mark.parametrize("comma", ["", ","])
def test_hybrids(operator, terminator, comma):
    text = f'list {operator} item{comma} {{ ","{comma} item }}{comma} [ ";" ]{terminator}\n'
    text += f'item {operator} "x"+ | list?{terminator}\n'
    assert reading(text) == "list = <item> {',' <item>}0.. {';'}0..1; item = ({'x'}1.. | {<list>}0..1)"
    assert read(text).target == "ll1"


@pytest.mark.parametrize(
    "comment", ["# {}", "// {}", "(* {} *)", "/* {} */", "; {}", "-- {}", "<!-- {} -->", "(* (* {} *) *)"]
)
@pytest.mark.parametrize("rule", ['<a> ::= "x" <b>', 'a ::= "x" b'])
def test_comments(comment, rule):
    note = comment.format("it's <c> ::= \"y")
    text = f'{note}\n{rule} {note}\n  | "z"\n{note}\n{rule.split()[-1]} ::= "w"\n'
    assert reading(text) == "a = ('x' <b> | 'z'); b = 'w'"


@pytest.mark.parametrize("empty", ['""', "''", "ε", "ϵ", "λ", "epsilon", "<empty>", "EMPTY", "%empty", "", "E", "0"])
def test_the_empty_string(empty):
    assert reading(f'<a> ::= "x" <a> | {empty}\n') == "a = ('x' <a> | ε)"


EXAMPLES = {
    # Names
    "a b = c d, e ;\nc d = 'x' ;\ne = undefined name ;": "a b = <c d> <e>; c d = 'x'; e = undefined name",
    'sign-part = "-" ;\nnumber = [sign-part] "1" ;': "sign-part = '-'; number = {<sign-part>}0..1 '1'",
    "<expressão lógica> ::= <número>\n<número> ::= 1": "expressão lógica = <número>; número = 1",
    '< a > ::= < b > "x"\n< b > ::= "y"': "a = <b> 'x'; b = 'y'",
    'a ::= <b> "x"\nb ::= "y"': "a = <b> 'x'; b = 'y'",
    "E′ → + E′ | ε": "E' = ('+' <E'> | ε)",
    "R -> 'a' R'\nR' -> 'b' R' | ''": "R = 'a' <R'>; R' = ('b' <R'> | ε)",
    # Terminals
    "a ::= “x” ‘y’\u00a0b\nb\u00a0::= `z`": "a = 'x' 'y' <b>; b = 'z'",
    r"a ::= '\'' '\n' '\\'": r"""a = "'" '\n' '\\'""",
    "a ::= '\\' | \"'\" | '\"'": r"""a = ('\\' | "'" | '"')""",
    'a ::= "/*" "#" ";" "(*" "|"': "a = '/*' '#' ';' '(*' '|'",
    "a ::= [a-c_] [^#x0-#x20] #x41": "a = [5f-5f 61-63] [21-10ffff] 'A'",
    "a = 'a' .. 'f' | '0' … '9' | 'A'-'F' ;": "a = ([61-66] | [30-39] | [41-46])",
    '<a> ::= "a" | "b" | ... | "z"': "a = ('a' | 'b' | [63-79] | 'z')",
    "<digit> ::= 0 | 1 | ... | 9": "digit = (0 | 1 | [32-38] | 9)",
    'a = /[/"]+/ | r"x+" | ? any "char ? ;': "a = (? | ? | ?)",
    'a = 3 * "x", "y"{2,4}, { "z" }-, b - "q" ;\nb = ;': "a = {'x'}3..3 {'y'}2..4 {'z'}1.. (except <b> 'q'); b = ε",
    '<a> ::= <b> "x"\n<b> ::= any printable character but (")': "a = <b> 'x'; b = ?",
    "a ::= b 'x'\nb ::= /* defined elsewhere */": "a = <b> 'x'; b = ?",
    "a ::=\n  | 'x'\n  | 'y'": "a = ('x' | 'y')",
    "a : /* empty */\n  | a 'x'\n  ;": "a = (ε | <a> 'x')",
    "Sum:\n  'n'\n  Sum '+' 'n'\nList:\n  Sum\n  List Sum": (
        "Sum = ('n' | <Sum> '+' 'n'); List = (<Sum> | <List> <Sum>)"
    ),
    # Bare terminals
    "<s> ::= if <e> then <s> [ else <s> ] | { <s> }": "s = (if e then <s> {else <s>}0..1 | '{' <s> '}')",
    "<e> ::= <t> { + <t> }\n<t> ::= ( <e> ) | id": "e = <t> {'+' <t>}0..; t = ('(' <e> ')' | id)",
    "<e> ::= <t> ((+|-) <t>)*\n<t> ::= id [ <e> ]": "e = <t> {('+' | '-') <t>}0..; t = id '[' <e> ']'",
    "<c> ::= <c> < <c> | <c> >= <c> | <c> || <c> ;": "c = (<c> '<' <c> | <c> '>=' <c> | <c> '||' <c> ';')",
    "expr ::= expr + term | term\nterm ::= ( expr ) | id": (
        "expr = (<expr> '+' <term> | <term>); term = ('(' <expr> ')' | id)"
    ),
    "R -> R* | R R | (R) | a": "R = (<R> '*' | <R> <R> | '(' <R> ')' | a)",
    "S -> aSb | ab | e": "S = (a <S> b | a b | ε)",
    "S -> 0S1 | 01": "S = (0 <S> 1 | 0 1)",
    "E->TE'\nE'->+TE'|ε\nT->(E)|id": "E = <T> <E'>; E' = ('+' <T> <E'> | ε); T = ('(' <E> ')' | id)",
    "E -> E-T | T\nT -> NUM": "E = (<E> '-' <T> | <T>); T = NUM",
    "1. S -> A ; S\n2. A ->\n3. S -> b": "S = <A> ';' <S>; A = ε; S = b",
    # Specifications
    "[1] a ::= b [0-9]\n[2a] b ::= 'x'\n[3] c ::= [12]": "a = <b> [30-39]; b = 'x'; c = [31-32]",
    "Here is prose.\n\n<a b> ::= X [ { , <c> }... ]\n\nWords about <c>.\n\n<c> ::= !! See the rules\n<d> ::= (": (
        "a b = X {',' <c>}0..; c = ?; d = '('"
    ),
    'A = "x" { B } .\nB = /* a letter */ .\nC = `\\` .': "A = 'x' {<B>}0..; B = ?; C = '\\\\'",
    'Rule = 1*DIGIT / *2("a" other) ; note\nOTHER = %x41-43 / %d13.10\nrule =/ 3"b"': (
        "Rule = ({DIGIT}1.. | {'a' <OTHER>}0..2); OTHER = ([41-43] | '\\r\\n'); Rule = {'b'}3..3"
    ),
}


@pytest.mark.parametrize(("text", "expected"), EXAMPLES.items())
def test_reading(text, expected):
    assert reading(text + "\n") == expected
    assert reading(text.replace("\n", "\r\n")) == expected
    assert reading("\ufeff" + text.replace("\n", "\r")) == expected


def test_a_preset_overrides_detection():
    text = "a ::= [b] 'x'\nb ::= 'y'\n"
    assert reading(text).startswith("a = {<b>}0..1")
    assert reading(text, notation="w3c").startswith("a = [62-62]")
    assert reading("/* grammar-ls: notation=w3c */\n" + text).startswith("a = [62-62]")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S -> SS+ | SS* | a", "S = (<S> <S> '+' | <S> <S> '*' | a)"),
        ("R -> R '|' R | RR | R* | (R) | a", "R = (<R> '|' <R> | <R> <R> | <R> '*' | '(' <R> ')' | a)"),
        ("S -> [S]S | ε", "S = ('[' <S> ']' <S> | ε)"),
        ("S -> aA / b\nA -> aS / c", "S = (a <A> | b); A = (a <S> | c)"),
        ("E -> E / a\nE -> a", "E = <E> '/' a; E = a"),
        ("<date> ::= <d> / <d>\n<d> ::= n", "date = <d> '/' <d>; d = n"),
        *((f"S -> aSb | {empty}", "S = (a <S> b | ε)") for empty in [r"\epsilon", r"$\lambda$", "null", "€", "^", "Є"]),
        ("E -> a O a\nO -> + | ^", "E = a <O> a; O = ('+' | '^')"),
        ("<l> ::= (<l>*) | a <d>* | +\n<d> ::= #t", "l = ('(' {<l>}0.. ')' | a {<d>}0.. | '+'); d = '#t'"),
        ("<op> ::= == | && | ||", "op = ('==' | '&&' | '||')"),
        ("<e> ::= <e> + [a-z]*", "e = <e> '+' {[61-7a]}0.."),
        ("<t> ::= . id <t> | [ <expr> ] <t> | ε", "t = ('.' id <t> | '[' expr ']' <t> | ε)"),
        ("<s> ::= a + <s> | any printable character but <q>\n<q> ::= x", "s = (a '+' <s> | ?); q = x"),
        ("s = '<' { any character except '>' } '>' ;", "s = '<' {?}0.. '>'"),
        ("V -> ( V ) | null", "V = ('(' <V> ')' | null)"),
        ("<t> ::= <f> < f | <f> > f\n<f> ::= id", "t = (<f> '<' f | <f> '>' f); f = id"),
    ],
)
def test_textbook_spellings(text, expected):
    assert reading(text + "\n") == expected
