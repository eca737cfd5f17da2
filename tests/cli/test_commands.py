import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from grammar_ls import __version__
from tests.support.front import CASES, ROOT

RECURSIVE = '<a> ::= <a> "é" | "y"\n'
FIXED = '<a> ::= "y" <a_tail>\n<a_tail> ::= "é" <a_tail> | ""\n'
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


def found(cli, *arguments):
    return [(item["path"], item["code"]) for item in json.loads(cli("check", *arguments, "--output-format=json").out)]


def test_check_prints_an_excerpt(cli):
    write("a.bnf", '<a> ::= "x" <b>\n\t| "x" <bb>\n<b> ::= "y"\n<bb> ::= "z"\n')
    result = cli("check", "a.bnf")
    assert (result.status, result.err) == (1, "")
    assert result.out == (
        "warning[ll1-conflict]: FIRST/FIRST conflict in `a`: `x` can start two alternatives\n"
        " --> a.bnf:1:9\n"
        "  |\n"
        '1 | <a> ::= "x" <b>\n'
        "  |         ^^^^^^^ This can start with `x`\n"
        '2 |     | "x" <bb>\n'
        "  |       -------- This can start with `x`\n"
        '  = They are `"x" <b>` and `"x" <bb>`.\n'
        "  = For example at the start of the input, when `x` is next.\n"
        "  = 2 tokens of lookahead would decide it.\n"
        "  = The whole file is LL(2) as it stands: see the setting `lookahead=2`.\n"
        "  = help: Left-factor the alternatives, so that the choice comes where they differ.\n"
        "\n"
        "Found 1 warning in 1 file.\n"
    )


def test_only_our_own_colours_reach_the_terminal(cli, monkeypatch):
    text = '<a> ::= "\x1b[2J" "1" | "\x1b[2J" "2" ; a long enough comment, so that this is not binary\n'
    assert "\x1b" not in cli("check", "-", stdin=text).out + cli("analyze", "-", stdin=text).out
    monkeypatch.setenv("FORCE_COLOR", "1")
    out = cli("check", "-", stdin=text).out
    assert out.startswith("\x1b[1;33mwarning")
    assert "\x1b[2J" not in out


def test_check_json(cli):
    [record] = json.loads(cli("check", "-", "--output-format", "json", stdin=CASES["dangling-else"]["text"]).out)
    assert record["range"] == {"start": {"line": 2, "column": 38}, "end": {"line": 2, "column": 44}}
    assert (record["code"], record["severity"], record["rule"], record["tokens"]) == (
        "dangling-else",
        "warning",
        "stmt",
        ["else"],
    )
    assert " ".join(record["example"]) == "if expr then if expr then other else other"
    assert record["related"][0].keys() == {"range", "message"}


def test_github_and_sarif(cli):
    write("a,b%.bnf", RECURSIVE)
    [line] = cli("check", "a,b%.bnf", "--output-format=github").out.splitlines()
    assert line.startswith(
        "::warning file=a%2Cb%25.bnf,line=1,endLine=1,col=9,endColumn=12,title=grammar-ls (left-recursion)::`a` is"
    )
    [run] = json.loads(cli("check", "a,b%.bnf", "--output-format=sarif").out)["runs"]
    [result] = run["results"]
    assert result["ruleId"] in {rule["id"] for rule in run["tool"]["driver"]["rules"]}
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%2Cb%25.bnf"},
        "region": {"startLine": 1, "startColumn": 9, "endLine": 1, "endColumn": 12},
    }


def test_exit_statuses(cli):
    write("good.bnf", FIXED)
    write("bad.txt", RECURSIVE)
    assert cli("check", "good.bnf").status == 0
    assert cli("check", "bad.txt").status == 1
    assert cli("check", "bad.txt", "--severity", "left-recursion=info").status == 0
    result = cli("check", "missing.bnf", "bad.txt")
    assert (result.status, "left-recursion" in result.out) == (2, True)
    assert result.err == "grammar-ls: missing.bnf: cannot be read: No such file or directory\n"
    for arguments in (
        ["check", "good.bnf", "--select", "nope"],
        ["explain", "nope"],
        ["transform", "nope", "good.bnf"],
    ):
        result = cli(*arguments)
        assert (result.status, "`nope`" in result.err) == (2, True)
    assert cli("--version").out == f"grammar-ls {__version__}\n"


