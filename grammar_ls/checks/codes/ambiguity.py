from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import partial

from grammar_ls.analysis.ll.emptiness import hollow_repeats
from grammar_ls.analysis.ll.twin_tokens import TwinAlternatives, Twins
from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.lr.open_conflicts import open_conflicts, with_precedence
from grammar_ls.analysis.lr.paths import paths_of
from grammar_ls.analysis.sentences.ambiguity import Proof, in_context, proof_budget, proofs_by_shape, search
from grammar_ls.analysis.sentences.derivations import Tree, leaves
from grammar_ls.analysis.sets.empty_tokens import empty_tokens
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.empty_repeats import hollow_repeat_findings
from grammar_ls.checks.model import Check, Finding, Related, under_lr, unless_settled
from grammar_ls.checks.on_demand import local_cure
from grammar_ls.checks.phrases import NO_EXAMPLE, headline, rule_name, sentence, written
from grammar_ls.checks.proof_wording import readings
from grammar_ls.checks.rivals import comes_of_an_overlap
from grammar_ls.parsing.branches import readable
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import split_precedence
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

_ADVICE = "No amount of lookahead settles this. Rewrite the rules so that only one tree is left."
#: A proof, and the same for a whole sentence of the start rule.
_Evidence = tuple[Proof, Callable[[], Proof | None]]


def _by_shape(snapshot: Snapshot) -> list[_Evidence]:
    # Where operators have a declared precedence, only the automaton can tell what is still open.
    return [] if snapshot.derived(with_precedence) else proofs_by_shape(snapshot)


def _find(snapshot: Snapshot) -> Iterable[Finding]:
    return [*_hollow(snapshot), *_twins(snapshot), *_findings(snapshot, _by_shape(snapshot))]


def _hollow(snapshot: Snapshot) -> Iterator[Finding]:
    reported = snapshot.derived(empty_tokens) if snapshot.settings.reports("empty-token") else ()
    causes = {snapshot.grammar.names[rule] for rule in reported}
    for helper, found in hollow_repeat_findings(snapshot, "ambiguity"):
        finding = found.as_echo() if found.rule in causes else found
        yield finding._replace(details=partial(_with_empty_example, snapshot, helper))


def _with_empty_example(snapshot: Snapshot, helper: int, finding: Finding) -> Finding:
    budget = proof_budget(len(snapshot.derived(hollow_repeats)))
    finding = _with_example(snapshot, partial(in_context, snapshot, helper, (), [helper], budget), finding)
    return finding.with_evidence(NO_EXAMPLE) if budget.left < 0 else finding


def _twins(snapshot: Snapshot) -> Iterator[Finding]:
    """Alternatives that match the same text, though taking rules for tokens hides that."""
    twins, inside_tokens = snapshot.twins
    # Under `ll1`, tokens that compete in the syntax make a conflict.
    in_syntax = _choices_between(snapshot, twins) if twins and snapshot.target != "ll1" else []
    for choice, one, other, text in (*inside_tokens, *in_syntax):
        name, origins = rule_name(snapshot, choice), snapshot.grammar.origins[choice]
        first, second = origins[one].span, origins[other].span
        message = f"{quoted(name)} is ambiguous: {quoted(text)} has two parse trees"
        evidence = f"either as {written(snapshot, first)}\nor     as {written(snapshot, second)}"
        related = (Related(second, "The other tree uses this"),)
        finding = Finding("ambiguity", "warning", first, f"{message}\n{evidence}", name, _ADVICE, related, cause=name)
        is_reported = snapshot.view.is_syntax[choice] and comes_of_an_overlap(snapshot, choice, [one, other])
        yield finding.as_echo() if is_reported else finding


def _choices_between(snapshot: Snapshot, twins: Twins) -> Iterator[TwinAlternatives]:
    terminals = dict(snapshot.grammar.stand_ins.values())
    for symbol in snapshot.conflicting:
        alternatives = enumerate(snapshot.view.productions[symbol])
        lone = {terminals[rhs[0]]: index for index, rhs in alternatives if len(rhs) == 1 and rhs[0] in terminals}
        for (one, other), text in twins.items() if len(lone) > 1 else ():
            if one in lone and other in lone:
                yield TwinAlternatives(symbol, lone[one], lone[other], text)


