"""Proofs of ambiguity. A guess becomes a proof only when a parser has found both trees."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple

from grammar_ls.analysis.ll.emptiness import hollow_repeats
from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.analysis.lr.counterexamples import unify
from grammar_ls.analysis.lr.paths import Paths
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.sentences.derivations import Tree, fork_of, trees_of
from grammar_ls.analysis.sentences.shortest import ENDLESS, Shortest
from grammar_ls.analysis.sets.duplicates import repeats
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Symbols
from grammar_ls.work.budget import Budget, OutOfBudget, share

_LONGEST_SENTENCE = 200
_MOST_SHAPES = 12
_MOST_GROUPS = 3
#: The search goes round all conflicts with each of these budgets in turn, so that no hard one starves the rest.
_ROUNDS = (500, 10_000, 150_000)
#: The whole search may take so many steps for each item of the grammar, within these bounds.
_STEPS_PER_ITEM, _FEWEST_STEPS, _MOST_STEPS = 300, 60_000, 600_000
_PROOF_STEPS, _FEWEST_PROOF_STEPS, _STEPS_FOR_ALL_PROOFS = 100_000, 300, 1_000_000
#: A step of the search takes as long as this many of the parser.
_PARSER_STEPS_IN_A_STEP = 10
_LONGEST_PROOF = 200


@dataclass(frozen=True)
class Proof:
    sentence: Symbols
    trees: tuple[Tree, Tree]
    #: The subtrees at which the two part.
    fork: tuple[Tree, Tree]
    #: Tokens of the sentence that stand for a text which another token matches too.
    twins: Mapping[int, int]


def prove(
    snapshot: Snapshot,
    sentence: Symbols | None,
    involved: Iterable[int],
    start: int | None = None,
    budget: Budget | None = None,
    twins: Mapping[int, int] | None = None,
) -> Proof | None:
    """Parse with only the involved symbols' productions and the shortest of the others, which is much quicker."""
    if sentence is None or len(sentence) > _LONGEST_SENTENCE:
        return None
    try:
        return _parsed_twice(snapshot, sentence, involved, start, budget or Budget(_PROOF_STEPS), twins or {})
    except OutOfBudget:
        return None


def proof_budget(takers: int) -> Budget:
    """For each of so many proofs."""
    return Budget(share(_STEPS_FOR_ALL_PROOFS, takers, _FEWEST_PROOF_STEPS, _PROOF_STEPS))


def _parsed_twice(
    snapshot: Snapshot,
    sentence: Symbols,
    involved: Iterable[int],
    start: int | None,
    budget: Budget,
    twins: Mapping[int, int],
) -> Proof | None:
    productions, best = snapshot.view.productions, snapshot.shortest.best
    grammar: dict[int, dict[int, Symbols]] = {}
    whole, present = involved if isinstance(involved, range) else set(involved), {*sentence, *twins.values()}
    lengths = snapshot.shortest.lengths
    for root in snapshot.start.rules if start is None else (start,):
        pending = [root]
        while pending:
            symbol = pending.pop()
            if symbol in snapshot.grammar.exceptions:
                # Its base has sentences that it has not.
                grammar[symbol] = {0: (snapshot.grammar.exceptions[symbol],)}
            elif symbol not in grammar:
                budget.spend(len(productions[symbol]))
                budget.build(sum(map(len, productions[symbol])))
                # A repeated alternative has its own finding.
                repeated = {index for index, _ in snapshot.derived(repeats).get(symbol, ())}
                grammar[symbol] = {
                    index: rhs
                    for index, rhs in enumerate(productions[symbol])
                    if index not in repeated
                    and (symbol in whole or rhs == productions[symbol][best[symbol]])
                    and all(item in present if item < 0 else lengths[item] <= len(sentence) for item in rhs)
                }
                grammar[symbol] = grammar[symbol] or {best[symbol]: productions[symbol][best[symbol]]}
                pending += [item for rhs in grammar[symbol].values() for item in rhs if item >= 0]
        trees = trees_of(grammar, root, [{terminal, twins.get(terminal, terminal)} for terminal in sentence], budget)
        if len(trees) > 1 and len(sentence) <= _LONGEST_PROOF:
            return Proof(sentence, (trees[0], trees[1]), fork_of(*trees), twins)
    return None


