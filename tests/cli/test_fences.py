"""Fences that stand alone or are not checked."""

import json
from pathlib import Path

import pytest

from tests.support.front import ROOT

BEFORE, AFTER = 'a ::= a "x" | "y"', 'a ::= "y" "x"*'
OUR_PAGES = [
    *ROOT.glob("*.md"),
    *ROOT.glob("docs/*.md"),
    *ROOT.glob("editors/*/*.md"),
    *ROOT.glob("grammar_ls/**/*.md"),
]


def fence(info, grammar):
    return f"```{info}\n{grammar}\n```\n\n"


def found(cli, text, *flags):
    Path("a.md").write_text(text)
    result = cli("check", "a.md", "--output-format", "json", *flags)
    assert not result.err
    return [(record["range"]["start"]["line"], record["code"]) for record in json.loads(result.out)]


def test_our_own_pages_have_no_findings(cli):
    assert cli("check", *OUR_PAGES, "--deep").out == f"Found no problems in {len(OUR_PAGES)} files.\n"


@pytest.mark.parametrize(
    "info", ["ebnf unchecked", "{.ebnf .unchecked}", 'ebnf title="a b" unchecked', "ebnf,unchecked"]
)
def test_an_unchecked_fence_is_not_read(cli, info):
    assert found(cli, fence(info, BEFORE) + fence("ebnf", AFTER)) == []


@pytest.mark.parametrize("info", ['ebnf title="left unchecked here"', "ebnf unchecked-yet", "ebnf title=unchecked"])
def test_the_word_counts_only_by_itself(cli, info):
    assert found(cli, fence(info, BEFORE)) == [(2, "left-recursion")]


def test_a_fence_that_stands_alone_has_its_own_notation_settings_and_start(cli):
    text = (
        fence("ebnf alone", f"/* grammar-ls: target=lr */\n{BEFORE}")
        + fence("ebnf", 'main ::= a "z"')
        + fence("abnf alone", 'a = a "x" / "y"')
        + fence("ebnf", AFTER)
    )
    assert found(cli, text, "--start", "main") == [(11, "left-recursion")]


def test_a_comment_sets_the_default_for_the_fences_below_it(cli):
    text = (
        fence("ebnf", "main ::= a")
        + "<!-- grammar-ls: fences=unchecked -->\n"
        + fence("ebnf", "a ::= (")
        + fence("ebnf together", AFTER)
        + "<!-- grammar-ls: fences=alone -->\n"
        + fence("text", "<!-- grammar-ls: fences=unchecked -->")
        + fence("ebnf", BEFORE)
    )
    assert found(cli, text) == [(20, "left-recursion")]


def test_fix_and_format_take_each_grammar_and_spare_the_unchecked(cli):
    def page(grammar):
        return fence("ebnf alone", grammar) + fence("ebnf unchecked", f"{BEFORE}  | 'z'") + fence("ebnf", grammar)

    Path("a.md").write_text(page(BEFORE.replace(" | ", "  |  ")))
    assert (cli("format", "a.md").status, Path("a.md").read_text()) == (0, page(BEFORE))
    assert "applied 2 fixes" in cli("fix", "a.md").out
    assert Path("a.md").read_text() == page('a ::= "y" a_tail\na_tail ::= "x" a_tail | ""')
