"""`grammar-ls check` as a whole process, beside other tools."""

import random
import shutil
import sys

from tests.benchmarks.measure import CHECK, SQL, row, side_by_side
from tests.support import foreign, generated
from tests.support.front import SHARED, read_shared

COCO_FLAGS = ["-frames", "/usr/share/coco-cpp", "-o"]


def _file(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return str(folder / name)


def large_file(folder):
    snapshot = read_shared(SQL)
    rivals = {
        "Bison": (2, ["bison", "-fsyntax-only", _file(folder, "sql.y", foreign.as_bison(snapshot))]),
        "Coco/R": (None, ["cococpp", _file(folder, "sql.atg", foreign.as_coco(snapshot)), *COCO_FLAGS, str(folder)]),
    }
    installed = {name: rival for name, rival in rivals.items() if shutil.which(rival[1][0])}
    ours, *others = side_by_side([[*CHECK, str(SQL)], *(command for _, command in installed.values())], 11)
    for (name, (target, _)), other in zip(installed.items(), others, strict=True):
        yield row("`check` on SQL:2016", ours.milliseconds, name, other.milliseconds, target)
    yield from (f"| {name} is not installed |" for name in rivals.keys() - installed.keys())


def language(size):
    """Rules that use later ones and a few earlier ones. Terminals and findings grow in step with the rules."""
    rng = random.Random(size)

    def rule(number):
        children = [f"r{child}" for child in (2 * number + 1, 2 * number + 2) if child < size] or ['"x"']
        other, word = f"r{rng.randrange(size)}", f'"k{rng.randrange(size // 4)}"'
        extra = rng.choice([f'{word} "(" {other} ")"', f'{word} ("," {other})* ";"', f'{word} {other}? "end"', word])
        return f"r{number} ::= {' '.join(children)}\n    | {extra}\n"

    return "".join(map(rule, range(size)))


def small_file(folder):
    commands = [[*CHECK, _file(folder, "small.ebnf", language(30))], [sys.executable, "-c", "import lark"]]
    ours, lark = side_by_side(commands, 21)
    yield row("`check` on 30 rules", ours.milliseconds, "`import lark`", lark.milliseconds, 1.6)


def scaling(folder):
    large, small = side_by_side([[*CHECK, _file(folder, f"{n}.ebnf", language(n))] for n in (20_000, 2_000)], 3)
    yield row("`check` on 20,000 rules", large.milliseconds, "2,000 rules", small.milliseconds, 12)
    yield row("Its memory", large.megabytes, "2,000 rules", small.megabytes, 12, "MB")


def dense(folder):
    for name, make, size, parts in (
        ("a chain", generated.chain, 500, "rules"),
        ("a tangle", generated.tangle, 2000, "rules"),
        ("a file", generated.dangling_elses, 2000, "dangling elses"),
        ("one rule", generated.HUGE_RULES["options"], 2000, "options"),
    ):
        large, small = side_by_side([[*CHECK, _file(folder, f"{n}.bnf", make(n))] for n in (10 * size, size)], 3)
        rival = f"{size:,} {parts}"
        yield row(f"`check` on {name} of {10 * size:,} {parts}", large.milliseconds, rival, small.milliseconds, 12)
        yield row("Its memory", large.megabytes, rival, small.megabytes, 12, "MB")


def parsing(folder):
    """A long list, and deep nesting, for a grammar that recurses on the right and for one that does on the left."""
    lists = {"LL": 'items ::= value ("," items)?', "LR": 'items ::= items "," value | value'}
    for kind, rule in lists.items():
        grammar = _file(folder, f"{kind}.ebnf", f'value ::= "[" items "]" | /[0-9]+/ | /"[^"]*"/\n{rule}\n')
        texts = (f'{"[" * size}{"12, " * 23 * size}"x"{", 1]" * size}' for size in (1000, 100))
        runs = [[*CHECK[:-1], "test", grammar, "--accept", _file(folder, f"{len(text)}.txt", text)] for text in texts]
        large, small = side_by_side(runs, 3)
        yield row(f"`test` on 100 kB, with an {kind} grammar", large.milliseconds, "10 kB", small.milliseconds, 12)


def ambiguity(folder):
    if not shutil.which("bison"):
        yield "| Bison is not installed |"
        return
    totals = [0, 0]
    mutants = sorted((SHARED / "reference/ambiguous").glob("*.[1-9].*"))
    for path in mutants:
        grammar = _file(folder, "mutant.y", foreign.as_bison(read_shared(path)))
        bison = ["bison", "-Wcounterexamples", "-o", str(folder / "mutant.c"), grammar]
        costs = side_by_side([[*CHECK, "--deep", "--select", "ambiguity", str(path)], bison], 1)
        totals = [total + cost.milliseconds for total, cost in zip(totals, costs, strict=True)]
    yield row(f"`check --deep` on {len(mutants)} ambiguous grammars", totals[0], "Bison", totals[1], None)


def fixing(folder):
    ring = _file(folder, "ring.bnf", generated.ring(20_000))
    for name, job, path in (
        ("`fix` on a ring of 20,000 rules", ["fix", "--diff"], ring),
        ("`make-ll1` on SQL:2016", ["transform", "make-ll1"], str(SQL)),
    ):
        ours, check = side_by_side([[*CHECK[:-1], *job, path], [*CHECK, path]], 1, statuses=(0, 1))
        yield row(name, ours.milliseconds, "`check`", check.milliseconds, 10)
