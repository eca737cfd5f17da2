"""Proofs of ambiguity. A guess becomes a proof only when a parser has found both trees."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.analysis.lr.counterexamples import unify
from grammar_ls.analysis.lr.paths import Paths
from grammar_ls.analysis.sentences import earley
from grammar_ls.analysis.sentences.shortest import Shortest
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Symbols, members

_LONGEST_SENTENCE = 200
_MOST_SHAPES = 12
#: The search goes round all conflicts with each of these budgets in turn, so that no hard one starves the rest.
_ROUNDS = (500, 10_000, 150_000)
_SEARCH_STEPS = 600_000


@dataclass(frozen=True)
class Proof:
    sentence: Symbols
    trees: tuple[earley.Tree, earley.Tree]
    #: The subtrees at which the two part.
    fork: tuple[earley.Tree, earley.Tree]


def prove(
    snapshot: Snapshot, sentence: Symbols | None, involved: Iterable[int], start: int | None = None
) -> Proof | None:
    """Parse with only the involved symbols' productions and the shortest of the others, which is much quicker."""
    productions, best = snapshot.view.productions, snapshot.shortest.best
    if sentence is None or len(sentence) > _LONGEST_SENTENCE:
        return None
    grammar: dict[int, dict[int, Symbols]] = {}
    whole, present = set(involved), set(sentence)
    lengths = snapshot.shortest.lengths
    for root in snapshot.start.rules if start is None else (start,):
        pending = [root]
        while pending:
            symbol = pending.pop()
            if symbol not in grammar:
                # A repeated alternative has its own finding.
                firsts = {rhs: index for index, rhs in reversed(list(enumerate(productions[symbol])))}
                grammar[symbol] = {
                    index: rhs
                    for rhs, index in firsts.items()
                    if (symbol in whole or rhs == productions[symbol][best[symbol]])
                    and all(item in present if item < 0 else lengths[item] <= len(sentence) for item in rhs)
                }
                grammar[symbol] = grammar[symbol] or {best[symbol]: productions[symbol][best[symbol]]}
                pending += [item for rhs in grammar[symbol].values() for item in rhs if item >= 0]
        parse = partial(earley.parse, grammar, root, [(terminal,) for terminal in sentence])
        result = snapshot.history.kept(("proof", root), (grammar, sentence), parse)
        if isinstance(result, earley.Accepted) and result.other and result.fork:
            return Proof(sentence, (result.tree, result.other), result.fork)
    return None


def proofs_by_shape(snapshot: Snapshot) -> list[tuple[Proof, Callable[[], Proof | None]]]:
    """`E → E - E`, `A → A A`, two ways to be empty, and a repetition of what can be empty.

    Each is proved for the rule itself, which is quick, and on demand for a whole sentence.
    """

    def in_context(symbol: int, form: Symbols, involved: list[int]) -> Proof | None:
        if symbol not in snapshot.contexts.costs:
            return None
        left, right = snapshot.contexts.around(symbol)
        path = [use.parent for use in snapshot.contexts.path(symbol)]
        return prove(snapshot, snapshot.shortest.sentence(left + form + right), [*path, *involved])

    return [
        (proof, partial(in_context, symbol, form, involved))
        for symbol, form, involved in islice(_shapes(snapshot), _MOST_SHAPES)
        if (proof := prove(snapshot, snapshot.shortest.sentence(form), involved, start=symbol))
    ]


def _shapes(snapshot: Snapshot) -> Iterator[tuple[int, Symbols, list[int]]]:
    """A symbol, a form of it that should have two derivations, and the symbols that they pass through."""
    productions, prediction = snapshot.view.productions, snapshot.prediction
    for symbol in snapshot.conflicting:
        is_suspect = snapshot.nullable[symbol] or symbol in snapshot.left_recursion.component_of
        if not is_suspect or symbol in snapshot.cycles.component_of or symbol not in prediction.reachable:
            continue
        alternatives = dict.fromkeys(filter(snapshot.terminates, productions[symbol]))
        guess: tuple[Symbols, list[int]] | None = None
        if sum(map(prediction.is_nullable, alternatives)) > 1:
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
        if guess and symbol in snapshot.useful:
            yield symbol, *guess


def proofs_by_search(snapshot: Snapshot, paths: Paths, conflicts: list[Conflict], known: set[int]) -> Iterator[Proof]:
    """At most one for each rule. `known` are the rules that need none."""
    total = Budget(_SEARCH_STEPS)
    owners, sources = snapshot.grammar.owners, paths.automaton.grammar.sources
    by_owner: dict[int, list[int]] = {}
    for symbol, owner in enumerate(owners):
        by_owner.setdefault(owner, []).append(symbol)

    def owner_of(symbol: int, alternative: int) -> int:
        return owners[sources[symbol][alternative][0]]

    # The same two productions often meet in many states. The state nearest the start goes first.
    ordered = sorted(conflicts, key=lambda conflict: paths.costs[conflict.state])
    for steps in _ROUNDS:
        tried: set[object] = set()
        for conflict in list(ordered):
            kind = (conflict.reduction, conflict.rival or members(conflict.tokens)[0])
            if owner_of(*conflict.reduction[:2]) in known or kind in tried:
                continue
            tried.add(kind)
            budget = Budget(min(steps, total.left))
            try:
                found = unify(paths, conflict, budget)
                ordered.remove(conflict)
            except OutOfBudget:
                found = None
            if found:
                form, used = found
                rules = {owner_of(*production[:2]) for production in used}
                rules |= _rules_in_shortest(paths.shortest, form, sources, owners)
                involved = [symbol for rule in rules for symbol in by_owner[rule]]
                total.left -= 2000
                if proof := prove(snapshot, paths.shortest.sentence(form), involved):
                    known.add(owner_of(*conflict.reduction[:2]))
                    yield proof
            total.left -= steps - budget.left
            if total.left <= 0:
                return


def _rules_in_shortest(
    shortest: Shortest, form: Symbols, sources: list[list[tuple[int, int]]], owners: list[int]
) -> set[int]:
    symbols = [symbol for symbol in dict.fromkeys(form) if symbol >= 0]
    for symbol in symbols:
        symbols += [
            item
            for item in dict.fromkeys(shortest.productions[symbol][shortest.best[symbol]])
            if item >= 0 and item not in symbols
        ]
    origins = (sources[symbol][0][0] for symbol in symbols)
    return {owners[origin] for origin in origins if origin < len(owners)}
