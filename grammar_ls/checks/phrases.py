"""Grammar symbols in messages. A helper's name is never shown, only what the user wrote."""

import re

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Origin, Symbols
from grammar_ls.text.differences import Change, changes
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

LONGEST_HEADLINE = 100
NO_EXAMPLE = "No example is shown: the search for one stopped at its limit."
_SHORTEST_QUOTATION = 12
#: Of the tokens of an example, and of those that stay beside a difference.
_LONGEST_SHOWN, _CONTEXT = 12, 3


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


def headline(*wordings: str) -> str:
    """The first that is short enough, or else the last."""
    return next((wording for wording in wordings if len(wording) <= LONGEST_HEADLINE), wordings[-1])


def with_short_headline(message: str) -> str:
    """The last resort, for very long names: the longest quotation on the first line loses its end."""
    first, *evidence = message.split("\n")
    while (excess := len(first) - LONGEST_HEADLINE) > 0:
        longest = max(re.findall("`[^`]*`", first), key=len, default="")
        if len(longest) <= _SHORTEST_QUOTATION:
            first = first[: LONGEST_HEADLINE - 1] + "…"
        else:
            first = first.replace(longest, longest[: max(len(longest) - excess, _SHORTEST_QUOTATION) - 2] + "…`", 1)
    return "\n".join([first, *evidence])


def arrival(snapshot: Snapshot, prefix: Symbols, token: int) -> str:
    """An input up to the token on which a parser cannot choose."""
    labels = snapshot.labels(prefix)
    shown = " ".join(labels if len(labels) <= _LONGEST_SHOWN else ["…", *labels[-_LONGEST_SHOWN:]])
    place = f"after {quoted(shown, 200)}" if prefix else "at the start of the input"
    return f"For example {place}, when {token_list(snapshot, 1 << ~token)} is next."


def _last_opening(words: list[str]) -> list[str]:
    """The innermost bracket that stays open, with the word after it."""
    opened: list[int] = []
    for index, word in enumerate(words):
        opened = [*opened, index] if word == "⟦" else opened[:-1] if word == "⟧" else opened
    return [*["…"] * (opened[-1] > 0), *words[opened[-1] : opened[-1] + 2]] if opened else []


def two_readings(one: list[str], other: list[str]) -> list[str]:
    """A line for each, in words with `⟦ ⟧` round the inner parts. What both share for long is left out."""
    kept: tuple[list[str], list[str]] = ([], [])
    position = 0
    for gone, come in [*changes(one, other), Change(range(len(one), len(one)), range(0))]:
        shared = one[position : gone.start]
        head, tail = shared[: _CONTEXT * bool(position)], shared[len(shared) - _CONTEXT * bool(gone or come) :]
        if gone or come:
            # A bracket that closes in the part shown must be seen to open.
            head += _last_opening(shared[len(head) : len(shared) - len(tail)])
        for words, own in zip(kept, (one[gone.start : gone.stop], other[come.start : come.stop]), strict=True):
            words += [*(shared if len(shared) <= _LONGEST_SHOWN // 2 + 2 else [*head, "…", *tail]), *own]
        position = gone.stop
    texts = (" ".join(words).replace("⟦ ", "⟦").replace(" ⟧", "⟧") for words in kept)
    return [f"{word} {quoted(text, 200)}" for word, text in zip(("either", "or    "), texts, strict=True)]
