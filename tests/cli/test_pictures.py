"""`report` and `diagrams`."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.front import SHARED, needs_shared
from tests.support.pages import Page

MARKUP = "</svg><script>alert(1)</script>"
UNKIND = f'/* <img src=x> */\ne ::= e "{MARKUP}" e | \'" onload="x\' | t\nt ::= "n"\n'


@pytest.mark.parametrize("target", ["ll1", "lr"])
def test_the_report_is_self_contained_and_keeps_text_as_text(cli, target):
    Path("<b>.ebnf").write_text(UNKIND)
    assert cli("report", "<b>.ebnf", "-o", "out.html", "--target", target).status == 0
    page = Page(Path("out.html").read_text("utf-8"))
    assert not page.tags & {"script", "img", "b", "link", "button"}
    assert not page.values("onload") + page.values("src")
    assert set(page.values("id")) >= {href[1:] for href in page.values("href")} > {"rule-0", "rule-1", "state-0"}
    assert sum("tree" in value.split() for value in page.values("class")) == (4 if target == "lr" else 2)
    assert all(text in page.text for text in (MARKUP, "<img src=x>", "<b>.ebnf", "FIRST", "FOLLOW", "SLR(1)"))
    assert page.values("id")[0] == {"ll1": "rules", "lr": "classes"}[target]
    assert cli("report", "<b>.ebnf", "-o", "<b>.ebnf").status == 2


@needs_shared
def test_the_report_of_sql(cli):
    page = Page(cli("report", SHARED / "corpus/ronsavage__SQL__sql-2016.ebnf").out)
    assert {href[1:] for href in page.values("href")} <= set(page.values("id"))
    assert len(page.values("id")) > 2350
    assert "conflict" in page.values("class")


def test_diagrams_are_files_of_svg_with_safe_and_distinct_names(cli):
    rules = ["s", "S", "a/b", "con"]
    grammar = "".join(f'<{name}> ::= "{MARKUP}&\uffff" | <s>\n' for name in rules)
    records = json.loads(cli("diagrams", "-", "-o", "out/svg", "--output-format=json", stdin=grammar).out)
    assert [record["rule"] for record in records] == rules
    assert sorted(path.name for path in Path().rglob("*.svg")) == ["S-2.svg", "a_b.svg", "con-2.svg", "s.svg"]
    for record in records:
        texts = ElementTree.parse(record["path"]).iter("{http://www.w3.org/2000/svg}text")
        assert [text.text for text in texts] == [f"{MARKUP}&\\uffff", "s"]


def test_diagrams_of_some_rules_and_refusals(cli):
    assert cli("diagrams", "-", "-o", "out", "--rule", "t", stdin=UNKIND).out == "Wrote 1 diagram to out\n"
    assert "there is no rule `u`" in cli("diagrams", "-", "-o", "out", "--rule", "u", stdin=UNKIND).err
    result = cli("diagrams", "-", "-o", "out/t.svg", stdin=UNKIND)
    assert (result.status, "cannot be written" in result.err) == (2, True)