def test_a_folder_respects_gitignore(cli):
    for name in (
        "a.bnf",
        "notes.txt",
        "sub/b.EBNF",
        "sub/skip.bnf",
        "sub/keep.gen.bnf",
        "c.gen.bnf",
        "out/d.bnf",
        ".git/e.bnf",
    ):
        write(name, RECURSIVE)
    write(".gitignore", "out/\n*.gen.bnf\n[\n")
    write("sub/.gitignore", "/skip.bnf\n!keep.gen.bnf\n")
    os.symlink("..", "sub/loop")
    assert [Path(path).as_posix() for path, _ in found(cli, ".")] == ["a.bnf", "sub/b.EBNF", "sub/keep.gen.bnf"]
    write("sub/other.gen.bnf", RECURSIVE)
    assert len(found(cli, "sub")) == 2
    assert len(found(cli, "out/d.bnf")) == 1


def test_many_files_keep_their_order_and_show_progress(tmp_path):
    pty = pytest.importorskip("pty")
    names = [f"{number:02}.bnf" for number in range(30)]
    for name in names:
        write(tmp_path / name, RECURSIVE)
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "grammar_ls", "check", ".", "--output-format=json"]
    result = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=theirs, check=False)
    assert [record["path"] for record in json.loads(result.stdout)] == names
    assert b"29/30 files" in os.read(ours, 4000)
    os.close(ours)
    os.close(theirs)


def test_later_settings_win(cli):
    write("sub/a.bnf", RECURSIVE + '<b> ::= "z"\n')
    write("pyproject.toml", '[tool.grammar-ls]\nignore = ["unreachable"]\n')
    write("sub/pyproject.toml", '[project]\nname = "unrelated"\n')
    assert [code for _, code in found(cli, "sub")] == ["left-recursion"]
    assert [code for _, code in found(cli, "sub", "--select=unreachable")] == ["unreachable"]
    write("sub/b.bnf", "# grammar-ls: target=any\n" + RECURSIVE)
    assert found(cli, "sub/b.bnf") == []
    assert len(found(cli, "sub/b.bnf", "--target=ll1")) == 1


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ("target = 7", "`7` is not one of"),
        ("colour = true", "no such setting"),
        ("[[[", "are ignored"),
        ('start = "x"', "`x` is not defined"),
    ],
)
def test_a_bad_setting_gets_a_message_and_its_default(cli, settings, says):
    write("grammar-ls.toml", settings)
    write("a.bnf", RECURSIVE)
    result = cli("check", "a.bnf")
    assert (result.status, result.err.count(says)) == (1, 1)


def test_analyze(cli):
    text = '<stmt> ::= "if" <stmt> | "if" <stmt> "else" <stmt> | "x"\n'
    [record] = json.loads(cli("analyze", "-", "--output-format=json", stdin=text).out)
    assert (record["notation"], record["start"], record["classes"]) == ("bnf", "stmt", {"ll1": False})
    assert record["rules"]["stmt"] == {
        "nullable": False,
        "terminating": True,
        "reachable": True,
        "left_recursive": False,
        "token": False,
        "first": ["if", "x"],
        "follow": ["$end", "else"],
        "conflicts": ["if"],
    }
    assert "  start      stmt, because it is the first rule\n" in cli("analyze", "-", stdin=text).out


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_gives_the_same_findings_and_is_kept(cli, encoding, line_end):
    text = "<top> ::= <a>\n" + RECURSIVE.rstrip()
    write("a.bnf", text)
    expected = cli("check", "a.bnf").out
    Path("a.bnf").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert cli("check", "a.bnf").out == expected
    assert cli("fix", "a.bnf").status == 0
    assert Path("a.bnf").read_bytes() == ("<top> ::= <a>\n" + FIXED.rstrip()).replace("\n", line_end).encode(encoding)


