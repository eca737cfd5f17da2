"""Which token takes a text under Lark's LALR lexer, with Lark as the judge."""

import random
from itertools import product

import lark
import pytest

from grammar_ls.parsing.trying import try_sentence
from tests.support.front import findings, read

BODIES = [
    *('"a"', '"ab"', '"a-1"', '"1"', '" "', "/[a-z]+/", "/[a-z0-9]+/", "/[0-9]{2}-[0-9]/", '"a".."b"+', "/[ 1]+/"),
    *('("a" | "1")+', 'INT "-" INT', "INT", "CNAME", "WS", 'LETTER "1"*', '"a"i "b"~1..2', r"/\d+/"),
]
TEXTS = ["".join(marks) for length in range(1, 5) for marks in product("ab1- ", repeat=length)]


def grammar(seed):
    rng = random.Random(seed)
    names = ["A", "B", "C"]
    rules = [
        f"{name}{rng.choice(['', '', '', '.2'])}: {body}\n"
        for name, body in zip(names, rng.sample(BODIES, 3), strict=True)
    ]
    ignored = rng.choice(["", "", "%ignore C\n", "%ignore WS\n"])
    imports = "%import common (INT, CNAME, WS, LETTER)\n"
    return (
        f"start: {rng.choice(['A B | B | C', 'A | B C', '(A | B)+', 'A C? B'])}\n" + "".join(rules) + imports + ignored
    )


def tokens_given(parser, text):
    try:
        return {token.type for token in parser.parse(text).children}
    except lark.UnexpectedInput:
        return None


@pytest.mark.parametrize("seed", range(40))
def test_the_verdicts_and_the_findings_are_lark_s(seed):
    text = grammar(seed)
    parser, snapshot = lark.Lark(text, parser="lalr"), read(text, ".lark", target="lr")
    given = {one: tokens_given(parser, one) for one in TEXTS}
    accepted = [one for one in TEXTS if given[one] is not None]
    for one in [*accepted[:40], *random.Random(seed).sample(TEXTS, 40)]:
        assert try_sentence(snapshot, one, 0, takes_names=False).is_accepted == (one in accepted), (text, one)
    never = {finding.rule for finding in findings(snapshot, "shadowed-token")}
    assert never.isdisjoint(set().union(*filter(None, given.values()))), text


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("start: INT | DATE\nINT: /[0-9]+/\nDATE: /[0-9]{4}-[0-9]{2}/\n", "`INT` takes the `0000` of `0000-00`"),
        ('start: NAME | "a-b"\nNAME: /[a-z]+/\n', "`NAME` takes the `a` of `a-b`"),
        ('start: ID "=" | INT\nID: /[a-z0-9]+/\n%import common.INT\n', "`INT`"),
        ('start: "a" NL "b"\nNL: "\\n"\n%import common.WS\n%ignore WS\n', "never gives `NL`"),
        ('start: "a" C\nC: /#[a-z]+/\n%ignore C\n', "never gets `C`"),
    ],
)
def test_a_token_that_loses_is_reported(rules, words):
    [finding] = [one for one in findings(read(rules, ".lark", target="lr")) if "token" in one.code]
    assert words in finding.message and "never gives `INT`" not in finding.message


def test_a_backslash_before_a_quote_is_read_and_written_as_lark_does(cli, tmp_path):
    text = 'start: S\nS: /"(\\\\"|[^"])*"/\n'
    assert lark.Lark(text).parse('"a"b"') and try_sentence(read(text, ".lark"), '"a"b"', 0).is_accepted
    (tmp_path / "S.g4").write_text("""grammar S; s : STR EOF; STR : '"' ('\\\\"' | ~'"')* '"';\n""")
    assert lark.Lark(cli("convert", tmp_path / "S.g4", "--to", "lark").out).parse('"a\\"b"')
