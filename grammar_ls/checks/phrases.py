"""Grammar symbols in messages. A helper's name is never shown, only what the user wrote."""

import re
from itertools import chain, groupby

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Origin, Symbols
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import listed, quoted

LONGEST_HEADLINE = 100
NO_EXAMPLE = "No example is shown: the search for one stopped at its limit."
_SHORTEST_QUOTATION = 12
#: Evidence is only cut where nobody would read it to its end: past so many words, or so many characters.
_MOST_WORDS, LONGEST_EVIDENCE = 40, 600
#: The words that stay at each end of a long run.
_CONTEXT = 4


def rule_name(snapshot: Snapshot, symbol: int) -> str:
    """The rule that a nonterminal is, or is a part of."""
    return snapshot.grammar.names[snapshot.grammar.owners[symbol]]


def head_of(snapshot: Snapshot, symbol: int) -> Span:
    return snapshot.document.rules[rule_name(snapshot, symbol)][0].head


def part_span(origin: Origin, position: int) -> Span:
    return origin.definition.span(origin.parts[position])


def written(snapshot: Snapshot, span: Span) -> str:
    return (
        quoted(snapshot.document.source(span), limit=LONGEST_EVIDENCE)
        if span.start < span.end
        else "the empty alternative"
    )


def token_list(snapshot: Snapshot, mask: int, limit: int = 5) -> str:
    terminals = snapshot.in_order(mask)
    labels = snapshot.labels(terminals[:-1] if terminals[-1:] == [END] else terminals)
    shown = [quoted(label, limit=30) for label in labels[: limit + 2]] + labels[limit + 2 :]
    return listed(["the end of the input"] * (terminals[-1:] == [END]) + shown, "or", limit)


def sentence(snapshot: Snapshot, terminals: Symbols) -> str:
    return quoted(" ".join(snapshot.labels(terminals)), limit=LONGEST_EVIDENCE)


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
    shown = " ".join(labels if len(labels) <= _MOST_WORDS else ["…", *labels[-_MOST_WORDS:]])
    place = f"after {quoted(shown, LONGEST_EVIDENCE)}" if prefix else "at the start of the input"
    return f"For example {place}, when {token_list(snapshot, 1 << ~token)} is next."


def two_readings(one: list[str], other: list[str]) -> list[str]:
    """A line for each, in words with `⟦ ⟧` round the inner parts."""
    texts = (" ".join(_abridged(words)).replace("⟦ ", "⟦").replace(" ⟧", "⟧") for words in (one, other))
    return [f"{word} {quoted(text, LONGEST_EVIDENCE)}" for word, text in zip(("either", "or    "), texts, strict=True)]


def _abridged(words: list[str]) -> list[str]:
    """Every bracket stays, with the words beside it."""
    if len(words) <= _MOST_WORDS:
        return words
    runs = (list(run) for _, run in groupby(words, key=("⟦", "⟧").__contains__))
    short = (
        run if len(run) <= 2 * _CONTEXT + 1 or {"⟦", "⟧"} & {*run} else [*run[:_CONTEXT], "…", *run[-_CONTEXT:]]
        for run in runs
    )
    return list(chain.from_iterable(short))
