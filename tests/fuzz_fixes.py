"""Holds `fix` and `make-ll1` to the independent oracle on random grammars, under a cap on memory. Needs Unix.

    python -m tests.fuzz_fixes FIRST_SEED COUNT [operators]

It prints each seed whose language changes, or whose rewrite fails the product's own comparison.
"""

import random
import sys

from grammar_ls.checks.fixing import fix_all
from grammar_ls.rewrites.transforms.make_ll1 import make_ll1
from tests.support import expressions, generated, oracle
from tests.support.front import read

MEMORY_CAP = 2 << 30
LONGEST = 4


def grammar(seed):
    rng = random.Random(seed)
    options = {"empties": rng.choice([0, 0.1, 0.2]), "terminals": "abcde"[: rng.randint(2, 5)], "most_rules": 3}
    return generated.grammar(seed, extended=seed % 2 == 0, **options)


def fault(seed, make=grammar, longest=LONGEST):
    """None if all is well. Every fourth pair of seeds goes through `make-ll1`, and the others through `fix`."""
    text = make(seed)
    repair = (fix_all if seed // 2 % 4 else make_ll1)(read(text))
    if any("language" in reason for reason in repair.withheld.values()):
        return f"{repair.withheld}\n{text}"
    result = repair.snapshot.document.text
    if result == text:
        return None
    old, new = (oracle.sentences(oracle.parse(one), longest) for one in (text, result))
    changed = [name for name in old if name[0] != "#" and name in new and old[name] != new[name]]
    return f"{changed} changed\n{text}\n{result}" if changed or next(iter(old)) not in new else None


def fault_among_operators(seed):
    """Five tokens hold two operators, or a conditional."""
    return fault(seed, expressions.grammar, longest=5)


def fuzz(first, count, judge):
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    faults = 0
    for seed in range(first, first + count):
        if report := judge(seed):
            faults += 1
            print(f"seed {seed}: {report}", flush=True)
    print(f"{faults} of {count} grammars went wrong.")


if __name__ == "__main__":
    fuzz(int(sys.argv[1]), int(sys.argv[2]), fault_among_operators if sys.argv[3:] == ["operators"] else fault)
