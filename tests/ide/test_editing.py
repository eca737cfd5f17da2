"""Completion, rename and formatting in many notations. `‸` is the cursor."""

import random

import pytest

from grammar_ls.ide.completion import complete, is_exact
from grammar_ls.ide.formatting import formatted
from grammar_ls.ide.hover import as_markdown, hover
from grammar_ls.ide.rename import rename
from grammar_ls.rewrites.draft import Refused
from grammar_ls.text.edits import Edit, apply_edits
from tests.support import generated
from tests.support.front import CASES, read


def at_cursor(text):
    return read(text.replace("‸", "")), text.index("‸")


@pytest.mark.parametrize(
    ("line", "label", "expected"),
    [
        ("<a> ::= ‸", "long name", "<a> ::= <long name>"),
        ("<a> ::= lo‸", "long name", "<a> ::= <long name>"),
        ("<a> ::= <‸", "long name", "<a> ::= <long name>"),
        ("<a> ::= <‸>", "long name", "<a> ::= <long name>"),
        ("<a> ::= <long n‸> <a>", "long name", "<a> ::= <long name> <a>"),
        ("<a> ::= <lo‸ <a>", "long name", "<a> ::= <long name> <a>"),
        ('<a> ::= "‸"', '"while"', '<a> ::= "while"'),
        ('<a> ::= "wh‸', '"while"', '<a> ::= "while"'),
        ("<a> ::= NU‸", "NUMBER", "<a> ::= NUMBER"),
        ("# gram‸", "grammar-ls:", "# grammar-ls: "),
        ("# grammar-ls: ta‸", "target=", "# grammar-ls: target="),
        ("/* grammar-ls: target=‸ */", "lr", "/* grammar-ls: target=lr */"),
        ("# grammar-ls: ignore cycle, dang‸", "dangling-else", "# grammar-ls: ignore cycle, dangling-else"),
        ("# grammar-ls: start=‸", "long name", "# grammar-ls: start=<long name>"),
    ],
)
def test_completion(line, label, expected):
    snapshot, offset = at_cursor(line + '\n<long name> ::= "while" NUMBER\n')
    completions = complete(snapshot, offset)
    [chosen] = [candidate for candidate in completions.candidates if candidate.label == label]
    assert apply_edits(snapshot.document.text, [Edit(*completions.span, chosen.text)]).split("\n")[0] == expected


@pytest.mark.parametrize(("comment", "labels"), [("/* see ‸ */", []), ("// see ‸", []), ("# ‸", ["grammar-ls:"])])
def test_no_names_are_completed_in_a_comment(comment, labels):
    snapshot, offset = at_cursor(f'a ::= "x" {comment}\n')
    assert [candidate.label for candidate in complete(snapshot, offset).candidates] == labels


@pytest.mark.parametrize("line", ["<a> ::= <b>‸", '<a> ::= <b> "x"‸', "<a> ::= <b> | <a>‸ <b>", "<a>‸ ::= <b>"])
def test_nothing_is_completed_after_a_closed_name(line):
    assert complete(*at_cursor(line + '\n<b> ::= "x"\n')).candidates == []


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("# grammar-ls: start=a\n<‸a> ::= a <a>", "<b c>", "# grammar-ls: start=<b c>\n<b c> ::= a <b c>"),
        ('Rule = "x" / "y" ‸RULE', "other", 'other = "x" / "y" other'),
        ("S -> a‸Sb | A\nA -> a", "T", "T -> aTb | A\nA -> a"),
        ("%start ‸a\n%%\na : a 'a' { a(); } | ;", "b", "%start b\n%%\nb : b 'a' { a(); } | ;"),
        ('a ::= ‸NUM "NUM" NUM', "NUMBER", 'a ::= NUMBER "NUM" NUMBER'),
        ('a ::= ( ‸b "b"\nb ::= "x"', "c", 'a ::= ( c "b"\nc ::= "x"'),
    ],
)
def test_rename(text, name, expected):
    snapshot, offset = at_cursor(text)
    assert apply_edits(snapshot.document.text, rename(snapshot, offset, name)) == expected


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("‸E -> id | ( E )", "id", "already used"),
        ("E -> ‸id | ( E )", "name", "is a terminal"),
        ("‸S -> aSb | c", "Start", "not a legal name"),
        ('‸a = b\nb = "x" / "y"', "B", "already defined"),
        ('‸a ::= "x"', "", "not a legal name"),
    ],
)
def test_a_refused_rename_says_why(text, name, reason):
    with pytest.raises(Refused, match=reason):
        rename(*at_cursor(text), name)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("%start b\n%%\na : 'x' ;\n‸b : a ;", "%start names it"), ("%token X\n%%\n‸a : X ;", "it is the first rule")],
)
def test_hover_says_why_a_rule_is_the_start(text, reason):
    assert f"the start, because {reason}" in hover(*at_cursor(text)).summary


