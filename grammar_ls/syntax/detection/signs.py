"""A dialect with the parts that look at a whole text, which reading itself must not depend on."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Dialect
from grammar_ls.syntax.features.notation import Notation


class Sign(IntEnum):
    """How strongly a text points to a dialect. The strongest wins, and of equals the first in the catalogue."""

    NONE = 0
    HINT = 1
    MARKS = 2
    CERTAIN = 3


@dataclass(frozen=True, eq=False, repr=False)
class KnownDialect(Dialect):
    #: For a tool: whether a text shows its marks.
    recognise: Callable[[Survey], Sign] | None = None
    #: For a family of hand-written notations: whether a file with these features belongs. That fixes none of them.
    resembles: Callable[[Notation, Survey], Sign] | None = None

    @property
    def is_family(self) -> bool:
        return self.resembles is not None

    @property
    def is_recognised(self) -> bool:
        return self.recognise is not None
