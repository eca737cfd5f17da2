"""Large and odd input gets an answer. How quickly is for the benchmark to say."""

import pytest

from grammar_ls.ide.formatting import formatted
from tests.support.front import brief, findings, fixed, read

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("text", ["", "\n \t\n", "(* only a comment *)", "# one\n# two\n"])
def test_an_empty_file_is_fine(text):
    assert brief(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "Dear reader,\nthis is no grammar.\n",
        "\x00\x01\x02a ::= b\x03" * 20,
        "Title: Notes\nAuthor: Somebody else\n",
        '{"a": [1]}',
    ],
)
def test_anything_else_without_rules_is_not_a_grammar(text):
    assert [finding.code for finding in findings(text)] == ["not-a-grammar"]


def test_a_huge_file_is_refused():
    assert [finding.code for finding in findings('a ::= "é"\n' * 800_000)] == ["limit-exceeded"]


@pytest.mark.parametrize(("opener", "closer"), [('("x" | ', ")"), ('("x" ', ")?"), ('[ "x" ', "]"), ("", "*")])
def test_nesting(opener, closer):
    def nested(depth):
        return f'a ::= {opener * depth}"y"{closer * depth} b\nb ::= b "z" | "z"\n'

    assert not findings(nested(200), "limit-exceeded")
    assert formatted(read(nested(200)).document)
    assert not findings(fixed(nested(200)), "left-recursion")
    for depth in (201, 5000):
        assert [(finding.code, finding.rule) for finding in findings(nested(depth))] == [
            ("limit-exceeded", "a"),
            ("left-recursion", "b"),
        ]


def chain(body, last):
    return "".join(f"<r{number}> ::= {body.format(number + 1)}\n" for number in range(5000)) + f"<r5000> ::= {last}\n"


def test_a_long_chain():
    assert findings(chain('<r{}> "x"', '"y"')) == []
    assert [finding.severity for finding in findings(chain('"x" <r{}>', '"y" <r5000>'))] == ["hint"] * 5000 + ["error"]


def test_a_long_left_recursive_loop():
    text = chain('<r{}> "x"', '<r0> "y" | "z"')
    assert len(findings(text, "left-recursion")) == 5001
    assert not findings(fixed(text, ["left-recursion"]), "left-recursion")


def test_a_rule_with_very_many_alternatives():
    text = "a ::= " + " | ".join(f'"k{number}"' for number in range(50_000)) + ' | "k7" "x"\n'
    assert [finding.tokens for finding in findings(text)] == [("k7",)]


@pytest.mark.parametrize("text", ["& = b{ b x =a ;", "{ a = b }\n"])
def test_what_the_fuzzer_found(text):
    assert {finding.code for finding in findings(read(text, ".ebnf"))} <= {"not-a-grammar", "syntax-error"}


@pytest.mark.parametrize(
    ("rules", "unit"),
    [
        *(('<s> ::= "x"\n<t> ::= "y" ', unit) for unit in ["\n", " \n", "\n/* ", "\n(* ", "a."]),
        *(("s -> x\nt -> ", unit) for unit in ["\n", "a"]),
        *(('s : "x" t\nt : ', unit) for unit in ["<", '"']),
        ('s = "x".\nt = ', "a."),
        ('<s> ::= "x"\n<t> ::= "y" |', "\nab"),
        ('s -> t {% id %}\nt -> "x"', " {% "),
        ('@lexer l\ns -> t\nt -> "x"\n', "@{%\n"),
    ],
)
def test_a_long_run_of_one_thing_ends(rules, unit):
    """A pattern that starts again at each repeat would take many minutes here."""
    snapshot = read(rules + unit * (150_000 // len(unit)) + "\n")
    assert list(snapshot.document.rules) == ["s", "t"]


def test_a_string_that_is_nearly_a_long_class():
    assert brief(f'a ::= "{"a-z_" * 60}!" | "[{"a-z_" * 60}"\n') == []
