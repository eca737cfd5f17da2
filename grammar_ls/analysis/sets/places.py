"""Where a symbol stands in the productions of a parent. A search of the parent for each child would be quadratic."""

from grammar_ls.grammar.model import Productions


class Places:
    def __init__(self, productions: Productions) -> None:
        self._productions = productions
        self._known: dict[int, dict[int, list[tuple[int, int]]]] = {}

    def of(self, child: int, parent: int) -> list[tuple[int, int]]:
        """The number of each production, and the position in it."""
        if parent not in self._known:
            found: dict[int, list[tuple[int, int]]] = {}
            for index, rhs in enumerate(self._productions[parent]):
                for position, item in enumerate(rhs):
                    if item >= 0:
                        found.setdefault(item, []).append((index, position))
            self._known[parent] = found
        return self._known[parent].get(child, [])
