import itertools
import json
from pathlib import Path

import pytest

from tests.support import generated, oracle
from tests.support.front import CASES

SUMS = 'sum ::= term ("+" term)*\nterm ::= number | "(" sum ")" | "let" name\nnumber ::= [0-9]+\nname ::= [a-z]+\n'


def answer(cli, *arguments, stdin=""):
    return json.loads(cli(*arguments, "--output-format=json", stdin=stdin).out)


def words(sentences):
    return {tuple(word.strip('"') for word in sentence) for sentence in sentences}


def test_parse_prints_the_tree_of_plain_text(cli):
    result = cli("parse", "-", "12+let ab", stdin=SUMS)
    assert result.status == 0
    assert result.out.splitlines() == [
        *[
            "Accepted by `sum`.",
            "",
            "sum",
            "├─ term",
            "│  └─ number (12)",
            "├─ +",
            "└─ term",
            "   ├─ let",
            "   └─ name (ab)",
        ]
    ]
    assert answer(cli, "parse", "-", "( number ) + number", stdin=SUMS)["accepted"]
    assert answer(cli, "parse", "-", "42", "--rule=number", stdin=SUMS)["accepted"]


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('root ::= "a" ws "bc"\nws ::= " "+', "a  bc"),
        ('s ::= "a" "bc" | "ab" "d"', "abc"),
        ("s ::= string string\nstring ::= '\"' (char - '\"')* '\"'\nchar ::= [ -~]", '"a b""c"'),
        ('s ::= NAME "=" NUMBER', "x=1.5"),
        ("S -> aSb | ε", "aabb"),
        ('s ::= "x"?', ""),
    ],
)
def test_parse_accepts(cli, grammar, text):
    assert cli("parse", "-", text, stdin=grammar).status == 0


def test_parse_says_where_it_fails(cli):
    result = cli("parse", "-", "(1 + ?)", stdin=SUMS)
    assert result.status == 1
    assert result.out.splitlines() == [
        "Rejected by `sum`. Unexpected `?)`: expected `(`, `let` or `number`.",
        "",
        "  (1 + ?)",
        "       ^^",
        "At line 1, column 6.",
    ]
    assert answer(cli, "parse", "-", "(1", stdin=SUMS)["error"] == {
        "offset": 2,
        "line": 1,
        "column": 3,
        "expected": [")", "+"],
    }
    assert "there is no rule `x`" in cli("parse", "-", "1", "--rule=x", stdin=SUMS).err


def test_derivations_and_steps(cli):
    grammar = "S -> A B\nA -> a\nB -> b | ε\n"
    for side, middle in (("leftmost", ["a", "B"]), ("rightmost", ["A", "b"])):
        assert answer(cli, "parse", "-", "a b", "--derivation", side, stdin=grammar)["derivations"] == [
            [["S"], ["A", "B"], middle, ["a", "b"]]
        ]

    def actions(text, grammar):
        return [step["action"] for step in answer(cli, "parse", "-", text, "--steps", stdin=grammar)["steps"]]

    assert actions("a", grammar) == ["S → A B", "A → a", "match a", "B → ε", "accept"]
    assert actions("a a", grammar)[-1] == "error"
    assert actions("id", CASES["expression"]["text"]) == ["conflict: E → E + T or E → T"]


@pytest.mark.parametrize("extended", [False, True])
def test_parse_agrees_with_the_oracle(cli, extended):
    for text in generated.grammars(25, oracle.is_reduced, extended=extended, terminals="ab", most_rules=3):
        rules = oracle.parse(text)
        for sentence in (sentence for length in range(4) for sentence in itertools.product("ab", repeat=length)):
            trees = len(answer(cli, "parse", "-", " ".join(sentence), stdin=text)["trees"])
            expected = oracle.count_trees(rules, sentence)
            assert trees == expected or (extended and bool(trees) == bool(expected)), (text, sentence)


@pytest.mark.parametrize("extended", [False, True])
def test_generate_and_the_size_agree_with_the_oracle(cli, extended):
    for text in generated.grammars(50, oracle.is_reduced, extended=extended, terminals="ab", most_rules=3):
        known = words(oracle.sentences(oracle.parse(text), 6)["start"])
        shortest = [tuple(sentence) for sentence in answer(cli, "generate", "-", "-n", "6", stdin=text)]
        assert len(set(shortest)) == len(shortest)
        assert [len(one) for one in shortest if len(one) <= 6] == sorted(map(len, known))[:6], text
        samples = answer(cli, "generate", "-", "--seed=3", "--max-length=6", stdin=text)
        assert samples == answer(cli, "generate", "-", "--seed=3", "--max-length=6", stdin=text)
        assert {tuple(one) for one in [*shortest, *samples] if len(one) <= 6} <= known, text
        is_infinite = answer(cli, "analyze", "-", stdin=text)[0]["language"] == "infinite"
        assert not is_infinite or len(shortest) == 6, text


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ('s ::= s "x"', "empty"),
        ('s ::= s | e s | "x"?\ne ::= ""', "finite"),
        ('s ::= s s | "x"', "infinite"),
        ('s ::= s s | ""', "finite"),
    ],
)
def test_the_size_of_the_language(cli, text, size):
    assert answer(cli, "analyze", "-", stdin=text)[0]["language"] == size


def test_compare_agrees_with_the_oracle(cli):
    texts = list(generated.grammars(60, oracle.is_reduced, terminals="abc", most_rules=2))
    for one, other in itertools.pairwise(texts):
        Path("one.bnf").write_text(one)
        first, second = (words(oracle.sentences(oracle.parse(text), 4)["start"]) for text in (one, other))
        result = answer(cli, "compare", "one.bnf", "-", "--max-length=4", stdin=other)
        if first == second:
            assert result == {"sentence": None, "only_in": None, "same_up_to": 4}
        else:
            assert tuple(result["sentence"]) in (first - second if result["only_in"] == "one.bnf" else second - first)
            assert len(result["sentence"]) == min(map(len, first ^ second))


def test_compare_sees_through_the_spelling_of_characters_and_never_claims_equality(cli):
    Path("one.bnf").write_text("n ::= [0-3]+\n")
    result = cli("compare", "one.bnf", "-", stdin="<n> ::= <d> | <n> <d>\n<d> ::= 0 | 1 | 2 | 3\n")
    assert (result.status, result.out) == (0, "Found no difference up to length 12.\n")
    result = cli("compare", "one.bnf", "-", stdin="n ::= [0-4]+\n")
    assert (result.status, result.out) == (1, "Only - has: 4\n")


@pytest.mark.parametrize(("grammar", "word"), [('s ::= "a"*', "a "), ('s ::= ("a" "bc" | "ab" "d")*', "abc")])
def test_a_limit_is_a_refusal_and_no_rejection(cli, grammar, word):
    assert cli("parse", "-", word * 1200, stdin=grammar).status == 0
    result = cli("parse", "-", word * 8_000_001, stdin=grammar)
    assert (result.status, result.out, "more than 16,000,000" in result.err) == (2, "", True)
    assert cli("parse", "-", "?" + word * 1200, stdin=grammar).status == 1
