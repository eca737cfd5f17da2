"""Renames in the files of parser generators. The real tools say whether the results still load."""

import re
import shutil
import subprocess
from pathlib import Path

import lark
import pytest

from grammar_ls.ide.occurrences import occurrence_at, occurrences_of
from grammar_ls.ide.rename import rename
from grammar_ls.rewrites.draft import Refused
from grammar_ls.text.edits import apply_edits
from tests.support.front import ROOT, read

FOLDER = Path(__file__).with_name("tools")
FILES = sorted(
    path for path in (*FOLDER.iterdir(), *ROOT.glob("tests/scenarios/*/*")) if path.suffix in (".y", ".g4", ".lark")
)


def renamed(text, suffix, place, name):
    return apply_edits(text, rename(read(text, suffix), re.search(place, text).start(), name))


def every_rename(text, suffix):
    """The result for each name that is not refused, and for all of them together."""
    snapshot = read(text, suffix)
    found = filter(None, (occurrence_at(snapshot, word.start()) for word in re.finditer(r"\w+", text)))
    results, together = [], text
    for subject in {one.name: one for one in found if not one.is_alias}.values():
        new = re.sub(r"\W", "_", subject.name) + ("_2" if suffix != ".y" or not subject.is_rule else "-2")
        try:
            results.append(apply_edits(text, rename(snapshot, subject.span.start, new)))
        except Refused:
            assert subject.name in ("start", "error", "EOF")
            continue
        so_far = read(together, suffix)
        place = next(one for one in occurrences_of(so_far, subject) if not one.is_alias)
        together = apply_edits(together, rename(so_far, place.span.start, new))
    return [*results, together]


def complaints(texts, suffix, folder):
    """The errors and warnings of the tool, for each text."""
    if suffix == ".lark":
        return [lark_complaints(text) for text in texts]
    if not shutil.which(tool := {".y": "bison", ".g4": "antlr4"}[suffix]):
        pytest.skip(f"{tool} is not installed")
    names = [f"G{number}{suffix}" for number in range(len(texts))]
    for name, text in zip(names, texts, strict=True):
        (folder / name).write_text(re.sub(r"grammar \w+;", f"grammar {name[:-3]};", text), "utf-8")
    flags = ["-Wall", "-fsyntax-only"] * (tool == "bison")
    runs = (subprocess.run([tool, *flags, name], cwd=folder, capture_output=True, text=True) for name in names)
    return [re.findall(r"(?m)(?:^|: )(error|warning)[:(]", run.stdout + run.stderr) for run in runs]


def lark_complaints(text):
    try:
        lark.Lark(text, start=re.findall(r"(?m)^[?!]?([a-z]\w*)(?:\.\d)?:", text))
    except lark.LarkError:
        return ["error"]
    return []


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_tool_takes_the_file_as_before_whichever_name_is_renamed(path, tmp_path):
    text = path.read_text("utf-8").partition("\n==== ")[0] + "\n"
    results = every_rename(text, path.suffix)
    original, *others = complaints([text, *results], path.suffix, tmp_path)
    assert "error" not in original or path.parent != FOLDER
    assert text not in results
    assert [result for result, other in zip(results, others, strict=True) if other != original] == []


@pytest.mark.parametrize(
    ("file", "place", "name", "changed", "kept"),
    [
        ("calc.y", "NUM", "DIGITS", ["%token <value> DIGITS 300", "$DIGITS", "return DIGITS;"], ['"NUM"', "x.NUM"]),
        ("calc.y", "NEG", "UNARY", ["%precedence UNARY", "%prec UNARY"], ["NEG is for"]),
        ("calc.y", "PLUS", "ADD", ['ADD "+"', '%left "+"', 'sum[left] "+"'], []),
        ("calc.y", r"sum\[all", "total", ["%type <value> total", "@total", "$<value>total", "} total"], ["int sum"]),
        ("calc.y", "value:", "atom", ["%type <value> sum atom", "$[atom]", "$atom ="], ["int value;"]),
        ("calc.y", "value:", "an-atom", ["$[an-atom] =", "= $[an-atom]"], []),
        ("Shop.g4", "NAME :", "WORD", ["-> type(WORD)", "$WORD.text", "!= WORD", '"$WORD"'], []),
        ("Shop.g4", "INDENT", "STEP", ["tokens { STEP }"], []),
        ("Shop.g4", "order returns", "basket", ["$basket::total"], []),
        ("Shop.g4", "text :", "note", ["NAME note"], ["$text)"]),
        ("data.lark", "NUMBER", "NUM", ["%import common.NUMBER -> NUM", "| NUM"], []),
        ("data.lark", "WS\\b", "GAP", ["%import common.WS -> GAP\n%import common (WORD)", "%ignore GAP"], []),
        ("data.lark", "STRING\\b", "TEXT", ["ESCAPED_STRING -> TEXT", "_list{TEXT,"], []),
        ("data.lark", "item:", "entry", ["%extend entry:", '_list{entry, ","}'], ['"item"']),
    ],
)
def test_what_a_rename_changes(file, place, name, changed, kept):
    path = FOLDER / file
    result = renamed(path.read_text("utf-8"), path.suffix, r"\b" + place, name)
    assert [part for part in (*changed, *kept) if part not in result] == []


@pytest.mark.parametrize(
    ("file", "place", "name", "reason"),
    [
        ("calc.y", "value:", "left", "for a label"),
        ("calc.y", "value:", "error", "reserved"),
        ("calc.y", "error", "fault", "notation's own"),
        ("calc.y", "NUM", "A-NUMBER", "cannot stand"),
        ("calc.y", "value:", "UNUSED", "already used"),
        ("Shop.g4", "text :", "items", "for a label"),
        ("Shop.g4", "text :", "whole", "for a label"),
        ("Shop.g4", "text :", "total", "for a label or a parameter"),
        ("Shop.g4", "text :", "mode", "reserved"),
        ("Shop.g4", r"item\[int", "stop", "would not be read"),
        ("Shop.g4", "EOF", "END", "notation's own"),
        ("data.lark", "item:", "gap", "a parameter"),
        ("data.lark", "start", "top", "start from the rule"),
    ],
)
def test_a_rename_that_the_tool_would_not_take_is_refused(file, place, name, reason):
    path = FOLDER / file
    with pytest.raises(Refused, match=reason):
        renamed(path.read_text("utf-8"), path.suffix, r"\b" + place, name)


def test_a_name_that_peggy_imports_takes_an_alias():
    text = 'import { word, digit as d } from "./parts.js";\nstart = word d\n'
    assert renamed(text, ".peggy", "word", "name") == text.replace("word,", "word as name,").replace("= word", "= name")
    assert renamed(text, ".peggy", r"\bd\b", "n") == text.replace("as d", "as n").replace("word d", "word n")


@pytest.mark.parametrize("rule", ['?item: "a" | "b" item', 'item: "a" -> other'])
def test_lark_refuses_an_underscore_on_some_rules(rule):
    with pytest.raises(Refused, match="Lark"):
        renamed(f"start: item\n{rule}\n", ".lark", "item", "_item")
