"""Each file in `scenarios` is a grammar whose comments say what is found on their line, and nothing else is.

A comment reads `=> severity code at TEXT ~ part of the message`, with `=>` again for each further finding.
"""

import re
from pathlib import Path

import pytest

from tests.support.front import findings, read

SCENARIOS = sorted(Path(__file__).with_name("scenarios").iterdir())


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.name)
def test_scenario(path):
    text = path.read_text("utf-8")
    snapshot = read(text, path.suffix)
    expected = [
        (number, *match.groups(""))
        for number, line in enumerate(text.split("\n"))
        for match in re.finditer(r"=> (\w+) (\S+) at (.+?)(?: ~ (.+?))?(?= => | \*[/)]$|$)", line)
    ]
    found = findings(snapshot)
    document = snapshot.document
    actual = [
        (document.lines.line_of(one.span.start), one.severity, one.code, document.source(one.span)) for one in found
    ]
    assert actual == [entry[:4] for entry in expected]
    for finding, entry in zip(found, expected, strict=True):
        assert entry[4] in finding.message
