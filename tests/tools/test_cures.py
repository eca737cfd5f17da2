"""LR conflicts by their causes, with Bison as the judge of each cure; and recursion made direct for ANTLR."""

import shutil
import subprocess
from pathlib import Path

import pytest

from grammar_ls.ide.code_actions import quick_fixes
from grammar_ls.rewrites.performing import perform
from tests.support import real_tools
from tests.support.front import findings, read

SUMS = "%token N\n%left '+' '-'\n%left '*'\n%%\ne: e '+' e { f($1); } | e '-' e | e '*' e | N "
#: A file, what is said of the cause, and what its first cure writes.
CAUSES = {
    "a known operator": (SUMS + "| e '%' e ;\n", "`%` has no precedence", "%left '*' '%'\n"),
    "a looser one": (SUMS + "| e '=' e ;\n", "`=` has no precedence", "%right '='\n%left '+'"),
    "an unknown one": (SUMS + "| e '@' e ;\n", "`@` has no precedence", "%left '*'\n%left '@'\n"),
    "a prefix": (SUMS + "| '!' e ;\n", "this alternative has no precedence", "%precedence '!'\n"),
    "a cast": (SUMS + "| '(' t ')' e { g(); } ;\nt: 'i' ;\n", "this alternative", "')' e %prec UNARY { g(); }"),
    "a suffix": (SUMS + "| e '[' e ']' ;\n", "`[` has no precedence", "%precedence '['\n"),
    "none at all": ("%%\ne: e '*' e | e '+' e | 'n' ;\n", "no precedence", "%left '+'\n%left '*'\n%%"),
    "a rule of operators": ("%%\ne: e op e | 'n' ;\nop: '-' | '*' ;\n", "no precedence", "%left '*' '-' APPLY\n"),
    "no operator": ("%%\ne: e e | 'n' | '(' e ')' ;\n", "no precedence", "%left '(' 'n' APPLY\n"),
    "too many expected": ("%expect 2\n%%\ne: e '+' e | 'n' ;\n", "no precedence", "%expect 0\n"),
    "a level with no side": ("%precedence '+'\n%%\ne: e '+' e | 'n' ;\n", "no precedence", "%left '+'\n"),
    "an else": (
        "%token IF ELSE\n%%\ns: IF '(' ')' s { a(); } | IF '(' ')' s ELSE s | 'x' ;\n",
        "dangling else",
        "%precedence NO_ELSE\n%precedence ELSE\n%%\ns: IF '(' ')' s %prec NO_ELSE { a(); }",
    ),
    "an else of its own": (
        "%token IF THEN ELSE\n%%\ns: IF THEN s rest | 'x' ;\nrest: %empty | ELSE s ;\n",
        "dangling else",
        "%empty %prec NO_ELSE",
    ),
    "a type or an index": (
        "%token ID\n%%\ns: type '[' ']' ID | ID '[' ID ']' ;\ntype: ID ;\n",
        "too early",
        "s: ID '[' ']' ID |",
    ),
    "a list of lists": (
        "%%\nall: %empty | all part ;\npart: xs | 'y' ;\nxs: 'x' | xs 'x' ;\n",
        "list of lists",
        "all: %empty | all 'x' | all 'y'",
    ),
    "two empty ways": ("%%\ns: a 'z' ;\na: %empty | b | 'y' ;\nb: %empty | 'x' ;\n", "empty in two ways", "a: b | 'y'"),
    "merged states": (
        "%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd' ;\nx: 'e' { f(); } ;\ny: 'e' { g(); } ;\n",
        "merges two states",
        "%define lr.type ielr\n%%",
    ),
    "an early action": ("%%\ns: 'a' { f(); } 'b' 'c' | 'a' 'b' 'd' ;\n", "action comes too early", "%expect 1\n%%"),
}


def cures(text, suffix=".y", **settings):
    snapshot = read(text, suffix, **settings)
    [warning] = [one for one in findings(snapshot, "lr-conflict") if one.severity == "warning"]
    offered = [one.action for one in quick_fixes(snapshot, [warning]) if not one.action.obstacle(snapshot)]
    return warning, [perform(snapshot, [one]).snapshot.document.text for one in offered if "Ignore" not in one.title]


@pytest.mark.parametrize(("text", "cause", "cure"), CAUSES.values(), ids=CAUSES)
def test_one_warning_names_the_cause_and_each_cure_works(text, cause, cure, tmp_path):
    warning, results = cures(text)
    assert cause in warning.message and cure in results[0], (warning.message, results)
    for result in results:
        assert findings(read(result, ".y"), "lr-conflict") == [], result
        if shutil.which("bison"):
            (tmp_path / "g.y").write_text(result)
            flags = ["-fsyntax-only", "-Werror=conflicts-sr", "-Werror=conflicts-rr"]
            assert subprocess.run(["bison", *flags, "g.y"], cwd=tmp_path, capture_output=True).returncode == 0, result


