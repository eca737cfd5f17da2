import json

import pytest

from tests.support import generated, oracle
from tests.support.front import SHARED, findings, needs_shared, read, read_shared, sets_of


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("empties", [0.1, 0.4])
def test_the_sets_equal_a_naive_reference(extended, empties):
    for text in generated.grammars(250, extended=extended, empties=empties, most_rules=7, terminals="abcde"):
        snapshot, rules = read(text, start=("start",)), oracle.parse(text)
        first, follow, conflicts = oracle.first_and_follow(rules)
        for number, name in enumerate(snapshot.document.rules):
            actual = sets_of(snapshot, name)
            assert actual["nullable"] == (name in oracle.nullable(rules)), text
            assert (actual["first"], actual["follow"]) == (sorted(first[name]), sorted(follow[name])), text
            assert extended or actual["conflicts"] == sorted(conflicts[name]), text
            assert snapshot.terminating[number] == (name in oracle.terminating(rules)), text
            assert (number in snapshot.reachable) == (name in oracle.reachable(rules, "start")), text


@pytest.mark.parametrize("extended", [False, True])
def test_recursion_and_useless_rules_equal_a_naive_reference(extended):
    for text in generated.grammars(400, extended=extended, most_rules=5):
        rules = oracle.parse(text)
        found = findings(text, start=("start",))

        def rules_with(code, found=found):
            return {finding.rule for finding in found if finding.code == code}

        names, ending = {name for name in rules if name[0] != "#"}, oracle.terminating(rules)
        live = {name: [option for option in rules[name] if ending >= rules.keys() & option] for name in rules}
        assert rules_with("left-recursion") == oracle.left_recursive(rules), text
        assert rules_with("cycle") == oracle.left_recursive(rules, whole=True), text
        assert rules_with("non-terminating") == names - ending, text
        lost = names & ending - oracle.reachable(live, "start") if "start" in ending else set()
        assert rules_with("unreachable") == lost, text


def test_a_grammar_that_is_not_ll1_always_has_a_finding():
    for text in generated.grammars(600, oracle.is_reduced, terminals="abcdefg"):
        assert read(text).is_ll1 == (not findings(text)), text


@needs_shared
def test_the_classified_grammars():
    expected = json.loads((SHARED / "reference/classified/expected.json").read_text())
    assert len(expected) > 20
    for file, answers in expected.items():
        snapshot = read_shared(f"reference/classified/{file}")
        assert snapshot.is_ll1 == answers["classes"]["ll1"], file
        assert {name: sets_of(snapshot, name) for name in snapshot.document.rules} == answers["rules"], file