def proofs_by_shape(snapshot: Snapshot) -> list[tuple[Proof, Callable[[], Proof | None]]]:
    """`E → E - E`, `A → A A`, `E → n (- E)*`, and two alternatives that can be empty.

    Each is proved for the rule itself, which is quick, and on demand for a whole sentence.
    """

    return [
        (proof, partial(in_context, snapshot, symbol, form, involved))
        for symbol, form, involved in islice(_shapes(snapshot), _MOST_SHAPES)
        if (proof := prove(snapshot, snapshot.shortest.sentence(form), involved, start=symbol))
    ]


def in_context(
    snapshot: Snapshot,
    symbol: int,
    form: Symbols,
    involved: list[int],
    budget: Budget | None = None,
    twins: Mapping[int, int] | None = None,
) -> Proof | None:
    """For a whole sentence in which the symbol derives the form."""
    if snapshot.contexts.costs.get(symbol, ENDLESS) > _LONGEST_SENTENCE:
        return None
    left, right = snapshot.contexts.around(symbol)
    path = [use.parent for use in snapshot.contexts.path(symbol)]
    return prove(
        snapshot, snapshot.shortest.sentence(left + form + right), [*path, *involved], [*path, symbol][0], budget, twins
    )


def _shapes(snapshot: Snapshot) -> Iterator[tuple[int, Symbols, list[int]]]:
    """A symbol, a form of it that should have two derivations, and the symbols that they pass through."""
    productions, prediction = snapshot.view.productions, snapshot.prediction
    dangling = {found.choice for found in snapshot.dangling_elses}
    for symbol in snapshot.conflicting:
        is_suspect = snapshot.nullable[symbol] or symbol in snapshot.left_recursion.component_of
        if not is_suspect or symbol in snapshot.cycles.component_of or symbol not in prediction.reachable:
            continue
        alternatives = dict.fromkeys(filter(snapshot.terminates, productions[symbol]))
        guess: tuple[Symbols, list[int]] | None = None
        if sum(map(prediction.is_nullable, alternatives)) > 1 and symbol not in snapshot.derived(hollow_repeats):
            guess = ((), [symbol])
        elif symbol in snapshot.left_recursion.component_of:
            # The operator may have a rule of its own, as in `binary: expr op expr`.
            own = ((rhs, [symbol]) for rhs in alternatives)
            named = (
                (inner, [symbol, *rhs])
                for rhs in alternatives
                if len(rhs) == 1 and rhs[0] >= 0
                for inner in productions[rhs[0]]
            )
            infixes = (form for form in (*own, *named) if len(form[0]) > 1 and form[0][0] == symbol == form[0][-1])
            guess = next(((rhs + rhs[1:], involved) for rhs, involved in infixes), None)
        elif symbol not in dangling:
            guess = _loop_ending_in_itself(snapshot, symbol)
        if guess and symbol in snapshot.useful:
            yield symbol, *guess


def _loop_ending_in_itself(snapshot: Snapshot, loop: int) -> tuple[Symbols, list[int]] | None:
    """`E → n ("+" E)*`, which is what eliminating the left recursion of `E → E + E | n` leaves."""
    productions, is_rule = snapshot.view.productions, snapshot.grammar.is_rule
    rounds = [(rhs[:-1], [loop]) for rhs in productions[loop] if len(rhs) > 1 and rhs[-1] == loop]
    for form, involved in rounds:
        if (last := form[-1]) >= 0 and not is_rule(last) and last not in involved and len(involved) < _MOST_GROUPS:
            rounds += [(form[:-1] + rhs, [*involved, last]) for rhs in productions[last][:_MOST_SHAPES] if rhs]
        elif is_rule(last) and last != loop and (whole := [rhs for rhs in productions[last] if rhs[-1:] == (loop,)]):
            return form[:-1] + whole[0][:-1] + form, [*involved, last]
    return None