def test_hover_keeps_markup_as_text_and_cuts_long_sets():
    terminals = " | ".join(f'"k{number:02}"' for number in range(40))
    text = as_markdown(hover(*at_cursor(f'# [a](b) <img>\n‸a ::= "```" | {terminals}')))
    assert text.startswith("````ebnf\n")
    assert "\\[a\\](b) \\<img\\>" in text
    assert "**FIRST:** ```` ``` ```` `k00`" in text
    assert "`k22` and 17 more" in text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('a::=b   |c  \nb ::= "x"\nc ::= "y"', 'a ::= b | c\nb ::= "x"\nc ::= "y"\n'),
        ('a=b,c;\nb="x"|"y";\nc = "z" | "w" , b|a;\n', 'a=b, c;\nb="x"|"y";\nc="z"|"w", b|a;\n'),
        ('a ::= ( b ) (b) ( b )*\nb ::= "x"\n', 'a ::= ( b ) ( b ) ( b )*\nb ::= "x"\n'),
        (
            'a    ::= bb\nbb ::= cccc\n   | "x"\ncccc ::= "y"\n     | "z"\n',
            'a    ::= bb\nbb   ::= cccc\n     | "x"\ncccc ::= "y"\n     | "z"\n',
        ),
        ('a ::= "x"\n   | "y"\n  | "z"\n  | "w"\n', 'a ::= "x"\n  | "y"\n  | "z"\n  | "w"\n'),
        (
            'Some  prose   here, look.\n\na ::=  "x  y"   /*  kept  */\r\n',
            'Some  prose   here, look.\n\na ::= "x  y"   /*  kept  */\r\n',
        ),
        ('a ::=  (  b\nb ::=  "x"\n', 'a ::=  (  b\nb ::= "x"\n'),
        ("<a> ::= <d> + <a> | <d>\n<d> ::= 0|1|2\n", "<a> ::= <d> + <a> | <d>\n<d> ::= 0 | 1 | 2\n"),
        ("a ::=  b\n  |    a\nb ::=  'x'\n  |    'y'\n",) * 2,
        ("S ->  aSb  |  c\n", "S -> aSb | c\n"),
    ],
)
def test_formatting(text, expected):
    assert formatted(read(text).document) == expected


def test_formatting_changes_only_white_space_and_settles():
    rng = random.Random(1)
    for case in CASES.values():
        for _ in range(10):
            text = generated.damaged(case["text"], rng, 2)
            text = "".join(rng.choice([" ", " ", "  ", "\t"]) if character == " " else character for character in text)
            result = formatted(read(text).document)
            assert "".join(result.split()) == "".join(text.split())
            assert formatted(read(result).document) == result, text


@pytest.mark.parametrize(
    ("suffix", "text", "name", "reason"),
    [
        (".abnf", 'top = "a"', "my_top", "allows a letter, and then"),
        (".gbnf", 'item ::= "a"\nroot ::= item', "my_item", "allows letters, digits and hyphens"),
        (".gbnf", 'root ::= "a"', "top", "start from the rule called `root`"),
        (".lark", 'item: "a"\nstart: item', "ITEM", "tells tokens from other rules"),
        (".lark", 'item: "a"\nstart: item', "my-item", "not a legal name"),
    ],
)
def test_rename_keeps_to_the_notation(suffix, text, name, reason):
    with pytest.raises(Refused, match=reason):
        rename(read(text + "\n", suffix), 1, name)


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".y", "%token NUM ID\n%%\ne: ID | NU"),
        (".g4", "grammar G; tokens { NUM }\ne: NU"),
        (".lark", "%declare NUM\nstart: NU"),
    ],
)
def test_a_declared_token_is_completed_before_its_first_use(suffix, text):
    assert "NUM" in [one.label for one in complete(read(text, suffix), len(text)).candidates]


def test_a_prime_is_part_of_an_exact_match():
    text = "E' -> + E\nE -> x E'"
    assert [one.label for one in complete(read(text), len(text)).candidates if is_exact(one, "E'")] == ["E'"]


def test_hover_tells_of_a_mark_that_touches_a_name_and_of_a_declared_token():
    assert "The ? is read as an option" in as_markdown(hover(read('a ::= b? "y"\nb ::= "x"\n'), 7))
    assert hover(read("%token NUM\n%%\ne: NUM ;\n", ".y"), 8).summary == "A terminal."
