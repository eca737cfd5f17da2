"""Two trees of one sentence, in words."""

from grammar_ls.analysis.sentences.derivations import Tree, leaves
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.phrases import two_readings, written
from grammar_ls.parsing.branches import bracketed, differing_parts, readable


def readings(snapshot: Snapshot, one: Tree, other: Tree) -> list[str]:
    """By brackets where those show the difference, and otherwise by the alternatives taken."""
    first, second = map(bracketed, differing_parts(*readable(snapshot, one, other)))
    if one.choice != other.choice and (first == second or len(leaves(one)) < 3):
        origins = (snapshot.grammar.origins[tree.symbol][tree.choice] for tree in (one, other))
        skipped = snapshot.grammar.helpers.get(one.symbol)
        texts = ["nothing" if origin.node is skipped else written(snapshot, origin.span) for origin in origins]
        return [f"either as {texts[0]}", f"or     as {texts[1]}"] * (texts[0] != texts[1])
    return two_readings(first, second) if first != second else []
