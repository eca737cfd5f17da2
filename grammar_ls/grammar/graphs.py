"""Directed graphs over the numbers 0 to n - 1. Nothing here recurses: chains of thousands of rules exist."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain
from typing import Any

Graph = Sequence[Collection[int]]


def components(graph: Graph, within: Collection[int] | None = None) -> list[list[int]]:
    """Tarjan's strongly connected components, each after all those that it leads to."""
    finished = len(graph) + 1
    low = [0 if within is None else finished] * len(graph)
    for node in within or ():
        low[node] = 0
    found: list[list[int]] = []
    stack: list[int] = []
    for root in range(len(graph)) if within is None else within:
        if low[root]:
            continue
        if not (successors := graph[root]):
            found.append([root])
            low[root] = finished
            continue
        stack.append(root)
        low[root] = len(stack)
        path = [(root, len(stack), iter(successors))]
        while path:
            node, height, remaining = path[-1]
            for successor in remaining:
                if not low[successor]:
                    stack.append(successor)
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(graph[successor])))
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
            else:
                path.pop()
                if low[node] == height:
                    found.append(stack[height - 1 :])
                    del stack[height - 1 :]
                    for member in found[-1]:
                        low[member] = finished
                elif low[node] < low[path[-1][0]]:
                    low[path[-1][0]] = low[node]
    return found


def cyclic_components(graph: Graph, within: Collection[int] | None = None) -> list[list[int]]:
    return [members for members in components(graph, within) if len(members) > 1 or members[0] in graph[members[0]]]


def reach(graph: Graph, roots: Iterable[int]) -> set[int]:
    seen, fresh = set(), set(roots)
    while fresh:
        seen |= fresh
        fresh = set(chain.from_iterable(map(graph.__getitem__, fresh))) - seen
    return seen


def spread(graph: Graph, bits: list[int], within: Collection[int] | None = None) -> list[int]:
    """For each node, the union of the bits of all that it reaches. Changes and returns `bits`.

    With `within`, the other nodes already hold their results.
    """
    for members in components(graph, within):
        union = 0
        for member in members:
            union |= bits[member]
            for successor in graph[member]:
                union |= bits[successor]
        for member in members:
            bits[member] = union
    return bits


def sources(graph: Graph, within: Collection[int], rank: Callable[[int], Any]) -> list[int]:
    """Among the given nodes, the first of each component that no other leads to, in order."""
    if not within:
        return []
    groups = components(graph, within)
    leader = {member: first for members in groups for first in [min(members, key=rank)] for member in members}
    entered = {leader[to] for node in within for to in graph[node] if leader.get(to, leader[node]) != leader[node]}
    return sorted(set(leader.values()) - entered, key=rank)


def shortest_path(graph: Graph, start: int, goal: int, within: Collection[int] | None = None) -> list[int] | None:
    """The nodes from `start` to `goal`, over at least one edge."""
    came_from: dict[int, int] = {}
    queue = deque([start])
    while queue and goal not in came_from:
        node = queue.popleft()
        for successor in graph[node]:
            if successor not in came_from and (within is None or successor in within):
                came_from[successor] = node
                queue.append(successor)
    if goal not in came_from:
        return None
    path = [goal, came_from[goal]]
    while path[-1] != start:
        path.append(came_from[path[-1]])
    return path[::-1]
