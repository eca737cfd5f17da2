"""The reasons for which a token is in a set, in words."""

from typing import NamedTuple

from grammar_ls.analysis.sets.reasons import Link, SetName, chain_for
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.parsing.branches import production_text, symbol_text
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

EMPTY = "ε"


class Reason(NamedTuple):
    span: Span
    #: The rule that the place lies in.
    rule: str
    text: str


def terminals_named(snapshot: Snapshot, label: str) -> list[int]:
    """By its label, or as it is written. `$` is the end of the input, unless it is a terminal."""
    labels = [terminal.label for terminal in snapshot.view.terminals]
    for wanted in (label, label[1:-1] if label[:1] in "\"'<" else None):
        if found := [~number for number, own in enumerate(labels) if own == wanted]:
            return found
    return [END] * (label == "$")


def reasons(snapshot: Snapshot, of: SetName, rule: int, label: str) -> list[Reason]:
    symbol = rule if of == "FIRST" else snapshot.view.stand_ins.get(rule, rule)
    terminals = terminals_named(snapshot, label)
    if label == EMPTY and not terminals and of == "FIRST" and snapshot.nullable[rule]:
        return _why_empty(snapshot, rule)
    chain = next(filter(None, (chain_for(snapshot, of, symbol, terminal) for terminal in terminals)), [])
    return [
        _reason(snapshot, link, quoted("$" if terminals == [END] else snapshot.labels(terminals)[0])) for link in chain
    ]


def _reason(snapshot: Snapshot, link: Link, token: str) -> Reason:
    own = quoted(symbol_text(snapshot, link.symbol))
    claim = f"{token} is in {link.of}({own})"
    if link.production is None:
        name = snapshot.grammar.names[link.symbol]
        return Reason(snapshot.document.rules[name][0].head, name, f"{claim}, since the input ends after the start")
    parent, index = link.production
    rhs, origin = snapshot.view.productions[parent][index], snapshot.grammar.origins[parent][index]
    inherits = link.source is not None and link.source[0] == "FOLLOW"
    passed = rhs[link.places.start + (link.of == "FOLLOW") : link.places.stop - (not inherits)]
    subject = quoted(symbol_text(snapshot, link.source[1])) if link.source else "it"
    how = (
        f"{own} can end {subject}" if inherits else f"{subject} can {'start' if link.of == 'FIRST' else 'follow'} {own}"
    )
    text = f"{claim}, since {how} in {quoted(production_text(snapshot, parent, rhs), 200)}"
    if passed:
        text += f", where {listed([quoted(symbol_text(snapshot, item)) for item in passed])} can be empty"
    place = origin.parts[link.places.start if inherits else link.places.stop - 1]
    return Reason(origin.definition.span(place), origin.definition.name, text)


def _why_empty(snapshot: Snapshot, rule: int) -> list[Reason]:
    shortest, symbols, found = snapshot.shortest, [rule], []
    for symbol in symbols:
        index = shortest.best[symbol]
        rhs, origin = (
            shortest.productions[symbol][index],
            snapshot.grammar.origins[symbol][min(index, len(snapshot.grammar.origins[symbol]) - 1)],
        )
        symbols += [item for item in dict.fromkeys(rhs) if item not in symbols]
        production = quoted(production_text(snapshot, symbol, rhs), 200)
        text = f"{quoted(symbol_text(snapshot, symbol))} can be empty, by {production}"
        found.append(Reason(origin.span, origin.definition.name, text))
    return found[::-1]
