"""The numbers of the rules. They run from 0 without a gap, and the first rule of the file has 0.

In the order of the file, one rule more would shift all the others, and nothing of the analysis could be kept. So the
server leaves a large grammar some spare numbers. A new rule then takes the next one, and the rule with the highest
number takes that of one that has gone. Nothing that is reported may depend on this: use `order` or `places`.
"""

from itertools import count
from typing import NamedTuple


class Numbering(NamedTuple):
    names: list[str]
    #: In the order of the file.
    numbers: dict[str, int]
    #: The rules in the order of the file, and each one's place in that order.
    order: list[int]
    places: list[int]
    #: How many numbers are set aside for rules. Helpers have those above.
    room: int
    #: The same object for as long as most numbers keep their meaning.
    lineage: object

    def suits(self, spare: int) -> bool:
        if spare:
            return len(self.names) <= self.room
        return len(self.names) == self.room and self.order == list(range(self.room))


def numbered(in_file: list[str], spare: int, earlier: Numbering | None) -> Numbering:
    if earlier:
        kept = _of(_keeping(earlier, in_file), in_file, earlier.room, earlier.lineage)
        if kept.suits(spare) and kept.names[:1] == in_file[:1]:
            return kept
    return _of(in_file, in_file, len(in_file) + spare * bool(in_file), object())


def _of(names: list[str], in_file: list[str], room: int, lineage: object) -> Numbering:
    order = list(map(dict(zip(names, count())).__getitem__, in_file))
    return Numbering(
        names,
        dict(zip(in_file, order, strict=True)),
        order,
        sorted(range(len(order)), key=order.__getitem__),
        room,
        lineage,
    )


def _keeping(earlier: Numbering, in_file: list[str]) -> list[str]:
    present, size = set(in_file), len(in_file)
    names = earlier.names[:size]
    homeless = [name for name in in_file if earlier.numbers.get(name, size) >= size]
    holes = [rule for rule in earlier.order if rule < size and names[rule] not in present]
    for hole, name in zip(holes, homeless, strict=False):
        names[hole] = name
    return names + homeless[len(holes) :]
