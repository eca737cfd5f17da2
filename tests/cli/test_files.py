"""Which files are found, and how they and their diffs are written."""

import json
import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

RECURSIVE = '# é\n<a> ::= <a> "é" | "y"\n'
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def git(*arguments):
    return subprocess.run(["git", *arguments], capture_output=True, check=True).stdout.decode()


def found(cli, folder="."):
    return sorted(record["path"] for record in json.loads(cli("analyze", folder, "--output-format=json").out))


def create(*names):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(RECURSIVE, "utf-8")


def test_a_gitignore_that_lists_what_to_keep(cli):
    create("a.ebnf", "deep/er/b.ebnf", "deep/c.bnf")
    Path(".gitignore").write_text("*\n!*/\n!*.ebnf\n")
    assert (found(cli), cli("check", ".").status) == (["a.ebnf", "deep/er/b.ebnf"], 1)


@needs_git
def test_a_tracked_file_is_found_though_a_pattern_matches_it(cli):
    create("out/kept.bnf", "out/made.bnf", "mine.bnf", "b.bnf")
    Path(".gitignore").write_text("out/\n")
    Path("personal").write_text("mine.*\n")
    git("init")
    git("config", "core.excludesFile", "personal")
    git("add", "--force", "out/kept.bnf")
    assert (found(cli), found(cli, "out")) == (["b.bnf", "out/kept.bnf"], ["out/kept.bnf"])


@needs_git
def test_random_patterns_leave_the_files_that_git_lists(cli):
    create(*(f"{folder}{name}" for folder in ("", "a/", "a/b/", "b/a/") for name in ("a.bnf", "b.ebnf", "[x] .bnf")))
    git("init")
    names = [
        "*",
        "**",
        "a",
        "b",
        "*.bnf",
        "*.ebnf",
        "?.*",
        "[a-b]",
        "[!a]*",
        r"\[x*",
        "[[:alpha:]].*f",
        "[",
        "a*b*f",
        "a ",
    ]
    for seed in range(120):
        rng = random.Random(seed)
        for file in (".gitignore", "a/.gitignore"):
            globs = ("/".join(rng.choices(names, k=rng.choice([1, 1, 2, 3]))) for _ in range(rng.randint(0, 4)))
            lines = (rng.choice(["", "", "!", "!", "/"]) + glob + rng.choice(["", "", "/"]) for glob in globs)
            Path(file).write_text("\n".join(lines))
        listed = git("ls-files", "-z", "--others", "--exclude-standard").split("\0")
        for folder in (".", "a"):
            expected = sorted(name for name in listed if name.endswith("bnf") and (folder == "." or name[:2] == "a/"))
            assert found(cli, folder) == expected, seed


@needs_git
@pytest.mark.parametrize("command", ["fix", "format"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_a_diff_applies(cli, command, end, encoding):
    data = RECURSIVE.replace("::=", " ::=  ").replace("\n", end).removesuffix(end).encode(encoding)
    for name in ("my grammar.bnf", "direct.bnf"):
        Path(name).write_bytes(data)
    Path("change.diff").write_bytes(cli(command, "my grammar.bnf", "--diff").data)
    git("apply", "-p0", "change.diff")
    cli(command, "direct.bnf")
    assert Path("my grammar.bnf").read_bytes() == Path("direct.bnf").read_bytes() != data


def test_the_diff_of_a_long_file_leaves_its_empty_lines_alone(cli):
    rules = "".join(f'r{number} ::= "x" r{number + 1}\n\n' for number in range(150))
    Path("long.bnf").write_text(rules + 'r150 ::= "a" "b"? | "a" "c"\n\n\n')
    changed = [line for line in cli("fix", "long.bnf", "--diff").out.splitlines()[2:] if line[0] in "+-"]
    assert changed == ['-r150 ::= "a" "b"? | "a" "c"', '+r150 ::= "a" ( "b" | "c" )?']


@needs_git
def test_the_diff_of_a_long_file_applies(cli):
    text = "".join(f'<r{n}> ::={"  " if n % 7 else " "}"x" <r{n + 1}>\n\n' for n in range(1500))
    Path("long.bnf").write_text(text.replace(' "x" <r9', '  "x"   <r9'))
    expected = cli("format", "-", stdin=Path("long.bnf").read_text()).out
    Path("change.diff").write_bytes(cli("format", "long.bnf", "--diff").data)
    git("apply", "-p0", "change.diff")
    assert Path("long.bnf").read_text() == expected


def test_hard_links_stay_one_file(cli):
    create("a.bnf")
    os.link("a.bnf", "b.bnf")
    assert cli("fix", ".").status == 0
    assert (os.path.samefile("a.bnf", "b.bnf"), "a_tail" in Path("b.bnf").read_text("utf-8")) == (True, True)
    assert sorted(os.listdir()) == ["a.bnf", "b.bnf"]


def test_sarif_tells_of_a_file_that_cannot_be_read_and_doubles_braces(cli):
    Path("a.bnf").write_text('<a> ::= "{" "x" | "{" "}"\n')
    [run] = json.loads(cli("check", "a.bnf", "--output-format=sarif").out)["runs"]
    message = run["results"][0]["message"]["text"]
    assert run["invocations"][0]["executionSuccessful"]
    assert ("`{{`" in message, "{" in message.replace("{{", "")) == (True, False)
    result = cli("check", "{gone}.bnf", "--output-format=sarif")
    [invocation] = json.loads(result.out)["runs"][0]["invocations"]
    [notification] = invocation["toolExecutionNotifications"]
    assert (result.status, invocation["executionSuccessful"], notification["level"]) == (2, False, "error")
    assert notification["message"]["text"].startswith("{{gone}}.bnf: cannot be read")
