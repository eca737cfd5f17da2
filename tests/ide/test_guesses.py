"""How a guess at the reading is shown and settled, and that nothing is skipped unseen."""

import json
from pathlib import Path

import pytest

from grammar_ls.ide.code_actions import quick_fixes
from grammar_ls.ide.hover import as_plain_text, hover
from grammar_ls.rewrites.performing import perform
from tests.support.front import brief, findings, read

TWO_LOOPS = "<file> ::= {<decl>} {<stmt>}\n<decl> ::= var id ;\n<stmt> ::= id = id ;\n"


def verdicts(cli, text, sentences, *flags, file="a.bnf"):
    Path(file).write_text(text)
    return [cli("parse", file, sentence, *flags).status == 0 for sentence in sentences]


@pytest.mark.parametrize(
    ("key", "value", "body", "accepted", "rejected"),
    [
        ("braces", "terminal", "{ x }", "a { x }", "a x"),
        ("braces", "repetition", "{ x }", "a x x", "a { x }"),
        ("braces", "option", "{ x }", "a", "a x x"),
        ("braces", "group", "{ x }", "a x", "a"),
        ("braces", "action", "{ x }", "a", "a x"),
        ("brackets", "terminal", "[ x ]", "a [ x ]", "a x"),
        ("brackets", "option", "[ x ]", "a", "a [ x ]"),
        ("brackets", "group", "[ x ]", "a x", "a"),
        ("brackets", "class", "[xy]", "a y", "a xy"),
        ("parentheses", "terminal", "( x )", "a ( x )", "a x"),
        ("parentheses", "group", "( x )", "a x", "a ( x )"),
    ],
)
def test_a_setting_says_what_a_bracket_is_from_every_place(cli, key, value, body, accepted, rejected):
    text, sentences = f"<s> ::= a {body}\n", (accepted, rejected)
    assert verdicts(cli, text, sentences, f"--{key}", value) == [True, False]
    assert verdicts(cli, f"# grammar-ls: {key}={value}\n{text}", sentences) == [True, False]
    Path("set").mkdir()
    Path("set/grammar-ls.toml").write_text(f'{key} = "{value}"\n')
    assert verdicts(cli, text, sentences, file="set/a.bnf") == [True, False]
    assert json.loads(cli("analyze", "set/a.bnf", "--output-format", "json").out)[0]["reading"][key] == value


def test_one_question_has_a_fix_for_each_reading_and_each_settles_it():
    snapshot = read(TWO_LOOPS)
    [question] = findings(snapshot)
    assert (question.code, question.severity) == ("guessed-reading", "info")
    assert "`{ }` for a repetition" in question.message
    actions = [offer.action for offer in quick_fixes(snapshot, [question]) if "braces=" in offer.action.title]
    assert len(actions) == 5
    for action in actions:
        text = perform(snapshot, [action]).snapshot.document.text
        assert action.title.split("`")[-2] in text
        assert not findings(text, "guessed-reading")


def test_the_reading_that_makes_sense_is_preferred():
    text = 'loop ::= "while" NAME body\nbody ::= { step* }\nstep ::= NAME ";" | loop\n'
    [question] = findings(text)
    assert "`{ }` for terminals" in question.message
    assert "empty-loop" not in brief(text)[0]
    assert findings(text, braces="repetition")


def test_a_file_that_shows_its_habits_is_not_asked():
    assert brief('block ::= "{" { step } "}"\nstep ::= NAME [ "=" NAME ] ";"\n') == []


def hover_at(text, mark):
    return as_plain_text(hover(read(text), text.index(mark)))


def test_hover_says_what_a_mark_was_taken_for_and_how_a_rule_was_read():
    assert "repetition" in hover_at(TWO_LOOPS, "{")
    assert "terminal" in hover_at(TWO_LOOPS, ";")
    assert '"var" "id" ";"' in hover_at(TWO_LOOPS, "decl> ::=")


def test_a_doubt_lowers_only_what_rests_on_it():
    text = 's ::= list | "k" "a" | "k" "b"\nlist ::= item | item, list\nitem ::= "i"\nfar ::= "f"\n'
    assert brief(text) == ['warning ll1-conflict: "k" "a"', "info ll1-conflict: item", "warning unreachable: far"]


def test_a_rule_that_lost_its_operator_is_not_dropped_in_silence():
    text = 'list : item+ ;\n\nitem : NAME | pair ;\n\nSome words about it.\n\npair "(" item "," item ")" | "nil"\n'
    assert [found for found in findings(text) if found.span.start >= text.index('pair "(') and found.severity != "hint"]


def test_notes_below_the_grammar_are_no_rules():
    text = "S -> a A\nA -> x | y\n\nFIRST(A) = { x, y }\nFOLLOW(A) = { $ }\n"
    assert list(read(text).document.rules) == ["S", "A"]
    assert brief(text) == []


def test_brackets_do_not_only_group_if_rules_then_never_end():
    text = '<path> ::= <name> ["." <path>] ;\n<name> ::= [<letter> <digit>]+ ;\n<letter> ::= "a" ;\n<digit> ::= "1" ;\n'
    assert "non-terminating" not in {finding.code for finding in findings(text)}


@pytest.mark.parametrize("note", ["This is what the second rule is for.", '"The second rule has the rest of it"'])
def test_a_sentence_between_rules_is_no_part_of_one(note):
    assert read(f'a ::= "x" b\n\n{note}\n\nb ::= "y"\n').document.rules["a"][0].extent == (0, 11)


def test_unquoted_ranges_may_follow_an_underscore(cli):
    assert verdicts(cli, "Name ::= '$' (_A-Za-z)(_0-9A-Za-z)*\n", ["$_a1", "$1"]) == [True, False]
