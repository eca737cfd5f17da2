"""Times each command beside an earlier revision, on small and large inputs."""

import compileall
import io
import subprocess
import sys
import tarfile

from tests.benchmarks import command
from tests.benchmarks.measure import SQL, row, side_by_side
from tests.support import generated
from tests.support.front import ROOT, SHARED

MOST_SLOWDOWN = 1.5
#: A quick command is repeated, since noise is a larger part of it.
SECONDS_FOR_A_COMMAND, MOST_ROUNDS = 3, 7
_RUN = "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); runpy.run_module('grammar_ls', run_name='__main__')"


def jobs(folder):
    def file(name, text):
        (folder / name).write_text(text, "utf-8")
        return str(folder / name)

    small, medium = (file(f"{size}.ebnf", command.language(size)) for size in (30, 300))
    ring = file("ring.bnf", generated.ring(2000))
    lists = file("lists.ebnf", 'value ::= "[" (value ("," value)*)? "]" | number\nnumber ::= [0-9]+\n')
    sample = file("sample.txt", "[" + "[12, 3], " * 3000 + "1]")
    tiny = str(SHARED / "speed/tiny.ebnf")
    for name in ("check", "analyze", "generate"):
        yield f"`{name}` on 30 rules", [name, small]
    yield "`fix` on 30 rules", ["fix", "--diff", small]
    yield "`parse` of a sentence", ["parse", tiny, "fn f(a) { f(1) * 2 + 3; }"]
    yield "`test` on 27 kB", ["test", lists, "--accept", sample]
    yield "`compare` of two small grammars", ["compare", lists, lists, "--max-length=8"]
    yield "`convert --to python`", ["convert", lists, "--to=python"]
    yield "`report` on 30 rules", ["report", small]
    yield "`make-ll1` on 30 rules", ["transform", "make-ll1", small]
    yield "`convert --to lark` on 300 rules", ["convert", medium, "--to=lark"]
    yield "`check --deep` on 30 rules", ["check", "--deep", small]
    yield "`check` on SQL:2016", ["check", str(SQL)]
    yield "`check --target lr` on SQL:2016", ["check", "--target=lr", str(SQL)]
    yield "`analyze` on SQL:2016", ["analyze", str(SQL)]
    yield "`format` on SQL:2016", ["format", "--diff", str(SQL)]
    yield "`fix` on SQL:2016", ["fix", "--diff", str(SQL)]
    yield "`fix` on a ring of 2,000 rules", ["fix", "--diff", ring]


def compare(revision, folder):
    """Yields each row, with whether it is too slow. A command that the revision lacks has no row."""
    archive = subprocess.run(["git", "archive", revision, "grammar_ls"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"There is no revision {revision}: {archive.stderr.decode().strip()}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "old", filter="data")
    compileall.compile_dir(folder / "old", quiet=2)
    for name, arguments in jobs(folder):
        commands = [[sys.executable, "-P", "-c", _RUN, str(root), *arguments] for root in (ROOT, folder / "old")]
        ours, theirs = side_by_side(commands, 1, is_processor_time=True, statuses=(0, 1, 2))
        if theirs.status == 2:
            continue
        rounds = min(int(1000 * SECONDS_FOR_A_COMMAND / theirs.milliseconds), MOST_ROUNDS)
        if rounds > 1 or ours.milliseconds > MOST_SLOWDOWN * theirs.milliseconds:
            ours, theirs = side_by_side(commands, max(rounds, 3), is_processor_time=True, statuses=(0, 1, 2))
        is_slow = ours.status == 2 or ours.milliseconds > MOST_SLOWDOWN * theirs.milliseconds
        yield row(name, ours.milliseconds, revision, theirs.milliseconds, MOST_SLOWDOWN), is_slow
