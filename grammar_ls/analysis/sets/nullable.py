"""Nullable and terminating symbols, and what a sequence can start with, given which are nullable."""

from collections.abc import Iterator

from grammar_ls.grammar.model import Productions, Symbols


def nullable_symbols(productions: Productions) -> list[bool]:
    return terminating_symbols(list(map(without_terminals, productions)))


def without_terminals(alternatives: list[Symbols]) -> list[Symbols]:
    """Those that have none, and so might be empty."""
    return [rhs for rhs in alternatives if not rhs or min(rhs) >= 0]


def terminating_symbols(productions: Productions) -> list[bool]:
    done = [False] * len(productions)
    # For each symbol, the productions that wait for it, as [symbols still awaited, left-hand side].
    waiting: list[list[list[int]]] = [[] for _ in productions]
    ready = []
    for symbol, alternatives in enumerate(productions):
        if () in alternatives:
            ready.append(symbol)
            continue
        for rhs in alternatives:
            counter = [0, symbol]
            for item in rhs:
                if item >= 0:
                    counter[0] += 1
                    waiting[item].append(counter)
            if not counter[0]:
                ready.append(symbol)
    while ready:
        symbol = ready.pop()
        if done[symbol]:
            continue
        done[symbol] = True
        for counter in waiting[symbol]:
            counter[0] -= 1
            if not counter[0]:
                ready.append(counter[1])
    return done


def left_corners(rhs: Symbols, nullable: list[bool]) -> Iterator[int]:
    """The symbols that can come first."""
    for symbol in rhs:
        yield symbol
        if symbol < 0 or not nullable[symbol]:
            return


def is_nullable(rhs: Symbols, nullable: list[bool]) -> bool:
    return not rhs or (rhs[0] >= 0 and nullable[rhs[0]] and all(symbol >= 0 and nullable[symbol] for symbol in rhs))


def first_of(rhs: Symbols, first: list[int], nullable: list[bool]) -> int:
    mask = 0
    for symbol in rhs:
        if symbol < 0:
            return mask | 1 << ~symbol
        mask |= first[symbol]
        if not nullable[symbol]:
            break
    return mask


def uses_graph(productions: Productions) -> list[set[int]]:
    return [{symbol for rhs in alternatives for symbol in rhs if symbol >= 0} for alternatives in productions]
