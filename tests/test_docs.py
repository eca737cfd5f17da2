"""The examples in the docs are run."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from grammar_ls.rewrites.catalogue import REWRITES
from grammar_ls.settings.model import KEYS, NOTATIONS
from tests.support.front import ROOT, findings, read

BLOCK = r"```ebnf.*\n([^`]*)```"


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_page_of_diagnostics_is_what_explain_prints(cli):
    assert page("diagnostics.md") == cli("explain").out, "run: grammar-ls explain > docs/diagnostics.md"


@pytest.mark.parametrize("name", REWRITES)
def test_each_rewrite_does_what_its_examples_show(cli, name):
    section = page("rewrites.md").split(f"\n## {name}\n")[1].split("\n## ")[0]
    examples = re.findall(rf"{BLOCK}\n\n(?:With `(.*)`, that|That) becomes:\n\n{BLOCK}", section)
    assert examples
    for before, arguments, after in examples:
        result = cli("transform", name, "-", *shlex.split(arguments), stdin=before)
        assert (result.out, result.status) == (after, 0)
        assert result.err.endswith("The grammar is LL(1).\n") if name == "make-ll1" else not result.err


def test_the_tutorial(cli):
    first, last = re.findall(BLOCK, page("tutorial.md"))
    assert {finding.code for finding in findings(first)} == {
        "undefined-symbol",
        "ll1-conflict",
        "left-recursion",
        "ambiguity",
    }
    Path("calc.ebnf").write_text(first)
    for line in re.findall(r"^grammar-ls (.*)", page("tutorial.md"), re.MULTILINE):
        command, _, output = line.partition(" > ")
        result = cli(*shlex.split(command))
        assert result.status == 0, line
        if output:
            Path(output).write_text(result.out)
    assert Path("ll1.ebnf").read_text() == last
    assert read(last).is_ll1
    tree = runpy.run_path("calc_parser.py")["parse"]("x = 1 + 2; f(3,);")
    assert [statement.rule for statement in tree.children] == ["statement", "statement"]


def test_every_setting_and_notation_is_described():
    assert [key for key in KEYS if f"`{key}`" not in page("settings.md")] == []
    assert [name for name in NOTATIONS[1:] if f"`{name}`" not in page("notations.md")] == []
    assert [findings(text) for text in re.findall(BLOCK, page("settings.md"))] == [[]]
