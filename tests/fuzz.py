"""Fuzzes the reader and the checks, starting from our own cases. It needs `pip install atheris`.

    python -m tests.fuzz FOLDER -max_total_time=1200

The first byte of an input picks a file suffix. FOLDER keeps the inputs, and those that crash or hang.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["grammar_ls"]):
    from grammar_ls.ide.formatting import formatted
    from grammar_ls.text.decoding import decode
    from tests.support.front import CASES, ROOT, everything, read

SUFFIXES = [".bnf", ".ebnf", ".abnf", ".gbnf", ".lark"]


def try_input(data):
    suffix = SUFFIXES[sum(data[:1]) % len(SUFFIXES)]
    text = decode(data[1:])[0]
    snapshot = read(text, suffix)
    expected = everything(snapshot)
    formatted(snapshot.document)
    middle = len(text) // 2
    before = read(text[:middle] + text[middle + 3 :], suffix)
    everything(before)
    assert everything(before.edited(text)) == expected


def main(folder, *flags):
    inputs = Path(folder, "inputs")
    inputs.mkdir(parents=True, exist_ok=True)
    seeds = [(case["text"], case.get("suffix", ".bnf")) for case in CASES.values()]
    seeds += [(page.read_text("utf-8"), ".ebnf") for page in ROOT.glob("grammar_ls/examples/*")]
    for number, (text, suffix) in enumerate(seeds):
        index = SUFFIXES.index(suffix) if suffix in SUFFIXES else 0
        (inputs / f"case-{number}").write_bytes(bytes([index]) + text.encode())
    limits = ["-timeout=10", "-max_len=2000", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(inputs), *limits, *flags], try_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
