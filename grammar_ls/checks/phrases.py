"""Grammar symbols in messages. A helper's name is never shown, only what the user wrote."""

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Origin, Symbols
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted


def rule_name(snapshot: Snapshot, symbol: int) -> str:
    """The rule that a nonterminal is, or is a part of."""
    return snapshot.grammar.names[snapshot.grammar.owners[symbol]]


def head_of(snapshot: Snapshot, symbol: int) -> Span:
    return snapshot.document.rules[rule_name(snapshot, symbol)][0].head


def part_span(origin: Origin, position: int) -> Span:
    return origin.definition.span(origin.parts[position])


def written(snapshot: Snapshot, span: Span) -> str:
    return quoted(snapshot.document.source(span), limit=48) if span.start < span.end else "the empty alternative"


def token_list(snapshot: Snapshot, mask: int, limit: int = 5) -> str:
    terminals = snapshot.in_order(mask)
    labels = snapshot.labels(terminals[:-1] if terminals[-1:] == [END] else terminals)
    shown = [quoted(label, limit=30) for label in labels[: limit + 2]] + labels[limit + 2 :]
    return listed(["the end of the input"] * (terminals[-1:] == [END]) + shown, "or", limit)


def sentence(snapshot: Snapshot, terminals: Symbols) -> str:
    return quoted(" ".join(snapshot.labels(terminals)), limit=200)