def test_fix_says_what_it_did_and_what_remains(cli):
    write("a.bnf", RECURSIVE + '<b> ::= "z"\n')
    result = cli("fix", "a.bnf")
    assert (result.status, result.out.splitlines()) == (
        1,
        [
            "a.bnf: applied 1 fix",
            "  Eliminate left recursion from `a` (adds `a_tail`)",
            "  Remaining: 1 unreachable (see `grammar-ls check`)",
        ],
    )
    assert cli("fix", "a.bnf").out.startswith("a.bnf: nothing to fix")
    assert cli("fix", "a.bnf", "--select", "unreachable").status == 0
    assert Path("a.bnf").read_text("utf-8") == FIXED


def test_fix_as_a_preview_and_as_a_filter(cli):
    write("a.bnf", RECURSIVE)
    result = cli("fix", "a.bnf", "--diff")
    assert (result.status, Path("a.bnf").read_text("utf-8")) == (1, RECURSIVE)
    assert result.out.startswith(f"--- a.bnf\n+++ a.bnf\n@@ -1 +1,2 @@\n-{RECURSIVE}+")
    assert cli("fix", "-", stdin=RECURSIVE).out == FIXED


def test_fix_keeps_permissions_and_links(cli):
    write("real.bnf", RECURSIVE)
    os.chmod("real.bnf", 0o640)
    os.symlink("real.bnf", "link.bnf")
    assert cli("fix", "link.bnf").status == 0
    assert (Path("link.bnf").is_symlink(), os.stat("real.bnf").st_mode & 0o777) == (True, 0o640)
    assert Path("real.bnf").read_text("utf-8") == FIXED


def test_a_failed_write_leaves_the_file_whole(cli, monkeypatch):
    def full_disk(handle):
        raise OSError(28, "No space left on device")

    write("a.bnf", RECURSIVE)
    monkeypatch.setattr(os, "fsync", full_disk)
    result = cli("fix", "a.bnf")
    assert (result.status, result.err) == (2, "grammar-ls: a.bnf: cannot be written: No space left on device\n")
    assert (os.listdir(), Path("a.bnf").read_text("utf-8")) == (["a.bnf"], RECURSIVE)


def test_a_rewrite_that_would_change_the_language_is_withheld(cli, monkeypatch):
    monkeypatch.setattr(
        "grammar_ls.rewrites.algebra.substitution._without_direct_recursion", lambda name, options, _: options[1:]
    )
    result = cli("fix", "-", stdin=RECURSIVE)
    assert result.out == RECURSIVE
    assert "Withheld: Eliminate left recursion from `a`, because the result would change the language" in result.err


def test_transform_says_when_it_cannot(cli):
    result = cli("transform", "left-factor", "-", stdin=FIXED)
    assert (result.status, result.out, "does not apply" in result.err) == (0, FIXED, True)
    assert "there is no rule `b`" in cli("transform", "inline", "-", "--rule=b", stdin=FIXED).err
    result = cli("transform", "eliminate-left-recursion", "-", stdin="%%\na : a 'x' { f(); } | 'y' ;\n")
    assert (result.status, "holds actions" in result.err) == (2, True)


def test_format(cli):
    write("a.bnf", '<a> ::=  "x"\n')
    assert (cli("format", "a.bnf", "--check").status, cli("format", "a.bnf", "--diff").status) == (1, 1)
    assert cli("format", "a.bnf").out == "Reformatted a.bnf\n"
    assert (cli("format", "a.bnf", "--check").status, Path("a.bnf").read_text()) == (0, '<a> ::= "x"\n')


def test_the_command_line_does_not_import_the_protocol():
    script = (
        "import sys; from grammar_ls.cli.main import main; main(sys.argv[1:]); assert 'lsprotocol' not in sys.modules"
    )
    command = [sys.executable, "-c", script, "check", ROOT / "grammar_ls/examples/statements.ebnf"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("codec", ["gbk", "shift_jis", "euc_kr", "big5"])
def test_arrows_in_an_east_asian_code_page_are_read_and_kept(cli, tmp_path, codec):
    path = tmp_path / "a.bnf"
    path.write_bytes("# 文法\nE → E + T | T\nT → id\n".encode(codec))
    cli("fix", path)
    assert path.read_bytes().decode(codec) == "# 文法\nE → T E'\nE' → + T E' | ε\nT → id\n"
