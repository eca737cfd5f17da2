"""Each rewrite keeps the sentences, by an independent oracle, and cures its fault."""

import random
import re

import pytest

from grammar_ls.checks.fixing import fix_all
from tests.support import generated, oracle
from tests.support.front import findings, fixed, read, rewritten

pytestmark = pytest.mark.slow
both_notations = pytest.mark.parametrize("extended", [False, True], ids=["bnf", "ebnf"])


def own_rules(rules):
    return [name for name in rules if name[0] != "#"]


def assert_faithful(text, result, longest=4):
    before, after = oracle.parse(text), oracle.parse(result)
    old, new = oracle.sentences(before, longest), oracle.sentences(after, longest)
    report = f"\n{text}\n{result}"
    assert next(iter(before)) == next(iter(after)), report
    for name in set(own_rules(before)) & after.keys():
        assert old[name] == new[name], name + report
    assert sorted(re.findall(r"/\*.*?\*/", text)) == sorted(re.findall(r"/\*.*?\*/", result)), report
    assert not oracle.is_reduced(before) or oracle.is_reduced(after), report
    assert not {"syntax-error", "undefined-symbol"} & {finding.code for finding in findings(result)}, report
    return after


def results(rewrite, count, extended, keep=oracle.is_reduced, **options):
    """The rewrite on each rule that it applies to."""
    applied = 0
    for text in generated.grammars(count, keep, extended=extended, comments=True, **options):
        for name in own_rules(oracle.parse(text)):
            if (result := rewritten(text, rewrite, name)) is not None:
                applied += 1
                yield name, oracle.parse(text), assert_faithful(text, result), result
    assert applied >= 10


@both_notations
@pytest.mark.parametrize("empties", [0, 0.15, 0.35])
def test_left_recursion_is_never_withheld(extended, empties):
    def keep(rules):
        return oracle.is_reduced(rules) and oracle.left_recursive(rules)

    for text in generated.grammars(100, keep, extended=extended, empties=empties, most_rules=5, comments=True):
        result = fixed(text, ["left-recursion"])
        assert not oracle.left_recursive(assert_faithful(text, result)), text + result


@both_notations
def test_one_elimination_cures_its_rule_and_spoils_no_other(extended):
    rewrite = "eliminate-left-recursion-tail" if extended else "eliminate-left-recursion"
    for name, before, after, result in results(rewrite, 60, extended):
        assert oracle.left_recursive(after) <= oracle.left_recursive(before) - {name}, result


@both_notations
def test_fix_settles(extended):
    for text in generated.grammars(100, extended=extended, comments=True, most_rules=3):
        text = "/* grammar-ls: start=start */\n" + text
        result = fixed(text)
        assert_faithful(text, result)
        assert fixed(result) == result, text


@both_notations
def test_left_factoring(extended):
    for name, before, after, result in results("left-factor", 120, extended, terminals="ab"):
        for rule in {name, *own_rules(after)} - {*own_rules(before)} | {name}:
            firsts = [option[:1] for option in after[rule]]
            assert len(firsts) == len(set(firsts)), result


@both_notations
def test_remove_cycles(extended):
    for name, _, after, result in results("remove-cycles", 100, extended):
        assert name not in oracle.left_recursive(after, whole=True), result


@both_notations
def test_remove_units(extended):
    for name, _, after, result in results("remove-units", 100, extended):
        assert not any(len(option) == 1 and option[0] in own_rules(after) for option in after[name]), result


@both_notations
def test_remove_empty(extended):
    for _, _, after, result in results("remove-empty", 80, extended):
        assert oracle.nullable(after).intersection(own_rules(after)) <= {"start"}, result
        assert "start" not in oracle.nullable(after) or all(
            "start" not in option for rule in after.values() for option in rule
        )


@both_notations
def test_remove_useless(extended):
    def keep(rules):
        return "start" in oracle.terminating(rules) and not oracle.is_reduced(rules)

    for _, _, after, result in results("remove-useless", 80, extended, keep):
        assert oracle.is_reduced(after), result


@both_notations
def test_inline(extended):
    for name, _, after, result in results("inline", 100, extended):
        assert all(name not in option for rule in after.values() for option in rule), result


def test_to_bnf():
    for name, before, after, result in results("to-bnf", 80, extended=True):
        assert all(item[0] != "#" for option in after[name] for item in option), result
        assert oracle.left_recursive(before) or not oracle.left_recursive(after), result


