"""`make-ll1` and the verdicts, against the independent oracle."""

import pytest

from grammar_ls.checks.fixing import fix_all
from grammar_ls.rewrites.transforms.make_ll1 import make_ll1
from tests import fuzz_fixes
from tests.rewrites.test_properties import assert_faithful, both_notations, own_rules
from tests.support import disguises, expressions, generated, oracle
from tests.support.front import findings, read

pytestmark = pytest.mark.slow


def test_a_disguised_grammar_finds_its_way_back():
    for text in disguises.disguised(150):
        result = make_ll1(read(text)).snapshot.document.text
        assert disguises.is_ll1(assert_faithful(text, result, 3)), text + result


def test_no_language_changes():
    assert not list(filter(None, map(fuzz_fixes.fault, range(150))))


def test_operators_in_named_rules_keep_their_language_and_lose_their_recursion():
    for seed in range(80):
        assert not fuzz_fixes.fault_among_operators(seed)
        after = fix_all(read(expressions.grammar(seed))).snapshot
        assert not findings(after, "left-recursion"), after.document.text
        assert not fix_all(after).applied, after.document.text


@both_notations
def test_a_tidy_fix_keeps_every_rule_and_adds_none(extended):
    changed = 0
    for text in generated.grammars(60, oracle.is_reduced, extended=extended, most_rules=3):
        result = fix_all(read(text), level="tidy").snapshot.document.text
        assert own_rules(assert_faithful(text, result)) == own_rules(oracle.parse(text)), text + result
        changed += result != text
    assert changed > 5


@both_notations
def test_each_verdict_is_true(extended):
    def keep(rules):
        return oracle.is_reduced(rules) and not oracle.left_recursive(rules, whole=True)

    seen = set()
    for text in generated.grammars(70, keep, extended=extended, most_rules=3, terminals="abcd", empties=0.1):
        for found in findings(text, "ll1-conflict", deep=True):
            seen.add(found.verdict)
            if found.verdict == "ambiguous":
                assert oracle.count_trees(oracle.parse(text), found.example) == 2, text
            elif found.verdict == "fixable":
                assert make_ll1(read(text), found.rule).applied, text
            elif found.verdict == "lookahead":
                others = findings(text, "ll1-conflict", lookahead=9)
                assert (found.span, found.tokens) not in [(other.span, other.tokens) for other in others], text
            elif found.verdict == "lr":
                assert found.rule not in [other.rule for other in findings(text, "lr-conflict", target="lr")], text
    assert seen >= {"fixable", "ambiguous", "lookahead"}
