"""Lets the analysis of one version of a file start from that of another.

Each stage is a pure function of its inputs. It may look at its own earlier result, from any version, to
skip the part of the work whose inputs are the same. With no earlier result, every part counts as changed.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import compress, count
from operator import is_not
from typing import Any, TypeVar

_Value = TypeVar("_Value")
#: Comparing slices is many times quicker than looking at their items.
_STRETCH = 256


class History:
    """The latest result of each stage. None of them may hold a snapshot, which would then never be freed."""

    def __init__(self) -> None:
        self._latest: dict[Hashable, Any] = {}

    def updated(self, stage: Hashable, compute: Callable[[Any], _Value]) -> _Value:
        """The function is given the stage's earlier result, or None."""
        value = self._latest[stage] = compute(self._latest.get(stage))
        return value

    def kept(self, stage: Hashable, inputs: object, compute: Callable[[], _Value]) -> _Value:
        """The earlier result if the inputs are equal. That test is quick where their parts are the same objects."""
        earlier = self._latest.get(stage)
        if earlier and earlier[0] != inputs:
            earlier = self._latest[stage] = None  # It may be large, and is freed before its successor is built.
        value: _Value = earlier[1] if earlier else compute()
        self._latest[stage] = (inputs, value)
        return value


def differing(old: Sequence[object], new: Sequence[object]) -> list[int]:
    """Where `new` does not hold the very object that `old` does. An equal stretch differs nowhere."""
    if old == new:
        return []
    found: list[int] = []
    for start in range(0, min(len(old), len(new)), _STRETCH):
        before, after = old[start : start + _STRETCH], new[start : start + _STRETCH]
        if before != after:
            found += compress(count(start), map(is_not, before, after))
    return [*found, *range(len(old), len(new))]


def resized(old: Sequence[_Value], size: int, filler: _Value) -> list[_Value]:
    rows = list(old) if len(old) <= size else list(old[:size])
    rows += [filler] * (size - len(rows))
    return rows


def put_if_new(rows: list[_Value], index: int, value: _Value) -> bool:
    """An equal row stays the same object, so that later stages see at once that it has not changed."""
    if rows[index] == value:
        return False
    rows[index] = value
    return True
