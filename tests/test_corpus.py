"""Real files, read in place from the folder that GRAMMAR_LS_SHARED names."""

import json
from collections import Counter

import pytest

from grammar_ls.checks.fixing import fix_all
from tests.support.front import SHARED, SHARED_MARKS, findings, manifest, read, read_shared, well_formed_files

pytestmark = SHARED_MARKS


def test_no_file_crashes_and_nearly_all_are_read_as_labelled():
    misses, judged = [], 0
    for row in manifest():
        snapshot = read_shared(f"corpus/{row['file']}")
        has_errors = bool(findings(snapshot, "syntax-error"))
        if row["family"] != "other":
            judged += 1
            if row["rules"] not in ("", str(len(snapshot.document.rules))) or (
                has_errors and row["wellformed"] == "yes"
            ):
                misses.append(row["file"])
    assert len(misses) <= 0.05 * judged, misses


def test_sql_2016():
    assert abs(len(read_shared("corpus/ronsavage__SQL__sql-2016.ebnf").document.rules) - 2355) <= 1


def test_lox():
    snapshot = read_shared("corpus/89oso__lox__grammar.bnf")
    assert [finding.rule for finding in findings(snapshot, "dangling-else")] == ["if_stmt"]
    assert [snapshot.document.source(finding.span) for finding in findings(snapshot, "undefined-symbol")] == ["block"]


def test_control_lang():
    snapshot = read_shared("corpus/MatiasDwek__control-lang__grammar.bnf")
    assert not findings(snapshot, "dangling-else")
    assert len(findings(snapshot, "left-recursion")) == 5
    assert not findings(fix_all(snapshot).snapshot, "left-recursion")


def test_atis_loses_its_left_recursion_and_shrinks():
    result = read(fix_all(read_shared("reference/atis.bnf"), ["left-recursion"]).snapshot.document.text)
    productions = result.grammar.productions
    assert not findings(result, "left-recursion")
    assert len(productions) + sum(len(rhs) for rule in productions for rhs in rule) < 16_872


@pytest.mark.parametrize("file", well_formed_files())
def test_fix_does_no_harm(file):
    def harm(snapshot):
        return Counter(one.code for one in findings(snapshot) if one.code in ("syntax-error", "non-terminating"))

    def lost(snapshot):
        return {finding.rule for finding in findings(snapshot, "unreachable")}

    def comments(snapshot):
        return Counter(" ".join(snapshot.document.source(span).split()) for span in snapshot.document.comments)

    before = read_shared(f"corpus/{file}")
    after = read(fix_all(before).snapshot.document.text, before.document.suffix)
    assert not harm(after) - harm(before)
    assert not comments(before) - comments(after)
    assert lost(after) & before.document.rules.keys() <= lost(before)
    # A helper of a rule that was already unreachable is unreachable with it.
    assert lost(before) or not lost(after)
    assert fix_all(after).applied == []


@pytest.mark.parametrize("file", well_formed_files())
def test_format_changes_only_white_space(cli, tmp_path, file):
    original = (SHARED / "corpus" / file).read_bytes()
    (tmp_path / file).write_bytes(original)
    analysis = json.loads(cli("analyze", file, "--output-format=json").out)
    assert cli("format", file).status == 0
    assert b"".join((tmp_path / file).read_bytes().split()) == b"".join(original.split())
    assert json.loads(cli("analyze", file, "--output-format=json").out) == analysis
    assert cli("format", "--check", file).status == 0


def test_every_first_line_is_short_and_no_listed_false_finding_is_left():
    for row in manifest("sample"):
        found = findings(read_shared(f"sample/{row['file']}"))
        assert max((len(one.message.partition("\n")[0]) for one in found), default=0) <= 100
        serious = {f"{one.code}:{one.rule or ''}" for one in found if one.severity in ("error", "warning")}
        assert not serious & set(row["false_findings"].split(";")), row["file"]
