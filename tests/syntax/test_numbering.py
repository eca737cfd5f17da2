"""In a large file, the server keeps the rules' numbers while rules come and go. No user may be able to tell."""

import random
from pathlib import Path

import pytest

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.fixing import DEFAULT_CODES, fix_all
from grammar_ls.checks.runner import find_all
from grammar_ls.explore.views.catalogue import VIEWS
from grammar_ls.explore.views.scene import Request, Scene
from grammar_ls.ide.code_actions import refactorings
from grammar_ls.ide.hover import hover
from grammar_ls.rewrites.performing import perform
from grammar_ls.text.edits import Span
from tests.support import generated
from tests.support.front import ROOT, everything, needs_shared, read, read_shared, well_formed_files

SCENARIOS = sorted((ROOT / "tests/scenarios").glob("*/*"))


def scrambled(fresh):
    """The same text, after one that had its rules in another order."""
    document = fresh.document
    pieces = [document.text_of_piece(number) + "\n" for number in range(len(document.pieces))]
    pieces[2:] = random.Random(len(pieces)).sample(pieces[2:], len(pieces[2:]))
    before = Snapshot("".join(pieces), document.suffix, spare=2)
    find_all(before, brief=True)
    return before.edited(document.text)


def in_the_editor(snapshot):
    findings, some = find_all(snapshot), snapshot.document.definitions[:40:5]
    fixes = [fix for finding in findings[:8] for fix in finding.fixes() if fix]
    outcomes = (perform(snapshot, [fix]) for fix in fixes if not fix.edits)
    scene = Scene(snapshot, lambda: findings, "utf-16", Request(rule=some[-1].name if some else ""), is_live=True)
    return (
        everything(snapshot),
        [(fix.title, fix.edits) for fix in fixes],
        [(outcome.edits, [reason for _, reason in outcome.refused]) for outcome in outcomes],
        [hover(snapshot, one.head.start, ()) for one in some],
        [offer.action.title for one in some for offer in refactorings(snapshot, Span(*[one.head.start] * 2))],
        [view.html(scene) for view in VIEWS.values()],
        fix_all(snapshot, DEFAULT_CODES).snapshot.document.text,
    )


def assert_alike(fresh):
    for got, wanted in zip(in_the_editor(scrambled(fresh)), in_the_editor(fresh), strict=True):
        assert got == wanted


@pytest.mark.parametrize("path", SCENARIOS[::6], ids=lambda path: Path(path).name)
def test_a_scenario(path):
    assert_alike(read(path.read_text("utf-8").split("\n==== ")[0], path.suffix))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_grammar(seed):
    top = "/* grammar-ls: target=lr */\n" * (seed % 4 == 0)
    assert_alike(read(top + generated.grammar(seed, extended=seed % 3 > 0, most_rules=8, empties=0.2)))


@needs_shared
@pytest.mark.parametrize("name", well_formed_files()[::12])
def test_a_real_file(name):
    assert_alike(read_shared(f"corpus/{name}"))


def test_a_rule_that_comes_or_goes_is_analysed_only_where_it_counts():
    lines = [f'<r{number}> ::= "x" <r{number + 1}> | "y"\n' for number in range(50)]
    before = Snapshot("".join(lines), ".bnf", spare=1)
    old = before.grammar.sources
    for edited, wanted in (
        ([*lines[:9], '<new> ::= "z"\n', *lines[9:]], ["new"]),
        (lines[:9] + lines[10:], ["r8", "r48", "r49"]),
    ):
        new = before.edited("".join(edited))
        assert [
            name for name, rule in new.references.numbers.items() if old[rule] is not new.grammar.sources[rule]
        ] == wanted
