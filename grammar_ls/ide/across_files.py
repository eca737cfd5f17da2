"""A rule that one file defines and others import."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.grammar.imports import imports_in, read_imports
from grammar_ls.grammar.outside import Home
from grammar_ls.ide.occurrences import Occurrence, occurrence_at, occurrences_of
from grammar_ls.ide.rename import check_is_free, plain_name, rename
from grammar_ls.rewrites.draft import Refused
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.pausing import pause_point

#: The text of a file: as it is in the editor, or else on disk.
Read = Callable[[Path], str | None]


class Place(NamedTuple):
    path: Path
    snapshot: Snapshot
    occurrences: list[Occurrence]


def home_at(snapshot: Snapshot, path: Path, offset: int) -> Home | None:
    """Where the rule at the cursor is defined."""
    for request in imports_in(snapshot.document.text, snapshot.document.suffix):
        for _, span, local in request.names or ():
            if span.touches(Span(offset, offset)):
                return snapshot.outside.homes.get(local)
    subject = occurrence_at(snapshot, offset)
    if subject is None:
        return None
    is_own = any(found.is_definition for found in occurrences_of(snapshot, subject))
    return Home(path, subject.name) if is_own else snapshot.outside.homes.get(subject.name)


def is_on_an_alias(snapshot: Snapshot, offset: int) -> bool:
    """Whether the name at the cursor is this file's own for what another file defines."""
    subject = occurrence_at(snapshot, offset)
    home = snapshot.outside.homes.get(subject.name) if subject and not subject.is_rule else None
    return subject is not None and home is not None and home.name != subject.name


def definition_of(home: Home, read: Read) -> Place | None:
    snapshot = _opened(home.path, read)
    if snapshot is None:
        return None
    found = occurrences_of(snapshot, Occurrence(home.name, Span(0, 0), is_rule=home.name in snapshot.document.rules))
    return Place(home.path, snapshot, found) if any(one.is_definition for one in found) else None


def places_of(home: Home, asking: Path, read: Read) -> list[Place]:
    """The file that defines it, and then those beside it or beside the asking one that see it."""
    first = definition_of(home, read)
    return [first, *_other_places(first, home, asking, read)] if first else []


def _other_places(first: Place, home: Home, asking: Path, read: Read) -> Iterator[Place]:
    # An imported grammar may use a rule that only its importer defines.
    imported = {
        path for _, path, _ in first.snapshot.configuration.imports.files if home.name in first.snapshot.outside.uses
    }
    for path in sorted({asking, *imported, *_beside(home.path), *_beside(asking)} - {home.path}):
        pause_point()
        snapshot = _opened(path, read)
        if snapshot is None or home.name in snapshot.document.rules:
            continue
        found = []
        if snapshot.outside.homes.get(home.name) == home or path in imported:
            found = occurrences_of(snapshot, Occurrence(home.name, Span(0, 0), is_rule=False))
        for request in imports_in(snapshot.document.text, snapshot.document.suffix):
            spans = (span for _, span, local in request.names or () if snapshot.outside.homes.get(local) == home)
            known = {occurrence.span for occurrence in found}
            found += [Occurrence(home.name, span, is_rule=False) for span in spans if span not in known]
        if found:
            yield Place(path, snapshot, sorted(found, key=lambda occurrence: occurrence.span))


def rename_everywhere(places: list[Place], new_name: str) -> list[list[Edit]]:
    """The edits for each place."""
    first, *others = places
    head = next(occurrence for occurrence in first.occurrences if occurrence.is_definition)
    own = rename(first.snapshot, head.span.start, new_name)
    name = plain_name(new_name)
    for place in others if own else ():
        try:
            check_is_free(place.snapshot, name)
        except Refused as refusal:
            raise Refused(f"in {quoted(place.path.name)}, {refusal}") from None
    return [own, *([Edit(*one.span, name) for one in place.occurrences if own] for place in others)]


def _beside(path: Path) -> list[Path]:
    with suppress(OSError):
        return [path.parent / name for name in os.listdir(path.parent) if Path(name).suffix == path.suffix]
    return []


def _opened(path: Path, read: Read) -> Snapshot | None:
    text = read(path)
    return (
        None
        if text is None
        else Snapshot(text, path.suffix.lower(), Configuration(imports=read_imports(path, text, read)))
    )
