"""The examples in the docs are run."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from grammar_ls.checks.runner import CHECKS
from grammar_ls.rewrites.catalogue import REWRITES
from grammar_ls.settings.model import KEYS, NOTATIONS
from tests.support.front import ROOT, findings

BLOCK = r"```ebnf.*\n([^`]*)```"


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_page_of_diagnostics_lists_each_code():
    rows = (
        f"| [`{code}`](../grammar_ls/checks/codes/{one.page.name}) | {one.summary} |" for code, one in CHECKS.items()
    )
    assert [row for row in rows if row not in page("diagnostics.md")] == []


@pytest.mark.parametrize("path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda path: path.name)
def test_a_page_is_short_and_its_links_lead_somewhere(path):
    text = path.read_text("utf-8")
    assert len(text.split()) < 2000
    for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", re.sub("`[^`\n]*`", "", text)):
        target = path.parent / file if file else path
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else []
        assert target.exists()
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings], (
            anchor
        )


@pytest.mark.parametrize("name", REWRITES)
def test_each_rewrite_does_what_its_examples_show(cli, name):
    section = (page("rewrites.md") + page("course.md")).split(f"\n## {name}\n")[1].split("\n## ")[0]
    examples = re.findall(rf"{BLOCK}\n\n(?:With `(.*)`, that|That) becomes:\n\n{BLOCK}", section)
    assert examples
    for before, arguments, after in examples:
        result = cli("transform", name, "-", *shlex.split(arguments), stdin=before)
        assert (result.out, result.status) == (after, 0)
        assert result.err.endswith("The grammar is LL(1).\n") if name == "make-ll1" else not result.err


@pytest.mark.parametrize("name", ["tutorial.md", "../README.md"])
def test_each_session_prints_what_it_shows(cli, name):
    """A line of three dots stands for any lines."""
    text = page(name)
    [(file, grammar)] = re.findall(rf"`(\w+\.e?bnf)`:\n\n{BLOCK}", text)
    Path(file).write_text(grammar)
    sessions = re.findall(r"(?m)^\$ grammar-ls (.*)\n((?:(?!\$ |```).*\n)*)", text)
    assert len(sessions) > 2
    for line, shown in sessions:
        command, _, output = line.partition(" > ")
        result = cli(*shlex.split(command))
        if output:
            Path(output).write_text(result.out)
        printed = re.sub(" +\n", "\n", result.out * (not output) + result.err)
        assert re.fullmatch("(?s:.*)".join(map(re.escape, shown.split("...\n"))), printed), printed
    for parser in Path().glob("*.py"):
        assert runpy.run_path(str(parser))["parse"]("1 + 2").rule == "sum"


def test_every_setting_and_notation_is_described():
    assert [key for key in KEYS if f"`{key}`" not in page("settings.md")] == []
    assert [name for name in NOTATIONS[1:] if f"`{name}`" not in page("notations.md")] == []
    assert [findings(text) for text in re.findall(BLOCK, page("settings.md"))] == [[]]
