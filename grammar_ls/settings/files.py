"""The nearest `grammar-ls.toml`, or `[tool.grammar-ls]` in a `pyproject.toml`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from grammar_ls.settings.model import Overrides, validate
from grammar_ls.text.decoding import decode
from grammar_ls.text.edits import Edit, apply_edits

FILE_NAMES = ("grammar-ls.toml", "pyproject.toml")
_UNREADABLE = (OSError, ValueError, RecursionError)


def settings_for(folder: Path) -> tuple[Overrides, list[str]]:
    """The settings that apply in a folder, and a message for each thing wrong with them."""
    for path in _candidates(folder):
        try:
            table = _table(path)
        except _UNREADABLE as error:
            return {}, [f"{path}: the settings are ignored: {error}"]
        if table is not None:
            values, messages = validate(table)
            samples = {
                key: tuple(str(path.parent / name) for name in values[key])
                for key in ("accept", "reject")
                if key in values
            }
            return {**values, **samples}, [f"{path}: {message}" for message in messages]
    return {}, []


def nearest_file(folder: Path) -> Path | None:
    """The one that `settings_for` reads, if it can be read."""
    with suppress(*_UNREADABLE):
        return next((path for path in _candidates(folder) if _table(path) is not None), None)
    return None


def renamed_in(path: Path, text: str, key: str, old: str, new: str) -> list[Edit]:
    """Each place of the old name is tried. It is the setting's if changing it changes that setting."""

    def names(content: str) -> tuple[str, ...]:
        with suppress(*_UNREADABLE):
            return tuple(validate(_parsed(path, content) or {})[0].get(key, ()))
        return ()

    places = (Edit(*match.span(), new) for match in re.finditer(re.escape(old), text))
    return [edit for edit in places if names(apply_edits(text, [edit])).count(new) > names(text).count(new)]


def _candidates(folder: Path) -> Iterator[Path]:
    folder = folder.absolute()
    return (directory / name for directory in (folder, *folder.parents) for name in FILE_NAMES)


def _table(path: Path) -> dict[str, Any] | None:
    return _parsed(path, decode(path.read_bytes())[0]) if path.is_file() else None


def _parsed(path: Path, text: str) -> dict[str, Any] | None:
    is_shared = path.name == "pyproject.toml"
    if is_shared and "grammar-ls" not in text:
        return None
    import tomllib  # Most runs meet no settings file, and need not pay for the import.

    table = tomllib.loads(text)
    tool = table.get("tool")
    section = tool.get("grammar-ls") if isinstance(tool, dict) else None
    if section is not None and not isinstance(section, dict):
        raise ValueError("`tool.grammar-ls` must be a table")
    return section if is_shared or section is not None else table
