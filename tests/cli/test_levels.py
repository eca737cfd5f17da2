"""`fix` by levels and one by one, and what a signal or a full disk leaves behind."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import real_tools

PARTS = {
    "tidy": 'a ::= "x" "1"+ | "x" "2"\n',
    "mechanical": 'b ::= ("y" ",")* "y" ","? "." | "z" "i" ("," "i")* ","?\n',
    "local": 'c ::= c "-" c | "n"\n',
    "restructuring": 'd ::= "id" "=" sum ";" | sum ";"\nsum ::= prod ("+" prod)*\nprod ::= atom ("*" atom)*\n'
    'atom ::= "id" | "m" | "(" sum ")"\n',
}
MIXED = "start ::= a | b | c | d\n" + "".join(PARTS.values())
COMMAND = [sys.executable, "-m", "grammar_ls"]


@pytest.mark.parametrize("level", PARTS)
def test_a_level_does_its_own_fixes_and_those_below(cli, level):
    [record] = json.loads(cli("fix", "-", "--level", level, "--output-format=json", stdin=MIXED).out)
    done = list(PARTS)[: list(PARTS).index(level) + 1]
    assert [name for name, text in PARTS.items() if text not in record["text"]] == done
    assert {(fix["level"], fix["choice"]) for fix in record["fixes"]} == {
        (name, name in ("local", "restructuring")) for name in done
    }


def test_the_summary_marks_the_choices(cli):
    lines = cli("fix", "-", stdin=MIXED).err.splitlines()
    assert ["Split `c`" in line for line in lines[1:] if "a choice" in line] == [True]


@pytest.mark.parametrize("text", ['e ::= t ("+" e)*\nt ::= "n"\n', 'e ::= e "+" e | "n"\n', '<e> ::= <e> <e> | "n"\n'])
def test_ambiguous_operators_are_no_matter_of_mechanics(cli, text):
    assert cli("fix", "-", "--level=mechanical", stdin=text).out == text != cli("fix", "-", stdin=text).out


@pytest.mark.parametrize(("answers", "level"), [("y\n", "local"), ("what\nn\n", "mechanical"), ("", "mechanical")])
def test_interactive(cli, answers, level):
    Path("g.ebnf").write_text(MIXED)
    result = cli("fix", "g.ebnf", "--interactive", stdin=answers)
    assert '-c ::= c "-" c | "n"' in result.err and "-a ::=" not in result.err
    assert Path("g.ebnf").read_text() == cli("fix", "-", "--level", level, stdin=MIXED).out


@pytest.mark.parametrize(
    "text", ['a ::= b* "z"\nb ::= "x"? "y"?\n', 'u ::= "use" path ("/" "*")? | "x" path\npath ::= ID ("/" ID)*\n']
)
def test_everyday_idioms_are_worth_their_cost(cli, text):
    assert json.loads(cli("analyze", "-", "--output-format=json", stdin=cli("fix", "-", stdin=text).out).out)[0][
        "classes"
    ]["ll1"]


def test_a_rule_that_another_file_imports_stays(cli):
    Path("Base.g4").write_text("grammar Base;\ne : member | 'n' ;\nmember : e '.' 'x' ;\n")
    Path("Top.g4").write_text("grammar Top;\nimport Base;\nstart : member EOF ;\n")
    cli("fix", "Base.g4")
    assert "\nmember :" in Path("Base.g4").read_text()
    assert json.loads(cli("check", "Base.g4", "Top.g4", "--output-format=json").out) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".lark", '!start: start "," item | item "x"? ("a" | "a" "b")*\n?item: "i" | "(" start? ")"\n'),
        (".y", "%token N\n%%\nlist : list ',' item | item ;\nitem : N | N '(' list ')' | %empty ;\n"),
        (".g4", "grammar G;\na : a 'x' | 'y' ('p' | 'p' 'q')* | b ;\nb : 'z' | N? 'w' ;\nN : [0-9]+ ;\n"),
    ],
)
def test_the_tool_loads_every_rewrite(cli, suffix, text):
    Path(file := f"G{suffix}").write_text(text)
    names = ("make-ll1", "to-bnf", "left-factor", "remove-empty", "remove-units", "eliminate-left-recursion-tail")
    results = {cli("transform", name, file, "--target=ll1").out for name in names} - {"", text}
    assert len(results) > 2
    assert list(filter(None, real_tools.refusals(results, suffix, Path()))) == [], results


def test_lark_s_mark_for_keeping_strings_is_not_lost(cli):
    Path("g.lark").write_text('start: x "b"\n!x: x "a" | "c"\n')
    assert cli("transform", "eliminate-left-recursion-tail", "g.lark").out.count("\n!x") == 2
    Path("g.lark").write_text('start: x "b"\n!x: "a" | "c"\n')
    assert "keeps its strings" in cli("transform", "inline", "g.lark", "--rule=x").err


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_after_a_signal_just_the_files_that_it_names_are_written(tmp_path, number):
    files = [tmp_path / f"{index:03}.ebnf" for index in range(400)]
    for file in files:
        file.write_text(MIXED)
    process = subprocess.Popen([*COMMAND, "fix", tmp_path], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    first = os.read(process.stdout.fileno(), 1).decode()
    process.send_signal(number)
    # The pipes close only once the workers are gone too.
    output, errors = process.communicate(timeout=60)
    time.sleep(0.2)
    written = [file for file in files if file.read_text() != MIXED]
    assert (process.returncode, errors) == (128 + number, "")
    assert written == [file for file in files if f"{file}: applied" in first + output] and 0 < len(written) < len(files)


def test_a_report_does_not_take_the_grammar_s_place(cli):
    Path("g.ebnf").write_text(MIXED)
    os.link("g.ebnf", "g.html")
    assert (cli("report", "g.ebnf", "-o", "g.html").status, Path("g.ebnf").read_text()) == (2, MIXED)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it limits the size of files")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_a_failure(tmp_path, unbuffered):
    import resource

    (tmp_path / "g.ebnf").write_text('a ::= "x"\n')
    (tmp_path / "old.html").write_text("old")

    def run(*arguments):
        with open(tmp_path / "out", "wb") as output:
            return subprocess.run(
                [*COMMAND, *arguments],
                cwd=tmp_path,
                stdout=output,
                stderr=subprocess.PIPE,
                env={**os.environ, "PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
            ).returncode

    assert [run("convert", "g.ebnf", "--to=python"), run("report", "g.ebnf", "-o", "old.html")] == [2, 2]
    assert (tmp_path / "old.html").read_text() == "old"
