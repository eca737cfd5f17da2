"""The small inputs in `faults.toml`, of the kinds that go wrong on real files, through the command line."""

import json
import tomllib
from pathlib import Path

import pytest

from tests.support.front import ROOT

FAULTS = tomllib.loads((ROOT / "tests/faults.toml").read_text("utf-8"))


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_fault(cli, fault):
    file = Path(f"grammar{fault['suffix']}")
    file.write_text(fault["text"], "utf-8")

    def answer(command, *flags):
        return json.loads(cli(command, file, "--output-format=json", *flags).out)

    found = answer("check", *fault.get("flags", ()))
    serious = [one["message"] for one in found if one["severity"] in ("error", "warning")]
    assert len(serious) <= fault.get("most", len(serious)), serious
    for codes in fault.get("has", ()):
        assert any(one["code"] in codes.split("|") and one["severity"] != "hint" for one in found), codes
    for code, rules in fault.get("expect", {}).items():
        assert {one["rule"] for one in found if one["code"] == code} == set(rules)
    assert not [words for words in fault.get("unsaid", ()) for one in found if words in one["message"]]
    rules = list(answer("analyze")[0]["rules"])
    assert rules == fault.get("rules", rules)
    for command in fault.get("untouched", ()):
        assert cli(command, file, "--diff").out == ""
    for _ in range(2):
        for status, key in enumerate(("accepts", "rejects")):
            assert [text for text in fault.get(key, ()) if cli("parse", file, text).status != status] == []
        cli("fix", file)
    if fault["group"] == "idioms" or fault.get("fixed_ll1"):
        if fault.get("restructures"):
            file.write_text(cli("transform", "make-ll1", file).out, "utf-8")
        [analysis] = answer("analyze")
        assert analysis["classes"]["ll1"], file.read_text("utf-8")
        assert all(any(rule.startswith(name) for rule in analysis["rules"]) for name in fault.get("keeps", ()))
        original = Path(f"original{fault['suffix']}")
        original.write_text(fault["text"], "utf-8")
        assert cli("compare", original, file, "--max-length=9").status == 0
