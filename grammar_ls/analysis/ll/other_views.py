"""The same conflict, in a snapshot of the same text that shows more of it."""

from collections.abc import Callable
from dataclasses import replace

from grammar_ls.analysis.ll.conflicts import Clash, Clashes
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import sources
from grammar_ls.grammar.start import Start


def without_overlaps(snapshot: Snapshot, clash: Clash) -> tuple[Snapshot, Clash]:
    """With strings and classes spelled out where there is no lexer, and else with no two names for one token."""
    return _in_view(
        snapshot, clash, _without_aliases if snapshot.document.notation.has_lexer else Snapshot.by_characters
    )


def from_its_root(snapshot: Snapshot, clash: Clash) -> tuple[Snapshot, Clash]:
    """If the start does not lead to it, with the rules that nothing leads to as the starts."""
    return (snapshot, clash) if clash.symbol in snapshot.prediction.reachable else _in_view(snapshot, clash, _rooted)


def _in_view(snapshot: Snapshot, clash: Clash, make: Callable[[Snapshot], Snapshot | None]) -> tuple[Snapshot, Clash]:
    view = snapshot.derived(make)
    if view is None or view is snapshot:
        return snapshot, clash
    choices = view.derived_for(_choices_by_place, snapshot.grammar.owners[clash.symbol])
    symbol = choices.get(_place(snapshot, clash.symbol))
    same = None if symbol is None else view.derived(Clashes).at(symbol)
    return (view, same) if same else (snapshot, clash)


def _place(snapshot: Snapshot, choice: int) -> tuple[object, ...]:
    return tuple((source.definition, source.node) for source in snapshot.grammar.sources[choice])


def _choices_by_place(snapshot: Snapshot, rule: int) -> dict[tuple[object, ...], int]:
    choices = filter(snapshot.prediction.conflicts.__contains__, (rule, *snapshot.grammar.helpers_of[rule]))
    return {_place(snapshot, choice): choice for choice in reversed(list(choices))}


def _without_aliases(snapshot: Snapshot) -> Snapshot | None:
    """`class_name ::= identifier` was taken for a token of its own. Here it is syntax."""
    tokens, productions = snapshot.tokens, snapshot.grammar.productions
    if not snapshot.prediction.twins:
        return None

    def is_alias(rule: int) -> bool:
        return rule not in tokens.characters and all(
            len(rhs) == 1 and rhs[0] in tokens.rules for rhs in productions[rule]
        )

    if not (aliases := frozenset(filter(is_alias, tokens.inferred))):
        return None
    view = snapshot.numbered_alike()
    view.tokens = replace(tokens, rules=tokens.rules - aliases, inferred=tokens.inferred - aliases)
    return view


def _rooted(snapshot: Snapshot) -> Snapshot | None:
    references = snapshot.references
    lost = set(range(len(references.names))) - snapshot.reachable - snapshot.tokens.rules
    if not (roots := sources(references.graph, lost, snapshot.grammar.rank)):
        return None
    view = snapshot.numbered_alike()
    view.tokens, view.alphabet = snapshot.tokens, snapshot.alphabet
    view.start = Start(tuple(roots), "nothing leads to it")
    return view
