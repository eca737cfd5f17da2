"""No input runs away. These count steps and cap memory; the benchmarks look at the clock."""

import gc
import itertools
import json
import re
import sys
import weakref

import pytest

from grammar_ls.checks.fixing import fix_all
from grammar_ls.checks.runner import find_all
from tests import fuzz_cost
from tests.support import generated
from tests.support.front import findings, read

pytestmark = pytest.mark.slow
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
forks = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

ENDLESS_STACKS = """\
<r0> ::= <r1> "d" "b" | <r3> <r2> <r0> | <r2> <r2>
<r1> ::= "d" | "" | "a"
<r2> ::= "b" | "c" "b"
<r3> ::= "b" "d" | "b" "b" | <r0> "a"
"""
DOUBLING = "".join(f"<r{n}> ::= <r{n + 1}> <r{n + 1}>\n" for n in range(40)) + '<r40> ::= "" | "a"\n'
UNKIND = {"stacks": ENDLESS_STACKS, "doubling": DOUBLING, "catalan": '<s> ::= <s> <s> | <s> <s> <s> | "a" | "b" | ""\n'}
GRAMMARS = UNKIND | {f"seed {seed}": fuzz_cost.grammar(seed) for seed in (*range(1, 12), 1585, 2928)}


@on_linux
@forks
@pytest.mark.parametrize("name", GRAMMARS)
def test_every_command_keeps_within_the_caps(tmp_path, name):
    (tmp_path / "g.bnf").write_text(GRAMMARS[name])
    for arguments in fuzz_cost.commands(str(tmp_path / "g.bnf"), len(name) + sum(map(ord, name))).values():
        assert fuzz_cost.cost_of(arguments, most_steps=1_500_000).status in (0, 1, 2), arguments


@on_linux
def test_the_server_keeps_within_the_cap():
    with fuzz_cost.capped_server() as server:
        for number, text in enumerate(GRAMMARS.values()):
            fuzz_cost.visit(server, text, f"file:///{number}.bnf")
        server.wait(lambda message: "0.bnf: The search for ambiguity stopped" in str(message))
        assert (fuzz_cost.peak_megabytes(server) < 512, server.log) == (True, "")


def calls_to_check(text, work=findings):
    calls = itertools.count()
    sys.setprofile(lambda *_: next(calls))
    try:
        found = work(read(text))
    finally:
        sys.setprofile(None)
    return next(calls), len(found)


DENSE = {
    "chain": generated.chain,
    "tangle": generated.tangle,
    "tails": lambda size: (
        "".join(f'<r{n}> ::= "a" <r{n + 1}> | ""\n' for n in range(size)) + f'<r{size}> ::= "(" <r0> "a"'
    ),
    "elses": lambda size: "".join(
        f'<r{n}> ::= "if{n}" <r0> | "if{n}" <r0> "else" <r0> | <r{n + 1}>\n' for n in range(size)
    ),
}


@pytest.mark.parametrize("make", DENSE.values(), ids=DENSE)
def test_dense_findings_cost_in_step_with_their_number(make):
    (few, _), (many, found) = calls_to_check(make(900)), calls_to_check(make(2700))
    assert (many < 3.6 * few, found > 2500) == (True, True)


@pytest.mark.parametrize("make", generated.HUGE_RULES.values(), ids=generated.HUGE_RULES)
def test_one_huge_rule_costs_in_step_with_its_size(make):
    def check_and_fix(snapshot):
        fix_all(snapshot, ["ll1-conflict"])
        return findings(snapshot)

    (few, _), (many, found) = (calls_to_check(make(size) + "\n", check_and_fix) for size in (700, 2100))
    assert (many < 3.6 * few, found > 0) == (True, True)


def test_each_conflict_of_a_huge_rule_gets_its_verdict(cli):
    result = cli("check", "-", "--deep", "--output-format=json", stdin=generated.HUGE_RULES["groups"](300))
    verdicts = [one["verdict"] for one in json.loads(result.out) if one["code"] == "ll1-conflict"]
    assert verdicts == ["fixable"] * 300


def test_an_example_that_is_cut_short_says_so():
    text = "".join(f'<r{n}> ::= "x" <r{n + 1}>\n' for n in range(200)) + '<r200> ::= "a" "b" | "a" "c"\n'
    [finding] = findings(text)
    assert (finding.example, "stopped at its limit" in finding.message) == (None, True)


def test_a_search_that_stops_early_says_so(cli):
    palindromes = '<s> ::= "a" <s> "a" | "b" <s> "b" | ""\n'
    result = cli("check", "-", "--deep", "--target=any", stdin=palindromes)
    assert (result.status, "stopped at its limit, with `s` undecided" in result.err) == (0, True)
    assert "stopped at its limit" in cli("report", "-", stdin=palindromes).out
    assert cli("check", "-", "--deep", stdin='<s> ::= "a" <s> | "b"\n').err == ""


def test_too_many_classes_that_overlap_are_a_limit_that_is_named(cli, tmp_path):
    classes = (f"%x{256 + n:X}-{1256 + n:X} a" for n in range(1000))
    (path := tmp_path / "g.abnf").write_text(f'a = "z" / {" / ".join(classes)}\n')
    compared = cli("compare", str(path), str(path))
    assert (compared.status, "too many classes overlap" in compared.err) == (2, True)
    assert "too many classes overlap" in cli("check", str(path), "--deep", "--target=any").err


def test_a_very_large_set_is_shown_by_its_first_members(cli):
    text = "s ::= " + " | ".join(f'"k{number:03}"' for number in reversed(range(700)))
    shown = re.sub("<[^>]*>", "", cli("report", "-", stdin=text).out)
    first, more = re.search(r"(k000(?: k\d+)*) and (\d+) more", shown).groups()
    assert first.split() == [f"k{number:03}" for number in range(700 - int(more))]


def test_no_cycle_keeps_a_version_until_a_collection():
    levels = "".join(f'e{n} ::= e{n} "o{n}" e{n + 1} | e{n + 1}\n' for n in range(4))
    snapshot = read(f'{levels}e4 ::= e0 "!" | name | word\nname ::= [a-z]+\nword ::= [a-f]+\n')
    gc.disable()
    try:
        assert find_all(snapshot, brief=True)
        kept = [weakref.ref(part) for part in (snapshot, snapshot.lexicon)]
        del snapshot
        assert [part() for part in kept] == [None, None]
    finally:
        gc.enable()
