"""Only the first line of a message has to be short."""

import pytest

from tests.support.front import ROOT, findings


def readings(text, code):
    return [line[7:].strip("`") for line in findings(text, code)[0].message.split("\n")[1:3]]


@pytest.mark.parametrize(
    ("text", "opening", "statement"),
    [
        ((ROOT / "grammar_ls/examples/statements.ebnf").read_text(), "if expression then", "statement"),
        ('s ::= "if" "(" e ")" s | "if" "(" e ")" s "else" s | N "(" ")" ";"\ne ::= N "<" N\n', "if ( e )", "s"),
        ('s ::= head s rest? | "x" "y"\nhead ::= "if" e\nrest ::= "else" s\ne ::= "a" "b"\n', "if e", "s"),
        ('s = [ "if" e "then" s [ "else" s ] | "x" ] .\ne = "a" "b" .\n', "if e then", "s"),
    ],
)
def test_a_dangling_else_shows_both_ifs_and_leaves_rules_unexpanded(text, opening, statement):
    assert readings(text, "dangling-else") == [
        f"{opening} ⟦{opening} {statement} else {statement}⟧",
        f"{opening} ⟦{opening} {statement}⟧ else {statement}",
    ]


def test_an_ambiguity_names_the_parts_that_both_trees_share():
    text = 'e ::= e "?" "a" "b" "c" "d" ":" e | "(" "n" "m" "o" ")"\n'
    assert sorted(readings(text, "ambiguity")) == ["e ? a b c d : ⟦e ? a b c d : e⟧", "⟦e ? a b c d : e⟧ ? a b c d : e"]


def test_rivals_are_shown_as_far_as_they_differ():
    prefix = " ".join(f'"word{number}"' for number in range(9))
    [finding] = findings(f's ::= {prefix} "left" | {prefix} "right"\n', "ll1-conflict")
    assert f'They are `{prefix} "left"` and `{prefix} "right"`.' in finding.message


def test_a_long_cycle_is_shown_whole():
    text = "".join(f'r{number} ::= r{(number + 1) % 12} "x" | "y"\n' for number in range(12))
    message = findings(text, "left-recursion")[0].message
    assert all(f"`r{number} …`" in message for number in range(12))