def _search(snapshot: Snapshot) -> Iterable[Finding]:
    quick = list(_find(snapshot))
    known = {finding.rule for finding in quick}
    if (spelled := snapshot.by_characters()) is None:
        snapshot.shortfalls["The search for ambiguity stopped at its limit: too many classes overlap"] = None
        return quick
    return [*quick, *(finding for finding in _searched(spelled, known) if finding.rule not in known)]


def _searched(snapshot: Snapshot, known: set[str | None]) -> Iterable[Finding]:
    if (paths := snapshot.derived(paths_of)) is None:
        if snapshot.derived(automaton_of) is None:
            snapshot.shortfalls["The search for ambiguity stopped at its limit: the LR automaton is too large"] = None
        return ()
    grammar = snapshot.grammar
    conflicts = open_conflicts(snapshot, with_dangling_else=not snapshot.settings.reports("dangling-else"))
    proofs, undecided = search(
        snapshot, paths, conflicts, {snapshot.references.numbers[name] for name in known if name}
    )
    if undecided := undecided - {grammar.owners[proof.fork[0].symbol] for proof in proofs}:
        names = listed([quoted(grammar.names[rule]) for rule in sorted(undecided)], limit=3)
        snapshot.shortfalls[f"The search for ambiguity stopped at its limit, with {names} undecided"] = None
    return _findings(snapshot, [(proof, partial(copy, proof)) for proof in proofs])


def _findings(snapshot: Snapshot, evidence: list[_Evidence]) -> Iterable[Finding]:
    found: dict[str, Finding] = {}
    for proof, whole in evidence:
        one, other = proof.fork
        name = rule_name(snapshot, one.symbol)
        spans = [_span(snapshot, tree) for tree in proof.fork]
        text = tuple(leaf.symbol for leaf in leaves(one))
        is_part = not snapshot.grammar.is_rule(one.symbol)
        nothing = "an empty part of it" if is_part else "the empty string"
        subject = "its part " * is_part + sentence(snapshot, text) if text else nothing
        finding = Finding(
            "ambiguity",
            "warning",
            spans[0],
            "\n".join(
                [
                    headline(
                        f"{quoted(name)} is ambiguous: {subject} has two parse trees",
                        f"{quoted(name)} is ambiguous: one sentence has two parse trees",
                        f"{quoted(name)} is ambiguous",
                    ),
                    *readings(snapshot, one, other),
                ]
            ),
            name,
            _ADVICE,
            (Related(spans[1], "The other tree uses this"),) * (spans[0] != spans[1]),
            fixes=partial(_fixes, snapshot, name),
            details=partial(_with_example, snapshot, whole),
        )
        found.setdefault(name, finding)
    return found.values()


def _with_example(snapshot: Snapshot, whole: Callable[[], Proof | None], finding: Finding) -> Finding:
    if (proof := whole()) is None:
        return finding
    return finding._replace(
        example=tuple(snapshot.labels(proof.sentence)), trees=partial(readable, snapshot, *proof.trees)
    )


def _span(snapshot: Snapshot, tree: Tree) -> Span:
    origin = snapshot.grammar.origins[tree.symbol][tree.choice]
    return origin.span if origin.span.start < origin.span.end else origin.definition.head


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    splits = [
        rewrite.offer(snapshot, Target(name)) for rewrite in (split_precedence.SPLIT_LEFT, split_precedence.SPLIT_RIGHT)
    ]
    return splits if any(splits) else [local_cure(snapshot, name)]


CHECK = Check(
    "ambiguity",
    _find,
    targets=("ll1", "top-down", "lr", "any"),
    matters_to=unless_settled,
    search=_search,
    needs_automaton=under_lr,
)
