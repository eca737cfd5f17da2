"""The small inputs in `faults.toml`, of the kinds that go wrong on real files, through the command line."""

import json
import tomllib
from pathlib import Path

import pytest

from tests.support import real_tools
from tests.support.front import ROOT, accepts, module_of

FAULTS = tomllib.loads((ROOT / "tests/faults.toml").read_text("utf-8"))


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_fault(cli, fault):
    file = Path(f"grammar{fault['suffix']}")
    file.write_text(fault["text"], "utf-8")

    def answer(command, *flags):
        return json.loads(cli(command, file, "--output-format=json", *flags).out)

    check_findings(fault, answer("check", *fault.get("flags", ())))
    rules = list(answer("analyze")[0]["rules"])
    assert rules == fault.get("rules", rules)
    for command in fault.get("untouched", ()):
        assert cli(command, file, "--diff").out == ""
    wanted = dict.fromkeys(fault.get("accepts", ()), True) | dict.fromkeys(fault.get("rejects", ()), False)
    if fault.get("generated"):
        module = module_of(cli("convert", file, "--to=python").out)
        assert {text: accepts(module.parse, text, module.ParseError) for text in wanted} == wanted
    for target in fault.get("converts", ()):
        judge = getattr(real_tools, f"{target}_verdicts")
        assert list(judge(cli("convert", file, "--to", target).out, wanted, Path())) == list(wanted.values())
    assert [text for text in fault.get("one_tree", ()) if len(answer("parse", text)["trees"]) != 1] == []
    if "same_without" in fault:
        Path(other := f"other{fault['suffix']}").write_text(fault["text"].replace(fault["same_without"], ""))
        assert [cli("parse", file, one).out for one in fault["sentences"]] == [
            cli("parse", other, one).out for one in fault["sentences"]
        ]
    for _ in range(2):
        assert {text: cli("parse", file, text).status for text in wanted} == {text: 1 - wanted[text] for text in wanted}
        cli("fix", file, *fault.get("fixing", ()))
    fixed = file.read_text("utf-8")
    assert [text for text in fault.get("holds", ()) if text not in fixed] == [], fixed
    if fault.get("loads"):
        assert [one for one in answer("check") if one["severity"] == "error"] == []
        assert fault["suffix"] not in real_tools.LOADERS or not real_tools.refusals([fixed], fault["suffix"], Path())[0]
    if fault["group"] == "idioms" or fault.get("fixed_ll1"):
        if fault.get("restructures"):
            file.write_text(cli("transform", "make-ll1", file).out, "utf-8")
        [analysis] = answer("analyze")
        assert analysis["classes"]["ll1"], file.read_text("utf-8")
        assert all(any(rule.startswith(name) for rule in analysis["rules"]) for name in fault.get("keeps", ()))
        original = Path(f"original{fault['suffix']}")
        original.write_text(fault["text"], "utf-8")
        assert cli("compare", original, file, "--max-length=9").status == 0


def check_findings(fault, found):
    serious = [one for one in found if one["severity"] in ("error", "warning")]
    assert len(serious) <= fault.get("most", len(serious)), [one["message"] for one in serious]
    for codes in fault.get("has", ()):
        assert any(one["code"] in codes.split("|") and one["severity"] != "hint" for one in found), codes
    for code, rules in fault.get("expect", {}).items():
        assert {one["rule"] for one in found if one["code"] == code} == set(rules)
    assert not [one["code"] for one in found if one["code"] in fault.get("lacks", ())]
    assert not [words for words in fault.get("unsaid", ()) for one in found if words in one["message"]]
    everything = " ".join(f"{one['message']} {one['help']}" for one in found)
    assert [words for words in fault.get("said", ()) if words not in everything] == []
    assert {one["rule"] for one in serious} >= {*fault.get("warned", ())}
    if "loads" in fault:
        assert any(one["severity"] == "error" for one in found) != fault["loads"], found
