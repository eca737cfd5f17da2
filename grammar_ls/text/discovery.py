"""Finds the grammar files in a folder, leaving out what git ignores."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from pathspec import GitIgnoreSpec

_Ignores = list[tuple[Path, GitIgnoreSpec]]


def grammar_files(folder: str, suffixes: tuple[str, ...], unreadable: list[OSError]) -> Iterator[str]:
    """Links to folders are not followed."""
    inherited = {folder: _ignores_above(Path(os.path.abspath(folder)))}
    for directory, subfolders, files in os.walk(folder, onerror=unreadable.append):
        absolute = Path(os.path.abspath(directory))
        ignores = inherited.pop(directory) + _ignores_in(absolute)
        subfolders[:] = sorted(
            name for name in subfolders if name != ".git" and not _is_ignored(absolute / name, "/", ignores)
        )
        inherited |= {os.path.join(directory, name): ignores for name in subfolders}
        for name in sorted(files):
            path = absolute / name
            if name.lower().endswith(suffixes) and path.is_file() and not _is_ignored(path, "", ignores):
                yield os.path.normpath(os.path.join(directory, name))


def _ignores_above(folder: Path) -> _Ignores:
    """From the root of the repository, if there is one, down to the folder's parent."""
    chain = [folder, *folder.parents]
    depth = next((index for index, parent in enumerate(chain) if (parent / ".git").exists()), None)
    if depth is None:
        return []
    private = _ignores_in(chain[depth], ".git/info/exclude")
    return private + [ignore for parent in chain[depth:0:-1] for ignore in _ignores_in(parent)]


def _ignores_in(folder: Path, name: str = ".gitignore") -> _Ignores:
    try:
        lines = (folder / name).read_text("utf-8-sig", errors="replace").splitlines()
    except OSError:
        return []
    return [(folder, GitIgnoreSpec.from_lines(filter(_is_valid, lines)))]


def _is_valid(line: str) -> bool:
    """Git passes over a malformed pattern."""
    try:
        GitIgnoreSpec.from_lines([line])
    except (ValueError, re.error):
        return False
    return True


def _is_ignored(path: Path, slash: str, ignores: _Ignores) -> bool:
    for folder, spec in reversed(ignores):
        verdict = spec.check_file(path.relative_to(folder).as_posix() + slash).include
        if verdict is not None:
            return verdict
    return False
