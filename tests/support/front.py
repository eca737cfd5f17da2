"""The few calls through which the tests reach the product."""

import os
import sys
import tomllib
from pathlib import Path

import pytest

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.checks.fixing import DEFAULT_CODES, fix_all
from grammar_ls.checks.runner import find_all
from grammar_ls.rewrites.actions import Target
from grammar_ls.rewrites.catalogue import REWRITES
from grammar_ls.rewrites.performing import perform
from grammar_ls.text.decoding import decode
from grammar_ls.work.depth import allow_deep_rules

allow_deep_rules()

ROOT = Path(__file__).parents[2]
CASES = tomllib.loads((ROOT / "tests/cases.toml").read_text("utf-8"))
SHARED = Path(os.environ.get("GRAMMAR_LS_SHARED", "unset")).absolute()
SHARED_MARKS = [
    pytest.mark.slow,
    pytest.mark.skipif(not (SHARED / "corpus").is_dir(), reason="GRAMMAR_LS_SHARED is not set"),
]


def needs_shared(test):
    return SHARED_MARKS[0](SHARED_MARKS[1](test))


def read(text, suffix=".bnf", **flags):
    return Snapshot(text, suffix, Configuration(flags=flags))


def read_shared(path, **flags):
    return read(decode((SHARED / path).read_bytes())[0], Path(path).suffix, **flags)


def manifest(folder="corpus"):
    path = SHARED / folder / "manifest.tsv"
    header, *rows = (line.split("\t") for line in path.read_text("utf-8").splitlines()) if path.exists() else [[]]
    return [dict(zip(header, row, strict=True)) for row in rows]


def well_formed_files():
    return [row["file"] for row in manifest() if row["wellformed"] == "yes" and row["family"] != "other"]


def findings(grammar, code=None, deep=False, **flags):
    snapshot = read(grammar, **flags) if isinstance(grammar, str) else grammar
    failed = []
    found = find_all(snapshot, deep, failed)
    assert not failed
    return [finding for finding in found if code in (None, finding.code)]


def brief(grammar, **flags):
    """Each finding as `severity code: the text under it`."""
    snapshot = read(grammar, **flags)
    return [f"{found.severity} {found.code}: {snapshot.document.source(found.span)}" for found in findings(snapshot)]


def sets_of(snapshot, name):
    rule = snapshot.references.numbers[name]
    return {
        "nullable": snapshot.nullable[rule],
        "first": snapshot.label_set(snapshot.prediction.first[rule]),
        "follow": snapshot.label_set(snapshot.follow(rule)),
        "conflicts": snapshot.label_set(snapshot.conflicts_by_rule.get(rule, 0)),
    }


def everything(snapshot):
    """All that a user can see of a snapshot."""
    document = snapshot.document
    tokens = [
        (offset + token.start, token.kind, token.text)
        for offset, piece in document.placed_pieces()
        for token in piece.tokens
    ]
    rules = [(rule.name, rule.extent, rule.rule.body.shape()) for rule in document.definitions]
    found = [
        finding._replace(fixes=None, trees=None, cause=None, automatic_fix=None, judge=None)
        for finding in findings(snapshot)
    ]
    return document.notation, tokens, rules, found, [sets_of(snapshot, name) for name in document.rules]


def fixed(text, codes=DEFAULT_CODES, suffix=".bnf"):
    return fix_all(read(text, suffix), codes).snapshot.document.text


def rewritten(text, rewrite, rule, suffix=".bnf", **target):
    """None if the rewrite is not offered. It must not be withheld."""
    snapshot = read(text, suffix)
    action = REWRITES[rewrite].offer(snapshot, Target(rule, **target))
    if action is None:
        return None
    outcome = perform(snapshot, [action])
    assert not outcome.refused, f"{outcome.refused[0][1]}\n{text}"
    return outcome.snapshot.document.text


def module_of(source):
    module = type(sys)("generated")
    exec(source, module.__dict__)
    return module


def accepts(parse, text, error):
    try:
        parse(text)
    except error:
        return False
    return True