class SearchResult(NamedTuple):
    proofs: list[Proof]
    #: The rules with a conflict that the budget left neither proved nor refuted.
    undecided: set[int]


def search(snapshot: Snapshot, paths: Paths, conflicts: list[Conflict], known: set[int]) -> SearchResult:
    """At most one proof for each rule. `known` are the rules that need none."""
    left = min(max(_STEPS_PER_ITEM * len(paths.automaton.items), _FEWEST_STEPS), _MOST_STEPS)
    owners, sources = snapshot.grammar.owners, paths.automaton.grammar.sources

    def owner_of(production: Production) -> int:
        return owners[sources[production.symbol][production.alternative][0]]

    proofs, known = [], set(known)
    # The same two productions often meet in many states. The state nearest the start goes first.
    pending = dict.fromkeys(sorted(conflicts, key=lambda conflict: paths.costs[conflict.state]))
    for steps in _ROUNDS:
        tried: set[object] = set()
        for conflict in list(pending):
            kind = (conflict.reduction, conflict.rival or conflict.tokens & -conflict.tokens)
            if left <= 0 or owner_of(conflict.reduction) in known or kind in tried:
                continue
            tried.add(kind)
            budget, parsing = Budget(allowed := min(steps, left)), Budget(_PROOF_STEPS)
            with suppress(OutOfBudget):
                if proof := proof_from(snapshot, paths, conflict, budget, parsing):
                    known.add(owner_of(conflict.reduction))
                    proofs.append(proof)
                if proof or parsing.left == _PROOF_STEPS:
                    del pending[conflict]
            left -= allowed - budget.left + (_PROOF_STEPS - parsing.left) // _PARSER_STEPS_IN_A_STEP
    return SearchResult(proofs, {owner_of(conflict.reduction) for conflict in pending} - known)


def proof_from(snapshot: Snapshot, paths: Paths, conflict: Conflict, budget: Budget, parsing: Budget) -> Proof | None:
    """For a sentence that the two sides of a conflict both lead to. Only the search can run out of its budget."""
    if (found := unify(paths, conflict, budget)) is None:
        return None
    form, used = found
    owners, sources = snapshot.grammar.owners, paths.automaton.grammar.sources
    rules = {owners[sources[one.symbol][one.alternative][0]] for one in used}
    rules |= _rules_in_shortest(paths.shortest, form, sources, owners)
    parsing.left -= len(rules) * _PARSER_STEPS_IN_A_STEP
    proof = prove(snapshot, paths.shortest.sentence(form), _symbols_of(snapshot, rules), budget=parsing)
    # Two ways to place a symbol are one, if it is empty.
    filled = tuple(item for symbol in form for item in (paths.shortest.not_empty(symbol) if symbol >= 0 else (symbol,)))
    if proof or filled == form:
        return proof
    rules |= {owners[sources[symbol][0][0]] for symbol in form if symbol >= 0}
    rules |= _rules_in_shortest(paths.shortest, filled, sources, owners)
    return prove(snapshot, paths.shortest.sentence(filled), _symbols_of(snapshot, rules), budget=parsing)


def _symbols_of(snapshot: Snapshot, rules: set[int]) -> list[int]:
    helpers, stand_ins = snapshot.grammar.helpers_of, snapshot.view.stand_ins
    return [symbol for rule in rules for symbol in (rule, stand_ins.get(rule, rule), *helpers[rule])]


def _rules_in_shortest(
    shortest: Shortest, form: Symbols, sources: list[list[tuple[int, int]]], owners: list[int]
) -> set[int]:
    seen = {symbol for symbol in form if symbol >= 0}
    symbols = list(seen)
    for symbol in symbols:
        fresh = {item for item in shortest.productions[symbol][shortest.best[symbol]] if item >= 0} - seen
        seen |= fresh
        symbols += fresh
    origins = (sources[symbol][0][0] for symbol in symbols)
    return {owners[origin] for origin in origins if origin < len(owners)}
