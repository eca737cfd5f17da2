from collections.abc import Callable, Iterable
from copy import copy
from functools import partial

from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.lr.open_conflicts import open_conflicts, with_precedence
from grammar_ls.analysis.lr.paths import paths_of
from grammar_ls.analysis.sentences.ambiguity import Proof, proofs_by_shape, search
from grammar_ls.analysis.sentences.earley import Tree, leaves
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.parse_trees import bracketed, readable
from grammar_ls.checks.phrases import rule_name, sentence, written
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import split_precedence
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

#: A proof, and the same for a whole sentence of the start rule.
_Evidence = tuple[Proof, Callable[[], Proof | None]]


def _by_shape(snapshot: Snapshot) -> list[_Evidence]:
    # Where operators have a declared precedence, only the automaton can tell what is still open.
    return [] if snapshot.derived(with_precedence) else proofs_by_shape(snapshot)


def _find(snapshot: Snapshot) -> Iterable[Finding]:
    return _findings(snapshot, _by_shape(snapshot))


def _search(snapshot: Snapshot) -> Iterable[Finding]:
    evidence = _by_shape(snapshot)
    if paths := snapshot.derived(paths_of):
        reports_else = snapshot.settings.reports("dangling-else")
        conflicts = open_conflicts(snapshot, paths.automaton, with_dangling_else=not reports_else)
        known = {snapshot.grammar.owners[proof.fork[0].symbol] for proof, _ in evidence}
        proofs, undecided = search(snapshot, paths, conflicts, known)
        evidence += [(proof, partial(copy, proof)) for proof in proofs]
        if undecided := undecided - {snapshot.grammar.owners[proof.fork[0].symbol] for proof in proofs}:
            names = listed([quoted(snapshot.grammar.names[rule]) for rule in sorted(undecided)], limit=3)
            snapshot.shortfalls[f"The search for ambiguity stopped at its limit, with {names} undecided"] = None
    elif snapshot.derived(automaton_of) is None:
        snapshot.shortfalls["The search for ambiguity stopped at its limit: the LR automaton is too large"] = None
    return _findings(snapshot, evidence)


def _findings(snapshot: Snapshot, evidence: list[_Evidence]) -> Iterable[Finding]:
    found: dict[str, Finding] = {}
    for proof, in_context in evidence:
        one, other = proof.fork
        name = rule_name(snapshot, one.symbol)
        spans = [_span(snapshot, tree) for tree in proof.fork]
        text = tuple(leaf.symbol for leaf in leaves(one))
        subject = sentence(snapshot, text) if text else "the empty string"
        finding = Finding(
            "ambiguity",
            "warning",
            spans[0],
            f"{quoted(name)} is ambiguous: {subject} {_readings(snapshot, one, other)}",
            name,
            "No amount of lookahead settles this. Rewrite the rules so that only one reading is left.",
            (Related(spans[1], "The other reading uses this"),) * (spans[0] != spans[1]),
            fixes=partial(_fixes, snapshot, name),
            details=partial(_with_example, snapshot, in_context),
        )
        found.setdefault(name, finding)
    return found.values()


def _readings(snapshot: Snapshot, one: Tree, other: Tree) -> str:
    """By brackets where those show the difference, and otherwise by the alternatives taken."""
    first, second = (quoted(bracketed(part), 200) for part in readable(snapshot, one, other))
    if one.choice != other.choice and (first == second or len(leaves(one)) < 3):
        origins = (snapshot.grammar.origins[tree.symbol][tree.choice] for tree in (one, other))
        skipped = snapshot.grammar.helpers.get(one.symbol)
        first, second = ("nothing" if origin.node is skipped else written(snapshot, origin.span) for origin in origins)
    return f"reads as {first} or as {second}" if first != second else "has two parse trees"


def _with_example(snapshot: Snapshot, in_context: Callable[[], Proof | None], finding: Finding) -> Finding:
    if (proof := in_context()) is None:
        return finding
    return finding._replace(
        example=tuple(snapshot.labels(proof.sentence)), trees=partial(readable, snapshot, *proof.trees)
    )


def _span(snapshot: Snapshot, tree: Tree) -> Span:
    origin = snapshot.grammar.origins[tree.symbol][tree.choice]
    return origin.span if origin.span.start < origin.span.end else origin.definition.head


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    return [
        rewrite.offer(snapshot, Target(name)) for rewrite in (split_precedence.SPLIT_LEFT, split_precedence.SPLIT_RIGHT)
    ]


CHECK = Check("ambiguity", _find, targets=("ll1", "top-down", "lr", "any"), search=_search)
