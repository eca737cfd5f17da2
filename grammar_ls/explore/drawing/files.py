"""Each rule's diagram as a file of its own."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from grammar_ls.explore.drawing.railroads import Drawing
from grammar_ls.syntax.document import Document
from grammar_ls.work.pausing import pause_point

_STYLE = (
    "<style>svg{background:#fff}path{fill:none;stroke:#5b636d;stroke-width:1.5}"
    "rect{fill:#e5f5e0;stroke:#5b636d;stroke-width:1.2}.non-terminal rect{fill:#e3effc}"
    ".special rect{fill:#f1f3f5;stroke-dasharray:3 2}"
    "text{fill:#1f2328;font:14px monospace;text-anchor:middle}text.comment{font:italic 12px monospace}</style>"
)
_DEVICES_OF_WINDOWS = re.compile(r"(?i)con|prn|aux|nul|(?:com|lpt)\d")


class DiagramFile(NamedTuple):
    rule: str
    file: str
    svg: str


def diagram_files(document: Document, only: Collection[str] = ()) -> Iterator[DiagramFile]:
    """A rule's file has the same name whichever others are asked for."""
    taken: set[str] = set()
    for name in document.rules:
        pause_point()
        file = _file_name(name, taken)
        if not only or name in only:
            opening, rest = Drawing(document).svg(name, xmlns="http://www.w3.org/2000/svg").split("><", 1)
            yield DiagramFile(name, file, f"{opening}>{_STYLE}<{rest}\n")


def _file_name(name: str, taken: set[str]) -> str:
    """Safe in any folder and shell, and distinct even where file names ignore case."""
    plain = re.sub(r"[^\w-]+", "_", name).lstrip("-")[:60] or "rule"
    stem, number = plain, 1
    while stem.casefold() in taken or _DEVICES_OF_WINDOWS.fullmatch(stem):
        number += 1
        stem = f"{plain}-{number}"
    taken.add(stem.casefold())
    return f"{stem}.svg"
