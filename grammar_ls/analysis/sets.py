"""Nullable and terminating symbols, FIRST and FOLLOW. A set of terminals is a bit set."""

from collections.abc import Collection, Iterator

from grammar_ls.grammar.graphs import spread
from grammar_ls.grammar.model import END, Productions, Symbols, mask_of


def nullable_symbols(productions: Productions) -> list[bool]:
    return terminating_symbols([[rhs for rhs in rule if not rhs or min(rhs) >= 0] for rule in productions])


def terminating_symbols(productions: Productions) -> list[bool]:
    done = [False] * len(productions)
    # For each symbol, the productions that wait for it, as [symbols still awaited, left-hand side].
    waiting: list[list[list[int]]] = [[] for _ in productions]
    ready = []
    for symbol, alternatives in enumerate(productions):
        if any(not rhs or max(rhs) < 0 for rhs in alternatives):
            ready.append(symbol)
            continue
        for rhs in alternatives:
            counter = [0, symbol]
            for item in rhs:
                if item >= 0:
                    counter[0] += 1
                    waiting[item].append(counter)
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
    return all(symbol >= 0 and nullable[symbol] for symbol in rhs)


def first_of(rhs: Symbols, first: list[int], nullable: list[bool]) -> int:
    mask = 0
    for symbol in rhs:
        if symbol < 0:
            return mask | 1 << ~symbol
        mask |= first[symbol]
        if not nullable[symbol]:
            break
    return mask


def first_sets(productions: Productions, nullable: list[bool]) -> list[int]:
    graph = []
    direct = []
    for alternatives in productions:
        corners = {symbol for rhs in alternatives for symbol in left_corners(rhs, nullable)}
        graph.append([symbol for symbol in corners if symbol >= 0])
        direct.append(mask_of(symbol for symbol in corners if symbol < 0))
    return spread(graph, direct)


def follow_sets(
    productions: Productions,
    nullable: list[bool],
    first: list[int],
    starts: Collection[int],
    reachable: Collection[int],
) -> list[int]:
    """An unreachable rule adds nothing to the FOLLOW set of a reachable one: no sentence passes through it."""
    neighbours: list[set[int]] = [set() for _ in productions]
    inherits: list[set[int]] = [set() for _ in productions]
    follow = [0] * len(productions)
    for start in starts:
        neighbours[start].add(END)
    for symbol, alternatives in enumerate(productions):
        is_live = symbol in reachable
        for rhs in alternatives:
            # What can come next is `mask`, then the terminal `beyond`, or else whatever follows `symbol`.
            mask, beyond, at_end = 0, 0, True
            for item in reversed(rhs):
                if item < 0:
                    mask, beyond, at_end = 0, item, False
                    continue
                if is_live or item not in reachable:
                    follow[item] |= mask
                    if beyond:
                        neighbours[item].add(beyond)
                    elif at_end:
                        inherits[item].add(symbol)
                if nullable[item]:
                    mask |= first[item]
                else:
                    mask, beyond, at_end = first[item], 0, False
    return spread(
        inherits,
        [mask | mask_of(near) if near else mask for mask, near in zip(follow, neighbours, strict=True)],
    )


def uses_graph(productions: Productions) -> list[set[int]]:
    return [{symbol for rhs in alternatives for symbol in rhs if symbol >= 0} for alternatives in productions]
