"""Finds the grammar files in a folder that git would list: those it tracks, and those it does not ignore."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from grammar_ls.text.gitignore import Pattern, read_patterns, verdict
from grammar_ls.work.pausing import pause_point

_Ignores = list[tuple[Path, list[Pattern]]]
_GIT_SECONDS = 10


def grammar_files(folder: str, suffixes: tuple[str, ...], unreadable: list[OSError]) -> list[str]:
    """Each folder's own files come before its subfolders. Links to folders are not followed."""
    absolute = Path(os.path.abspath(folder))
    root = next((parent for parent in (absolute, *absolute.parents) if (parent / ".git").exists()), None)
    tracked = [os.path.join(folder, name) for name in _git(absolute, "ls-files", "-z")] if root else []
    above = _ignores_above(absolute, root) if root else []
    paths = {*(() if above is None else _not_ignored(folder, suffixes, above, unreadable)), *tracked}
    found = {os.path.normpath(path) for path in paths if path.lower().endswith(suffixes) and os.path.isfile(path)}
    return sorted(found, key=lambda path: (Path(path).parts[:-1], path))


def _not_ignored(folder: str, suffixes: tuple[str, ...], above: _Ignores, unreadable: list[OSError]) -> Iterator[str]:
    inherited = {folder: above}
    for directory, subfolders, files in os.walk(folder, onerror=unreadable.append):
        pause_point()
        absolute = Path(os.path.abspath(directory))
        ignores = inherited.pop(directory) + _ignores_in(absolute, absolute / ".gitignore")
        subfolders[:] = [
            name for name in subfolders if name != ".git" and not _is_ignored(absolute / name, True, ignores)
        ]
        inherited |= {os.path.join(directory, name): ignores for name in subfolders}
        wanted = (name for name in files if name.lower().endswith(suffixes))
        yield from (
            os.path.join(directory, name) for name in wanted if not _is_ignored(absolute / name, False, ignores)
        )


def _ignores_above(folder: Path, root: Path) -> _Ignores | None:
    """Weakest first: the user's, the repository's private ones, then each parent's. None if they ignore the folder."""
    usual = Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"), "git/ignore")
    personal = _git(root, "config", "-z", "--path", "core.excludesFile") or [str(usual)]
    ignores = _ignores_in(root, root / personal[0]) + _ignores_in(root, root / ".git/info/exclude")
    parent = root
    for name in folder.relative_to(root).parts:
        ignores += _ignores_in(parent, parent / ".gitignore")
        if _is_ignored(parent := parent / name, True, ignores):
            return None
    return ignores


def _git(folder: Path, *arguments: str) -> list[str]:
    """Nothing where git is missing or refuses. A repository's file monitor is a program, and must not run."""
    command = ["git", "-c", "core.fsmonitor=", "-C", str(folder), *arguments]
    try:
        output = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_GIT_SECONDS).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    return [os.fsdecode(name) for name in output.split(b"\0") if name]


def _ignores_in(folder: Path, file: Path) -> _Ignores:
    try:
        return [(folder, read_patterns(file.read_bytes().decode("utf-8-sig", "replace")))]
    except OSError:
        return []


def _is_ignored(path: Path, is_folder: bool, ignores: _Ignores) -> bool:
    verdicts = (verdict(patterns, list(path.parts[len(base.parts) :]), is_folder) for base, patterns in ignores[::-1])
    return next((found for found in verdicts if found is not None), False)
