"""Each file in `scenarios` is a grammar, and what is expected of it. docs/architecture.md has the format."""

import json
import re
import shlex
from pathlib import Path

import pytest

from tests.support.front import findings, read
from tests.support.plain import plain_rules

FOLDER = Path(__file__).with_name("scenarios")
SCENARIOS = sorted(FOLDER.glob("*/*"))
EXPECTATION = re.compile(r"=> (\w+) (\S+) at (.+?)(?: ~ (.+?))?(?= => | \*[/)]$|$)")


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.relative_to(FOLDER).as_posix())
def test_scenario(path, cli, request):
    whole = path.read_text("utf-8")
    text, *sections = re.split(r"(?m)^==== (.*)\n", whole)
    if path.parent.name != "rewrites":
        assert_findings(text, path.suffix)
    actual = text
    for title, content in zip(sections[::2], sections[1::2], strict=True):
        actual += f"==== {title}\n{section(shlex.split(title), content, text, path.suffix, cli)}"
    if request.config.getoption("--update-scenarios") and actual != whole:
        path.write_text(actual, "utf-8")
    else:
        assert actual == whole


def assert_findings(text, suffix):
    snapshot = read(text, suffix)
    expected = [
        (number, *match.groups(""))
        for number, line in enumerate(text.split("\n"))
        for match in EXPECTATION.finditer(line)
    ]
    found = findings(snapshot)
    document = snapshot.document
    actual = [
        (document.lines.line_of(one.span.start), one.severity, one.code, document.source(one.span)) for one in found
    ]
    assert actual == [entry[:4] for entry in expected]
    for finding, entry in zip(found, expected, strict=True):
        assert entry[4] in finding.message


def section(title, content, text, suffix, cli):
    file = Path(f"grammar{suffix}")
    file.write_bytes(text.encode())
    match title:
        case ["reads", "as"]:
            assert reading("\ufeff" + text.replace("\n", "\r\n"), suffix) == reading(text, suffix)
            return reading(text, suffix)
        case ["after", "transform", name, *flags]:
            return cli("transform", name, file, *flags).out
        case ["after", command, *flags]:
            assert cli(command, file, *flags).status < 2
            return file.read_text("utf-8")
        case ["prints", command, *flags]:
            result = cli(command, *flags[: command == "transform"], file, *flags[command == "transform" :])
            return result.out + result.err
        case ["accepts" | "rejects" as verdict]:
            for line in content.splitlines():
                sentence = json.loads(line) if line.startswith('"') else line
                assert cli("parse", file, "--", sentence).status == (verdict == "rejects"), line
            return content
    raise ValueError(f"unknown section: {title}")


def reading(text, suffix):
    snapshot = read(text, suffix)
    lines = [f"{snapshot.document.notation.dialect.name} for {snapshot.target}", *plain_rules(snapshot.document)]
    return "".join(line + "\n" for line in lines)
