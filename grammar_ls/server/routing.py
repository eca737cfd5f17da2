"""Sends a request to the right grammars of a file that has several."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from grammar_ls.server.documents import Version

#: Each grammar gives its share of the list.
_SHARED = (
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL,
    types.TEXT_DOCUMENT_FOLDING_RANGE,
    types.TEXT_DOCUMENT_FORMATTING,
    types.TEXT_DOCUMENT_INLAY_HINT,
    types.TEXT_DOCUMENT_RANGE_FORMATTING,
)


def routed(method: str, file: Version, parameters: Any, answer: Callable[[Version], Any]) -> object:
    """Any other request with no position gets the file, and sees to its parts itself."""
    if method in _SHARED:
        return [item for part in file.parts for item in answer(part)]
    position = _position_in(parameters)
    return answer(file.part_at(position.line) if position else file)


def _position_in(parameters: Any) -> types.Position | None:
    if item := getattr(parameters, "item", None):
        position: types.Position = item.selection_range.start
        return position
    return getattr(parameters, "position", None) or next(iter(getattr(parameters, "positions", ())), None)
