"""The files that a grammar takes rules and tokens from. They are read before it is, so that analysis reads no file."""

import os
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from grammar_ls.syntax import MAX_BYTES
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.features.dialect import Import
from grammar_ls.syntax.notations.catalogue import BY_OTHER_SUFFIX
from grammar_ls.text.decoding import decode
from grammar_ls.work.lazy_pattern import lazy_pattern

_MOST_FILES, _MOST_NEIGHBOURS = 100, 500
_HEAD = lazy_pattern(r"(?m)(?:^|;)[ \t]*(?:%extend |%override |fragment )?[ ?!]*(\w+)(?:\.\d+)?\s*:")


class Imported(NamedTuple):
    #: For each of the grammar's own imports, by `Import.file`, the file and those that it takes everything from.
    #: An import that is missing has none.
    files: tuple[tuple[str, Path, str], ...] = ()
    #: False for a text that is in no folder, whose imports are unknown.
    is_known: bool = False
    #: The words of the files beside it that import it. A rule that has one for its name may be in use there.
    wanted: frozenset[str] = frozenset()
    #: The names that they give a rule of their own.
    replaced: frozenset[str] = frozenset()


def can_import(suffix: str) -> bool:
    return suffix in BY_OTHER_SUFFIX and BY_OTHER_SUFFIX[suffix].imports is not None


@lru_cache(maxsize=32)
def imports_in(text: str, suffix: str) -> tuple[Import, ...]:
    find = BY_OTHER_SUFFIX[suffix].imports if suffix in BY_OTHER_SUFFIX else None
    return tuple(find(text)) if find else ()


def from_disk(path: Path) -> str | None:
    try:
        return decode(path.read_bytes())[0] if path.is_file() and path.stat().st_size <= MAX_BYTES else None
    except (OSError, ValueError):
        return None


def read_imports(path: Path, text: str, read: Callable[[Path], str | None] = from_disk) -> Imported:
    suffix = path.suffix.lower()
    files: list[tuple[str, Path, str]] = []
    for request in imports_in(text, suffix)[:_MOST_FILES]:
        pending = [Path(os.path.abspath(path.parent / request.file))]
        for other in pending:
            if (content := read(other)) is not None and len(files) < _MOST_FILES:
                files.append((request.file, other, content))
                whole = (one for one in imports_in(content, suffix) if one.names is None and request.names is None)
                pending += [new for one in whole if (new := other.parent / one.file) not in pending]
    if not can_import(suffix):
        return Imported(tuple(dict.fromkeys(files)))
    importers = _importers(path)
    wanted = frozenset().union(*(names for _, names in importers))
    replaced = frozenset().union(*(names & heads for heads, names in importers))
    return Imported(tuple(dict.fromkeys(files)), True, wanted, replaced)


def _importers(path: Path) -> list[tuple[frozenset[str], frozenset[str]]]:
    """The heads of each, with the names that it may take from this file."""
    try:
        with os.scandir(path.parent) as entries:
            others = [one for one in entries if one.name.endswith(path.suffix) and one.name != path.name]
        stamps = [(Path(one.path), one.stat().st_mtime_ns) for one in others[:_MOST_NEIGHBOURS]]
    except (OSError, ValueError):
        return []
    found = (_taken_by(other, stamp) for other, stamp in stamps)
    return [(heads, taken[path.name]) for heads, taken in found if path.name in taken]


@lru_cache(maxsize=_MOST_NEIGHBOURS)
def _taken_by(path: Path, _stamp: int) -> tuple[frozenset[str], dict[str, frozenset[str]]]:
    """The heads of its rules, and the names by each file that it imports."""
    text = from_disk(path) or ""
    found: dict[str, frozenset[str]] = {}
    for request in imports_in(text, path.suffix.lower()) if re.search(r"\bimport\b|tokenVocab", text) else ():
        names = re.findall(r"\w+", text) if request.names is None else [name for name, _, _ in request.names]
        found[request.file] = found.get(request.file, frozenset()).union(names)
    return frozenset(_HEAD.findall(text) if found else ()), found


@lru_cache(maxsize=16)
def document_of(text: str, suffix: str) -> Document:
    return Document(text, suffix)
