from collections.abc import Iterable, Iterator
from functools import partial

from grammar_ls.analysis.ambiguity import Proof, proofs_by_search, proofs_by_shape
from grammar_ls.analysis.earley import Tree, leaves
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.lr_conflict import open_conflicts, paths_of, with_precedence
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import rule_name, sentence, written
from grammar_ls.checks.trees import bracketed, readable
from grammar_ls.rewrites import precedence
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted


def _by_shape(snapshot: Snapshot) -> list[Proof]:
    # Where operators have a declared precedence, only the automaton can tell what is still open.
    return [] if with_precedence(snapshot) else proofs_by_shape(snapshot)


def _find(snapshot: Snapshot) -> Iterable[Finding]:
    return _findings(snapshot, snapshot.derived(_by_shape))


def _search(snapshot: Snapshot) -> Iterable[Finding]:
    proofs = list(snapshot.derived(_by_shape))
    if paths := snapshot.derived(paths_of):
        reports_else = snapshot.settings.reports("dangling-else")
        conflicts = open_conflicts(snapshot, paths.automaton, with_dangling_else=not reports_else)
        known = {snapshot.grammar.owners[proof.fork[0].symbol] for proof in proofs}
        proofs += proofs_by_search(snapshot, paths, conflicts, known)
    return _findings(snapshot, proofs)


def _findings(snapshot: Snapshot, proofs: list[Proof]) -> Iterator[Finding]:
    reported = set()
    for proof in proofs:
        one, other = proof.fork
        if one.symbol >= len(snapshot.grammar.owners) or (name := rule_name(snapshot, one.symbol)) in reported:
            continue
        reported.add(name)
        spans = [_span(snapshot, tree) for tree in proof.fork]
        readings = [quoted(bracketed(part), 200) for part in readable(snapshot, one, other)]
        if one.choice != other.choice and (readings[0] == readings[1] or len(leaves(one)) < 3):
            origins = snapshot.grammar.origins[one.symbol]
            is_skipped = [isinstance(origins[tree.choice].node, Repeat) for tree in proof.fork]
            readings = [
                "nothing" if skipped else written(snapshot, origins[tree.choice].span)
                for tree, skipped in zip(proof.fork, is_skipped, strict=True)
            ]
        both = f"reads as {readings[0]} or as {readings[1]}" if readings[0] != readings[1] else "has two parse trees"
        text = tuple(leaf.symbol for leaf in leaves(one))
        subject = sentence(snapshot, text) if text else "the empty string"
        yield Finding(
            "ambiguity",
            "warning",
            spans[0],
            f"{quoted(name)} is ambiguous: {subject} {both}",
            name,
            "No amount of lookahead settles this. Rewrite the rules so that only one reading is left.",
            (Related(spans[1], "The other reading uses this"),) * (spans[0] != spans[1]),
            example=tuple(snapshot.labels(proof.sentence)),
            fixes=partial(_fixes, snapshot, name),
            trees=partial(readable, snapshot, *proof.trees),
        )


def _span(snapshot: Snapshot, tree: Tree) -> Span:
    origin = snapshot.grammar.origins[tree.symbol][tree.choice]
    return origin.span if origin.span.start < origin.span.end else origin.definition.head


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    return [rewrite.offer(snapshot, Target(name)) for rewrite in (precedence.SPLIT_LEFT, precedence.SPLIT_RIGHT)]


AMBIGUITY = Check("ambiguity", _find, targets=("ll1", "top-down", "lr", "any"), search=_search)
