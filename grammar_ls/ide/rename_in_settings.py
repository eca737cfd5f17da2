"""The part of a rename that follows from settings outside the grammar, which can name its rules."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.printing.directives import write_setting
from grammar_ls.settings.files import nearest_file, renamed_in
from grammar_ls.syntax.notations.catalogue import SUFFIXES
from grammar_ls.text.discovery import grammar_files
from grammar_ls.text.edits import Edit

_KEYS = ("start", "tokens")


class SettingsEdit(NamedTuple):
    path: Path
    text: str
    edits: list[Edit]


def follow_in_settings(
    snapshot: Snapshot, path: Path | None, old: str, new: str, read: Callable[[Path], str | None]
) -> SettingsEdit | list[Edit]:
    """An edit of the settings file. Where that would not do, edits of the grammar that override it in a comment."""
    base = snapshot.configuration.base
    keys = [key for key in _KEYS if old in getattr(base, key) and key not in snapshot.directives.overrides]
    if not keys:
        return []
    file = nearest_file(path.parent) if path else None
    text = read(file) if file else None
    if path and file and text is not None and not _is_named_elsewhere(old, path, file, read):
        edits = [renamed_in(file, text, key, old, new) for key in keys]
        if all(edits):
            return SettingsEdit(file, text, sorted(edit for own in edits for edit in own))
    draft = Draft(snapshot)
    for key in keys:
        write_setting(draft, key, [new if name == old else name for name in getattr(base, key)])
    return draft.edits


def _is_named_elsewhere(name: str, grammar: Path, file: Path, read: Callable[[Path], str | None]) -> bool:
    """Whether another grammar under the same settings file may still need the old name."""
    word = re.compile(rf"(?<![\w-]){re.escape(name)}(?![\w-])")
    others = map(Path, grammar_files(str(file.parent), (*SUFFIXES, grammar.suffix.lower()), []))
    return any(
        other != grammar and word.search(read(other) or "") and nearest_file(other.parent) == file for other in others
    )
