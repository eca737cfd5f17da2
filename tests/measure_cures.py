"""The figures of `docs/rewrites.md`, on the real grammars in the folder that GRAMMAR_LS_SHARED names.

python -m tests.measure_cures
"""

from collections import Counter

from grammar_ls.checks.fixing import fix_all
from grammar_ls.rewrites.transforms.make_ll1 import make_ll1
from tests.support.front import findings, manifest, read_shared


def warnings(snapshot):
    found = (one for one in findings(snapshot) if one.severity in ("error", "warning"))
    return sum(one.code in ("ll1-conflict", "left-recursion") for one in found)


def measure():
    totals, verdicts = Counter(), Counter()
    for path in (f"{folder}/{row['file']}" for folder in ("corpus", "sample") for row in manifest(folder)):
        verdicts.update(one.verdict for one in findings(read_shared(path), "ll1-conflict", deep=True))
        if not (before := warnings(read_shared(path))):
            continue
        totals.update({"files that need it": 1, "warnings": before})
        for name, rewrite in (("fix", fix_all), ("make-ll1", make_ll1)):
            after = rewrite(read_shared(path)).snapshot
            is_ll1 = not (after.conflicting or after.left_recursion.rules)
            totals.update({f"files LL(1) after {name}": int(is_ll1), f"warnings after {name}": warnings(after)})
    for name, count in totals.items():
        print(f"{count:6} {name}")
    known = verdicts.total() - verdicts["unknown"] - verdicts[None]
    print(f"{known:6} of {verdicts.total()} conflicts have a verdict: {dict(verdicts)}")


if __name__ == "__main__":
    measure()
