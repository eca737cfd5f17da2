import pytest

from tests.support import generated, oracle
from tests.support.front import CASES, findings, needs_shared, read, read_shared

pytestmark = pytest.mark.slow

DEEP = {name: case for name, case in CASES.items() if "ambiguous" in case}


@pytest.mark.parametrize("case", DEEP.values(), ids=DEEP)
def test_the_cases(case):
    found = findings(case["text"], "ambiguity", deep=True)
    assert [oracle.count_trees(oracle.parse(case["text"]), one.example) for one in found] == [2] * case["ambiguous"]


@pytest.mark.parametrize(
    ("text", "example"),
    [
        ('e ::= e "-" e | "n"', "n - n - n"),
        ('a ::= a a | "x"', "x x x"),
        ('e ::= binary | "n"\nbinary ::= e ("+" | "-") e', "n + n + n"),
        ('s ::= "x" (a | b)\na ::= "p"?\nb ::= "q"?', "x"),
        ('s ::= "x" ("y"?)*', "x"),
    ],
)
def test_the_common_shapes_need_no_search(text, example):
    [finding] = findings(text + "\n", "ambiguity")
    first, second = finding.trees()
    assert (" ".join(finding.example), first != second) == (example, True)


def test_a_dangling_else_is_not_repeated_unless_deselected():
    text = CASES["dangling-else"]["text"]
    assert [finding.code for finding in findings(text, deep=True)] == ["dangling-else"]
    assert [finding.code for finding in findings(text, deep=True, ignore=("dangling-else",))] == ["ambiguity"]
    assert findings("# grammar-ls: ignore dangling-else\n" + text, deep=True, target="lr") == []


@pytest.mark.parametrize("extended", [False, True])
def test_each_example_has_two_trees_and_few_short_ones_are_missed(extended):
    proved = missed = 0
    for text in generated.grammars(
        80, oracle.is_reduced, extended=extended, most_rules=3, terminals="abcd", empties=0.08
    ):
        rules = oracle.parse(text)
        found = findings(text, deep=True)
        for finding in found:
            if finding.code == "ambiguity" and len(finding.example) < 10:
                assert oracle.count_trees(rules, finding.example) == 2, text
        if any(finding.code in ("ambiguity", "dangling-else", "duplicate-alternative", "cycle") for finding in found):
            proved += 1
        elif not extended:
            short = oracle.sentences(rules, 4)["start"]
            missed += any(oracle.count_trees(rules, [word.strip('"') for word in words]) == 2 for words in short)
    assert (proved > 15, missed) == (True, 0)


@needs_shared
@pytest.mark.parametrize("name", [f"{language}.{number}" for language in ("Pascal", "SQL") for number in range(6)])
def test_the_mutants_get_a_proof_and_the_originals_none(name):
    snapshot = read_shared(f"reference/ambiguous/{name}.bnf", select=("ambiguity",))
    found = findings(snapshot, deep=True)
    assert bool(found) == (name[-1] != "0")
    assert all(oracle.count_trees(oracle.parse(snapshot.document.text), one.example) == 2 for one in found[:1])


@pytest.mark.parametrize(
    ("text", "example", "settled"),
    [
        ('s ::= "go" "far" a | "x" a\na ::= "p" "1" | "p" "2"', "x p", 2),
        ('s ::= "p" "q" "1" | "p" "q" "2"', "p", 3),
        ('s ::= "p" "q" "r" "1" | "p" "q" "r" "2"', "p", None),
        ('s ::= "p"* "1" | "p"* "2"', "p", None),
        # The nearer use of `o` is not followed by `p`, so the conflict is not there.
        ('s ::= "1" o "z" | "2" "2" o "p" "y"\no ::= "p" "x" | ""', "2 2 p", 2),
    ],
)
def test_a_conflict_says_how_to_reach_it_and_what_settles_it(text, example, settled):
    [finding] = findings(read(text + "\n"), "ll1-conflict")
    assert " ".join(finding.example) == example
    assert [count for count in (2, 3) if f"{count} tokens of lookahead" in finding.message] == [settled] * bool(settled)
