"""ABNF means what RFC 5234 and RFC 7405 say. The oracle is PyPI's `abnf`."""

import itertools
import random
from pathlib import Path

import abnf
import pytest

from grammar_ls.parsing.trying import try_sentence
from tests.support.front import findings, fixed, read

ELEMENTS = ['"a"', '"A"', '"ab"', '%s"a"', '%s"Ab"', '%i"b"', "%x61", "%x41-42", "%d97.98", "ALPHA", "SP", "WSP", '"-"']
TEXTS = ["".join(letters) for length in range(4) for letters in itertools.product("aAbB ", repeat=length)]


def random_rules(seed):
    rng = random.Random(seed)

    def alternative(later):
        items = (rng.choice(["", "", "", "*", "1*2"]) + rng.choice(ELEMENTS + later) for _ in range(rng.randint(1, 2)))
        return " ".join(items)

    return [
        f"{name} = {' / '.join(alternative(later) for _ in range(3))}"
        for name, later in (("top", ["Low"]), ("low", []))
    ]


def language_by_the_oracle(rules, texts):
    class Rule(abnf.Rule):
        pass

    def accepts(text):
        try:
            return bool(Rule("top").parse_all(text))
        except abnf.ParseError:
            return False

    for rule in rules:
        Rule.create(rule)
    return list(filter(accepts, texts))


def language(text, texts):
    snapshot = read(text, ".abnf")
    return [sentence for sentence in texts if try_sentence(snapshot, sentence, 0).trees]


@pytest.mark.parametrize("seed", range(25))
def test_parse_and_fix_agree_with_the_oracle(seed):
    rules = random_rules(seed)
    text, expected = "".join(rule + "\n" for rule in rules), language_by_the_oracle(rules, TEXTS)
    assert language(text, TEXTS) == expected, text
    after = fixed(text, suffix=".abnf").replace("\n ", " ").splitlines()
    assert language_by_the_oracle(after, TEXTS) == expected, after


@pytest.mark.parametrize(
    "name",
    [
        "ALPHA",
        "BIT",
        "CHAR",
        "CR",
        "CRLF",
        "CTL",
        "DIGIT",
        "DQUOTE",
        "HEXDIG",
        "HTAB",
        "LF",
        "LWSP",
        "OCTET",
        "SP",
        "VCHAR",
        "WSP",
    ],
)
def test_the_core_rules(name):
    texts = [*map(chr, range(258)), "", "\r\n", "\r\n ", " \r\n\t ", " \r\n", name]
    assert language(f"top = {name}\n", texts) == language_by_the_oracle([f"top = {name}"], texts)


@pytest.mark.parametrize(
    "text", ['top = "a" "b" / "ab"', "top = word word\nword = 1*ALPHA", 'top = "x" (DIGIT / HEXDIG)']
)
def test_no_token_hides_an_ambiguity(text):
    assert findings(read(text + "\n", ".abnf"), "ambiguity", deep=True)


def test_compare_knows_about_case(cli):
    for name, body in {"any": '"ab"', "same": '("a" / %x41) %i"B"', "exact": '%s"ab"'}.items():
        Path(f"{name}.abnf").write_text(f"top = {body}\n")
    assert [cli("compare", "any.abnf", f"{name}.abnf").status for name in ("same", "exact")] == [0, 1]