@both_notations
def test_to_repetition(extended):
    for name, _, after, result in results("to-repetition", 150, extended):
        assert all(name not in option for option in after[name]), result


@both_notations
def test_merge_heads(extended):
    for text in generated.grammars(40, oracle.is_reduced, extended=extended, comments=True):
        text += f'{"start" if extended else "<start>"} ::= "z" /* last */\n'
        result = rewritten(text, "merge-heads", "start")
        assert_faithful(text, result)
        assert not findings(result, "duplicate-rule")


@both_notations
def test_extract(extended):
    for text in generated.grammars(60, oracle.is_reduced, extended=extended, comments=True):
        definition = read(text).document.definitions[0]
        items = definition.rule.body.alternatives[-1].items
        if '""' not in text:
            selection = definition.span(items[-1])._replace(start=definition.span(items[len(items) // 2]).start)
            if (result := rewritten(text, "extract", "start", selection=selection)) is not None:
                assert len(own_rules(assert_faithful(text, result))) == len(own_rules(oracle.parse(text))) + 1


def assert_unambiguous(rules, longest):
    for sentence in sorted(oracle.sentences(rules, longest)["start"], key=len)[::3]:
        assert oracle.count_trees(rules, [word.strip('"') for word in sentence]) == 1, sentence


def spelled(text, extended):
    return text.replace("<", "").replace(">", "") + 'leaf ::= "x" "y"?\n' if extended else text + '<leaf> ::= "x"\n'


@both_notations
@pytest.mark.parametrize("rewrite", ["split-precedence", "split-precedence-right"])
def test_precedence(extended, rewrite):
    for seed in range(10):
        rng = random.Random(seed)
        alternatives = [f'<start> "{mark}" <start>' for mark in rng.sample("+*^@=", rng.randint(1, 3))]
        alternatives += rng.sample(['"~" <start>', '<start> "!"', '"(" <start> ")"'], rng.randint(0, 2))
        text = spelled(f"<start> ::= {' | '.join([*alternatives, '<leaf>'])}\n", extended)
        assert_unambiguous(assert_faithful(text, rewritten(text, rewrite, "start"), 5), 5)


IF_FORMS = [
    ('"i" <start> | "i" <start> "e" <start>', ""),
    ('"i" <start> <rest>', '<rest> ::= "e" <start> | ""\n'),
    ("<short> | <long>", '<short> ::= "i" <start>\n<long> ::= "i" <start> "e" <start>\n'),
    ('<short> | <short> "e" <start>', '<short> ::= "i" <start>\n'),
    ("<choose>", '<choose> ::= "i" <then> <other> | "i" <then>\n<then> ::= <start>\n<other> ::= "e" <start>\n'),
    ('"i" <start> <more> <rest>', '<more> ::= "f" <start> <more> | ""\n<rest> ::= "e" <start> | ""\n'),
]
EXTENDED_IF_FORMS = [
    ('"i" <start> ("e" <start>)?', ""),
    ("<choose>", '<choose> ::= "i" <start> ("f" <start>)* ("e" <start>)?\n'),
    ('"i" <start> ("e" "{" <start> "}")?', ""),
]


@pytest.mark.parametrize(
    ("extended", "form"),
    [*((False, form) for form in IF_FORMS), *((True, form) for form in IF_FORMS + EXTENDED_IF_FORMS)],
)
def test_matched_and_open(extended, form):
    others = [('"w" <start>', ""), ('"{" <start> "}"', ""), ("<loop>", '<loop> ::= "l" <start> | "u" <start> "z"\n')]
    for seed in range(3):
        rng = random.Random(seed)
        parts = [form, ("<leaf>", ""), *rng.sample(others, seed)]
        rng.shuffle(parts)
        text = spelled(
            f"<start> ::= {' | '.join(part[0] for part in parts)}\n" + "".join(part[1] for part in parts), extended
        )
        assert all(
            oracle.count_trees(oracle.parse(text), found.example) == 2 for found in findings(text, "dangling-else")
        )
        result = fixed(text, ["dangling-else"])
        assert result != text and not findings(result, "dangling-else"), text
        assert_unambiguous(assert_faithful(text, result, 6), 6)


def test_an_else_beside_an_operator_is_not_split_since_it_would_still_dangle():
    repair = fix_all(read('e ::= "if" e | "if" e "else" e | e "+" e | "x"\n'), ["dangling-else"])
    assert not repair.applied
    assert ["would stay ambiguous" in reason for reason in repair.withheld.values()] == [True]
