"""`test` and a generated parser beside Lark's LALR parser, in processor time for whole processes."""

import subprocess
import sys

from tests.benchmarks.measure import CHECK, row, side_by_side
from tests.support.front import SHARED

SPEED = SHARED / "speed"
_LARK = (
    "import lark, sys; "
    "lark.Lark(open(sys.argv[1]).read(), parser='lalr', keep_all_tokens=True).parse(open(sys.argv[2]).read())"
)
_GENERATED = (
    "import sys; sys.path.insert(0, sys.argv[1]); import tiny; tiny.parse(open(sys.argv[2]).read(), compact=True)"
)


def beside_lark(folder):
    large, small = (folder / f"{size}.txt" for size in (900_000, 90_000))
    for path in (large, small):
        path.write_bytes(subprocess.check_output([sys.executable, SPEED / "program.py", path.stem]))
    grammar = SPEED / "tiny.ebnf"
    (folder / "tiny.py").write_bytes(subprocess.check_output([*CHECK[:-1], "convert", grammar, "--to=python"]))
    # After each argument, only the token behind the comma says whether the list goes on.
    conflicting = folder / "conflict.ebnf"
    text = grammar.read_text("utf-8").replace('"(" arguments? ")"', '"(" (arguments ","?)? ")"')
    conflicting.write_text(text, "utf-8")

    def test(path, sample):
        return [*CHECK[:-1], "test", str(path), "--accept", str(sample)]

    commands = [
        [sys.executable, "-c", _LARK, str(SPEED / "tiny.lark"), str(large)],
        [sys.executable, "-c", _GENERATED, str(folder), str(large)],
        *(test(*pair) for pair in ((grammar, large), (conflicting, large), (grammar, small))),
    ]
    lark, generated, plain, forking, tenth = side_by_side(commands, 3, is_processor_time=True)
    yield row(
        "A generated parser on 900 kB, with a compact tree", generated.milliseconds, "Lark", lark.milliseconds, 0.5
    )
    yield row("Its memory", generated.megabytes, "Lark", lark.megabytes, 1, "MB")
    yield row("`test` on 900 kB", plain.milliseconds, "Lark", lark.milliseconds, 0.5)
    yield row("The same", plain.milliseconds, "90 kB", tenth.milliseconds, 12)
    yield row("The same, with a conflict that two tokens decide", forking.milliseconds, "Lark", lark.milliseconds, 1.5)