def test_the_warning_has_a_sentence_and_both_derivations():
    warning, results = cures(CAUSES["a known operator"][0])
    assert warning.message.endswith("`N % N % N` has two derivations:\neither `⟦N % N⟧ % N`\nor     `N % ⟦N % N⟧`")
    assert len(warning.trees()) == 2 and any("%nonassoc '%'" in one for one in results)


def test_a_plain_file_gets_levels_or_one_rule_for_two():
    assert "e_term" in cures('e ::= e "+" e | e "*" e | "n"\n', ".ebnf", target="lr")[1][0]
    twins = 's ::= a "x" "1" | b "x" "2"\na ::= "n"\nb ::= "n"\n'
    assert 's ::= a "x" "1" | a "x" "2"\na ::= "n"\n' in cures(twins, ".ebnf", target="lr")[1]


@pytest.mark.parametrize("kind", ["ielr", "canonical-lr"])
def test_a_stronger_automaton_parses_too(cli, kind):
    Path("g.y").write_text(f"%define lr.type {kind}\n" + CAUSES["merged states"][0])
    assert [cli(*command).status for command in (("check", "g.y"), ("parse", "g.y", "b e c"))] == [0, 0]


MUTUAL = {
    "labels": (
        "e : member # Access\n  | left=e '+' right=e # Add\n  | ID # Name\n  ;\n"
        "member : owner=e '.' name=ID | e '[' ']' ;\n",
        "e : owner=e '.' name=ID # Access\n  | e '[' ']' # Access\n  | left=e '+' right=e # Add\n  | ID # Name\n  ;\n",
    ),
    "parentheses": ("e : (e '+' ID | ID) ;\n", "e : e '+' ID | ID ;\n"),
    "an option": ("e : (e '.')? ID ;\n", "e : e '.' ID | ID ;\n"),
    "a rule that stays": (
        "s : call ';' | e ;\ne : call | ID ;\ncall : call '!' | e '(' ')' ;\n",
        "s : call ';' | e ;\ne : e '(' ')' ('!')* | ID ;\ncall : call '!' | e '(' ')' ;\n",
    ),
}


def whole(rules):
    return f"grammar G;\n{rules}ID : [a-z] ;\n"


@pytest.mark.parametrize(("before", "after"), MUTUAL.values(), ids=MUTUAL)
def test_recursion_is_made_direct(cli, before, after):
    Path("G.g4").write_text(whole(before))
    Path("old.g4").write_text(whole(before))
    assert (cli("fix", "G.g4").status, Path("G.g4").read_text()) == (0, whole(after))
    assert cli("compare", "old.g4", "G.g4", "--max-length=6").status == 0


@pytest.mark.slow
def test_antlr_takes_what_was_made_direct(tmp_path):
    verdicts = real_tools.refusals([whole(text) for pair in MUTUAL.values() for text in pair], ".g4", tmp_path)
    assert list(map(bool, verdicts)) == [True, False] * len(MUTUAL)


def test_a_title_names_the_labels_that_cannot_travel(cli):
    Path("G.g4").write_text(whole("e : p | ID ;\np : e '++' # Inc | e '--' # Dec ;\n"))
    result = cli("fix", "G.g4")
    assert "(removes `p`; drops the labels `Inc` and `Dec`)" in result.out + result.err


def test_a_rewrite_that_the_tool_would_refuse_is_withheld(cli):
    Path("G.g4").write_text(text := whole("e : c | f | ID ;\nc : t=e '(' ')' ;\nf : t+=e '.' ID ;\n"))
    result = cli("fix", "G.g4")
    assert Path("G.g4").read_text() == text and "its tool would refuse" in result.out + result.err


def test_a_loop_of_nothing_is_flattened_away():
    snapshot = read('s ::= (("")*)+ "b" | a s+\na ::= "c"\n', ".ebnf", target="lr")
    fixes = [fix for finding in findings(snapshot) for fix in finding.fixes() if fix]
    assert all(perform(snapshot, [fix]).snapshot.document.rules for fix in fixes) and fixes


@pytest.mark.parametrize(
    "files",
    [
        {
            "Base.g4": "grammar Base; s : a 'x' | b 'y'; a : 'k' 'l'; b : 'k' 'm';",
            "M.g4": "grammar M; import Base; b : 'z';",
        },
        {
            "base.lark": 'start: a "x" | b "y"\na: "k" "l"\nb: "k" "m"\n',
            "m.lark": '%import .base (start, b)\n%extend b: "z"\n',
        },
    ],
)
def test_a_rule_that_an_importer_overrides_is_not_opened(cli, files):
    for name, text in files.items():
        Path(name).write_text(text)
    base, importer = files
    cli("fix", "--target", "ll1", base)
    assert Path(base).read_text() == files[base]
    Path(importer).unlink()
    cli("fix", "--target", "ll1", base)
    assert Path(base).read_text() != files[base]
