"""The nearest `grammar-ls.toml`, or `[tool.grammar-ls]` in a `pyproject.toml`."""

from pathlib import Path
from typing import Any

from grammar_ls.settings.model import Overrides, validate
from grammar_ls.text.decoding import decode

FILE_NAMES = ("grammar-ls.toml", "pyproject.toml")


def settings_for(folder: Path) -> tuple[Overrides, list[str]]:
    """The settings that apply in a folder, and a message for each thing wrong with them."""
    folder = folder.absolute()
    for directory in (folder, *folder.parents):
        for name in FILE_NAMES:
            path = directory / name
            try:
                table = _table(path)
            except (OSError, ValueError, RecursionError) as error:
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


def _table(path: Path) -> dict[str, Any] | None:
    if not path.is_file():
        return None
    text, _ = decode(path.read_bytes())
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
