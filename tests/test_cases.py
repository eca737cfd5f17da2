"""The small grammars with known answers in `cases.toml`."""

import pytest

from grammar_ls.checks.fixing import DEFAULT_CODES
from tests.support import oracle
from tests.support.front import CASES, findings, fixed, read, sets_of


def cases_with(*keys):
    chosen = {name: case for name, case in CASES.items() if case.keys() & set(keys)}
    return pytest.mark.parametrize("case", chosen.values(), ids=chosen)


@cases_with("expect", "rules", "ll1", "first", "follow")
def test_findings_and_sets(case):
    snapshot = read(case["text"], case.get("suffix", ".bnf"))
    for code, rules in case.get("expect", {}).items():
        assert {finding.rule for finding in findings(snapshot, code)} == set(rules), code
    assert list(snapshot.document.rules) == case.get("rules", list(snapshot.document.rules))
    assert snapshot.is_ll1 == case.get("ll1", snapshot.is_ll1)
    for kind in ("first", "follow"):
        for rule, terminals in case.get(kind, {}).items():
            assert sets_of(snapshot, rule)[kind] == terminals


@cases_with("fixed", "fixed_ll1")
def test_fix(case):
    suffix, codes = case.get("suffix", ".bnf"), [case["select"]] if "select" in case else DEFAULT_CODES
    result = fixed(case["text"], codes, suffix)
    assert result == case.get("fixed", result) != case["text"]
    assert read(result, suffix).is_ll1 == case.get("fixed_ll1", False)
    before, after = oracle.parse(case["text"]), oracle.parse(result)
    start = next(iter(before))
    assert oracle.sentences(before, 6)[start] == oracle.sentences(after, 6)[start]
    assert fixed(result, codes, suffix) == result
