import random
import re

import pytest

from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.moved_findings import carried_over
from grammar_ls.checks.runner import find_all
from grammar_ls.text.lines import LineIndex
from tests.support import generated
from tests.support.front import CASES, everything, findings, needs_shared, read, read_shared, well_formed_files
from tests.support.lsp import line_spans


@pytest.mark.parametrize("name", CASES)
def test_an_edited_document_equals_a_fresh_one(name):
    rng = random.Random(name)
    text, suffix = CASES[name]["text"], CASES[name].get("suffix", ".bnf")
    snapshot = Snapshot(text, suffix, spare=rng.randint(0, 2))
    for step in range(40):
        text = generated.damaged(text, rng) if step % 10 else CASES[name]["text"]
        snapshot = snapshot.edited(text)
        assert everything(snapshot) == everything(read(text, suffix)), text


@pytest.mark.parametrize("seed", range(40))
def test_the_analysis_after_many_edits_equals_a_fresh_one(seed):
    """Whole rules are swapped, renamed, dropped and added, so that the sets change and the file stays readable."""
    rng = random.Random(seed)
    options = {"extended": seed % 3 > 0, "most_rules": 8, "empties": 0.2, "terminals": ["a", "b", "if", "else", "B"]}
    stock = [line for number in range(12) for line in generated.grammar(seed * 12 + number, **options).splitlines(True)]
    lines = list({line.split()[0]: line for line in stock}.values())
    if options["extended"]:
        # Rules that become tokens, and stop being so.
        stock += [
            f"{line.split()[0]} ::= {body}\n" for line in lines for body in ("[a-c]", "[b-d]+", "omega+", "[a-c]*")
        ]
    names = [line.split()[0] for line in lines]
    names += [name.upper() for name in names[:2]] + [f"{name}x" for name in names[:2]]
    top = "/* grammar-ls: target=lr */\n" * (seed % 2)
    snapshot = Snapshot(top + "".join(lines), ".bnf", spare=seed % 5)
    for _ in range(40):
        index = rng.randrange(len(lines))
        if (kind := rng.random()) < 0.35:
            lines[index] = rng.choice([line for line in stock if line.split()[0] == lines[index].split()[0]] or stock)
        elif kind < 0.6:
            unused = [name for name in names if not any(line.startswith(f"{name} ") for line in lines)]
            lines[index] = f"{rng.choice(unused or names)} {lines[index].split(None, 1)[1]}"
        else:
            lines[index : index + rng.randint(0, 1)] = rng.sample(stock, rng.randint(len(lines) < 3, 1))
        snapshot = snapshot.edited(top + "".join(lines))
        if rng.random() < 0.8:
            assert everything(snapshot) == everything(read(top + "".join(lines))), top + "".join(lines)


@needs_shared
@pytest.mark.parametrize("name", well_formed_files()[::6])
def test_a_real_file_after_slips_equals_a_fresh_one(name):
    rng = random.Random(name)
    snapshot = read_shared(f"corpus/{name}")
    original, suffix = snapshot.document.text[:12_000], snapshot.document.suffix
    for _ in range(8):
        text = generated.damaged(original, rng)
        snapshot = snapshot.edited(text)
        assert everything(snapshot) == everything(read(text, suffix)), text


def shown(found):
    fixes = [action and (action.title, action.edits) for action in found.fixes()]
    return found.in_full()._replace(fixes=fixes, automatic_fix=None, judge=None, trees=found.in_full().trees())


@pytest.mark.parametrize("name", CASES)
def test_findings_carried_over_an_edit_equal_fresh_ones(name):
    rng = random.Random(name)
    text, suffix = CASES[name]["text"], CASES[name].get("suffix", ".bnf")
    notes = [
        "\n",
        " ",
        "/* empty */",
        "(* a *)\n",
        "\n# a\n",
        " // grammar-ls: ignore",
        "\n# grammar-ls: start=x\n",
        "x",
    ]
    snapshot = read(text, suffix)
    known = find_all(snapshot, brief=True)
    for step in range(30):
        place = rng.choice([0, *(match.end() for match in re.finditer(r"(?m)$|\n|\*", text))])
        text = text[:place] + rng.choice(notes) + text[place:] if step % 6 else CASES[name]["text"]
        earlier, snapshot = snapshot, snapshot.edited(text)
        fresh = find_all(read(text, suffix), brief=True)
        known = carried_over(known, earlier, snapshot) or find_all(snapshot, brief=True)
        assert list(map(shown, known)) == list(map(shown, fresh)), text


@pytest.mark.parametrize(
    ("old", "new", "is_carried"),
    [("top", "top\nof all", True), ("mid", "", True), ("end", "the end", True), ("mid", "empty", False)],
)
def test_findings_are_carried_over_an_edit_in_a_comment_unless_it_counts(old, new, is_carried):
    text = '/* top */\n<a> ::= <a> <b> | "x"\n<b> ::= /* mid */\n<c> ::= <d>\n/* end */'
    before = read(text)
    carried = carried_over(findings(before), before, before.edited(text.replace(old, new)))
    assert bool(carried) == is_carried


def test_an_edited_line_index_equals_a_fresh_one():
    rng = random.Random(1)
    lines = LineIndex("")
    for _ in range(3000):
        start = rng.randint(0, len(lines.text))
        typed = "".join(rng.choices("ab\r\n\f", k=rng.randint(0, 3)))
        lines = LineIndex((lines.text[:start] + typed + lines.text[start + rng.randint(0, 2) :])[:30], lines)
        assert lines.starts == [start for start, _ in line_spans(lines.text)], repr(lines.text)


def test_an_edit_reads_only_the_rule_that_it_touches():
    text = "".join(f'<r{number}> ::= "x" <r{number + 1}> | "y"\n' for number in range(50))
    before = read(text)
    after = before.edited(text.replace('"x" <r21>', '"z" "z" <r21>'))
    pairs = zip(before.document.definitions, after.document.definitions, strict=True)
    assert [new.name for old, new in pairs if old.rule is not new.rule] == ["r20"]


def test_a_new_rule_changes_how_its_name_is_read_elsewhere():
    text = '<a> ::= "x" | <empty>\n<b> ::= "y"\n'
    assert read(text).nullable[0]
    assert not read(text).edited(text + '<empty> ::= "z"\n').nullable[0]


def test_a_new_name_is_analysed_only_where_it_counts():
    text = "".join(f'<r{number}> ::= "x" <r{number + 1}> | "y"\n' for number in range(50))
    before = read(text)
    old, new = before.grammar.sources, before.edited(text.replace("<r20> ::=", "<r20a> ::=")).grammar.sources
    assert [rule for rule in range(50) if old[rule] is not new[rule]] == [19, 20]


def test_the_automaton_outlasts_an_edit_that_changes_no_production_in_use():
    text = '/* grammar-ls: target=lr */\ns ::= e ("," e)*\n\ne ::= e "+" e | N\nN ::= [0-9]+\n'
    snapshot = read(text)
    moves = snapshot.derived(automaton_of).moves
    for edited in (text.replace("\n\n", '\nnew ::= ("a" e)*\n'), text.replace("s ::=", "start ::=")):
        snapshot = snapshot.edited(edited)
        assert snapshot.derived(automaton_of).moves is moves
        assert everything(snapshot) == everything(read(edited))
    assert snapshot.edited(text.replace('"+"', '"-"')).derived(automaton_of).moves is not moves
