"""Searches are limited in steps rather than seconds, so that a file always gives the same answer."""

from grammar_ls.work.pausing import pause_point

#: Copying or keeping this many symbols costs about as much as making one object.
_SYMBOLS_IN_A_STEP = 8


class OutOfBudget(Exception):
    pass


class Budget:
    """A step is one small object made or looked at. Whatever grows with the search must be paid for by its size."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfBudget
        pause_point()

    def build(self, symbols: int) -> None:
        """Pays for one object that holds so many symbols."""
        self.spend(steps_for(symbols))


def steps_for(symbols: int) -> int:
    return 1 + symbols // _SYMBOLS_IN_A_STEP


def share(steps: int, takers: int, least: int, most: int) -> int:
    """What each of many searches may take, so that dense findings stay cheap."""
    return min(max(steps // max(takers, 1), least), most)
