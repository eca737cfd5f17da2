"""Our errors beside those of the real tools, on small seeded changes to valid files.

python -m tests.tools.differential COUNT [SUFFIX ...]
"""

import random
import re
import sys
import tempfile
from pathlib import Path

from tests.support import real_tools
from tests.support.front import findings, read

VALID = sorted(Path(__file__).with_name("valid").iterdir())
WORD = re.compile(r"""'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|[%$@]?\w+|%%|->|\.\.|\S""")
#: What authors bring along from other notations.
FOREIGN = (*"|/*+?()[];,~", "''", '""', "'ab'", '"ab"', "'a'..'z'", "$4", "Other", "other", "OTHER")


def changed(text, seed):
    chance = random.Random(seed)
    words = list(WORD.finditer(text))
    word, other = chance.choice(words), chance.choice(words)[0]
    if chance.random() < 0.15:
        lines = text.splitlines(keepends=True)
        number = chance.randrange(len(lines))
        return "".join(lines[:number] + lines[number : number + 1] * chance.choice((0, 2)) + lines[number + 1 :])
    own, foreign = word[0], chance.choice(FOREIGN)
    new = chance.choice(
        ["", f"{own} {own}", other, f"{own} {other}", foreign, f"{own} {foreign}", own.swapcase(), own[:-1], own + "x"]
    )
    return text[: word.start()] + new + text[word.end() :]


def our_errors(text, suffix):
    return [one.message for one in findings(read(text, suffix)) if one.severity == "error"]


def compare(suffix, count, folder):
    """The number of texts that the tool refuses, those of them that we miss, and those that only we refuse."""
    sources = [path.read_text("utf-8") for path in VALID if path.suffix == suffix]
    texts = [*sources, *(changed(sources[seed % len(sources)], seed) for seed in range(count))]
    verdicts = real_tools.refusals(texts, suffix, folder)
    assert not any(verdicts[: len(sources)]), verdicts[: len(sources)]
    pairs = [(text, theirs, our_errors(text, suffix)) for text, theirs in zip(texts, verdicts, strict=True)]
    missed = [(text, theirs) for text, theirs, ours in pairs if theirs and not ours]
    return sum(map(bool, verdicts)), missed, [(text, ours[0]) for text, theirs, ours in pairs if ours and not theirs]


if __name__ == "__main__":
    known = {line for path in VALID for line in path.read_text("utf-8").splitlines()}
    for kind in sys.argv[2:] or real_tools.LOADERS:
        with tempfile.TemporaryDirectory() as scratch:
            refused, silent, false = compare(kind, int(sys.argv[1]), Path(scratch))
        for label, cases in (("missed", silent), ("false", false)):
            for case, reason in cases:
                new = [line.strip() for line in case.splitlines() if line not in known]
                print(f"  {label}: {new}: {' '.join(reason.replace(scratch, '').split())[:130]}")
        print(
            f"{kind}: {refused - len(silent)} of {refused} refused files caught, {len(false)} errors on accepted ones"
        )
