"""The files beyond the one that a request is about."""

from pathlib import Path

from lsprotocol import types

from grammar_ls.analysis.snapshot import Configuration
from grammar_ls.grammar.imports import can_import, from_disk
from grammar_ls.ide.across_files import Place, definition_of, home_at, places_of
from grammar_ls.server.documents import ON_DISK, Version, path_of
from grammar_ls.server.session import Session


def places_at(
    session: Session, version: Version, position: types.Position, only_home: bool = False
) -> dict[Version, Place]:
    """Each file that holds the rule at the cursor, its own first. Empty if no other file has a part in it."""
    path = path_of(version.uri) if can_import(version.suffix) else None
    home = path and home_at(version.snapshot, path, version.offset(position))
    if not path or not home:
        return {}
    opened = session.open_files() | {path: version}

    def read(file: Path) -> str | None:
        return opened[file].text if file in opened else from_disk(file)

    places = list(filter(None, [definition_of(home, read)])) if only_home else places_of(home, path, read)

    def version_of(place: Place) -> Version:
        text = place.snapshot.document.text
        return opened.get(place.path) or Version(
            place.path.as_uri(), ON_DISK, text, version.suffix, Configuration(), version.unit
        )

    return {} if [place.path for place in places] == [path] else {version_of(place): place for place in places}
