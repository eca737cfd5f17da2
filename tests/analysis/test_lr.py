import json
import re
import shutil
import subprocess

import pytest

from grammar_ls.analysis.lr.classes import lr_classes
from tests.support import generated, oracle
from tests.support.foreign import as_bison
from tests.support.front import SHARED, findings, needs_shared, read, read_shared


@needs_shared
def test_the_classified_grammars():
    for file, answers in json.loads((SHARED / "reference/classified/expected.json").read_text()).items():
        snapshot = read_shared(f"reference/classified/{file}")
        assert {"ll1": snapshot.is_ll1, **lr_classes(snapshot)} == answers["classes"], file


@pytest.mark.skipif(not shutil.which("bison"), reason="bison is not installed")
@pytest.mark.parametrize(("kind", "name"), [("lalr", "lalr1"), ("canonical-lr", "lr1")])
def test_the_verdicts_match_bison(tmp_path, kind, name):
    verdicts = []
    for text in generated.grammars(200, oracle.is_reduced, terminals="abcde", most_rules=5):
        snapshot = read(text, target="lr")
        (tmp_path / "g.y").write_text(as_bison(snapshot))
        command = ["bison", "-fsyntax-only", f"-Dlr.type={kind}", "g.y"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True, timeout=60)
        verdicts.append(not re.search("reduce conflict", result.stderr))
        assert lr_classes(snapshot)[name] == verdicts[-1], text
        assert kind != "lalr" or verdicts[-1] == (not findings(snapshot, "lr-conflict")), text
    assert 40 < sum(verdicts) < 160


def test_only_lalr_merges_the_states_that_tell_these_apart():
    text = '<s> ::= "a" <e> "c" | "a" <f> "d" | "b" <f> "c" | "b" <e> "d"\n<e> ::= "x"\n<f> ::= "x"\n'
    assert lr_classes(read(text)) == {"lr0": False, "slr1": False, "lalr1": False, "lr1": True}
    [finding] = findings(text, target="lr", deep=True)
    assert finding.message.startswith("Reduce/reduce conflict in `f` on `c` or `d`: LALR(1) merges two states\n")
    assert finding.message.split("\n", 1)[1].startswith("reduce `f → x •`\nreduce `e → x •`")
    assert finding.example == ("b", "x", "c")


@pytest.mark.parametrize("body", ['"[" "n" ("," "n")* ","? "]"', '"a"? "b" | "a" "b" "c"', '"x"* "y" | "x"* "z"'])
def test_our_own_lowering_brings_no_conflict(body):
    assert findings(f"s ::= {body}\n", target="lr") == []


def test_declared_precedence_settles_a_conflict():
    rules = "%%\ne : e '+' e | e '*' e | NUM ;\n"
    assert findings("%token NUM\n%left '+'\n%left '*'\n" + rules, deep=True) == []
    assert {finding.tokens for finding in findings("%token NUM\n%left '+'\n" + rules, "lr-conflict")} == {
        ("*",),
        ("*", "+"),
    }
