"""The alternatives of a grammar, and a few sentences that take them all."""

from collections.abc import Iterator

from grammar_ls.analysis.sentences.language import exact_shortest
from grammar_ls.analysis.sentences.shortest import LONGEST_EXAMPLE, Contexts
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import Symbols
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tree import Choice, Except, Lookahead, Node, Sequence, walk

#: A sentence takes no further untried alternatives once it has so many tokens.
_LONG_ENOUGH = 30


def alternatives_of(snapshot: Snapshot, rule: int) -> Iterator[tuple[Definition, Sequence]]:
    """Those of the syntax rules that this one leads to, and of the groups in them that have several."""
    for number in snapshot.references.in_order(reach(snapshot.references.graph, [rule])):
        if number in snapshot.tokens.rules and not snapshot.has_ordered_choice:
            continue
        for definition in snapshot.document.rules[snapshot.references.names[number]]:
            body = definition.rule.body
            unseen: set[Node] = {
                inner for node in walk(body) if isinstance(node, Lookahead | Except) for inner in walk(node)
            }
            for node in walk(body):
                if isinstance(node, Choice) and node not in unseen and (node is body or len(node.alternatives) > 1):
                    yield from ((definition, option) for option in node.alternatives)


def covering_sentences(snapshot: Snapshot, rule: int) -> Iterator[Symbols]:
    """After Purdom (1972): each goes to an untried production by the shortest way, and takes others in passing."""
    shortest = snapshot.derived(exact_shortest)
    productions, contexts = shortest.productions, Contexts(shortest, (rule,), snapshot.grammar.rank)
    untried = {
        symbol: [index for index, rhs in enumerate(productions[symbol]) if shortest.length(rhs) <= LONGEST_EXAMPLE]
        for symbol in sorted(contexts.costs, key=snapshot.grammar.rank)
        if contexts.costs[symbol] <= LONGEST_EXAMPLE
    }
    for goal, indexes in untried.items():
        while indexes:
            steps = {use.parent: use for use in contexts.path(goal)}
            sentence: list[int] = []
            pending = [(rule, True)]
            while pending:
                symbol, is_on_the_way = pending.pop()
                if symbol < 0:
                    sentence.append(symbol)
                    continue
                own, step = untried.get(symbol, []), steps.get(symbol) if is_on_the_way else None
                takes_untried = own and (is_on_the_way or len(sentence) + len(pending) < _LONG_ENOUGH)
                index = step.alternative if step else own[0] if takes_untried else shortest.best[symbol]
                if index in own:
                    own.remove(index)
                items = enumerate(productions[symbol][index])
                pending += reversed([(item, step is not None and at == step.position) for at, item in items])
            yield tuple(sentence)
