"""Rename, in every file that holds the name: the grammar, those that import it, and the settings."""

from lsprotocol import types

from grammar_ls.analysis.snapshot import Configuration
from grammar_ls.ide import rename
from grammar_ls.ide.across_files import is_on_an_alias, rename_everywhere
from grammar_ls.ide.occurrences import occurrence_at
from grammar_ls.ide.rename_in_settings import SettingsEdit, follow_in_settings
from grammar_ls.rewrites.draft import Refused
from grammar_ls.server.documents import ON_DISK, Version, path_of
from grammar_ls.server.other_files import places_at
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session
from grammar_ls.text.edits import Edit


def register(session: Session) -> None:
    session.query(types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare)
    session.query(types.TEXT_DOCUMENT_RENAME, _rename)


def _prepare(_: Session, version: Version, parameters: types.PrepareRenameParams) -> object:
    try:
        span = rename.prepare(version.snapshot, version.offset(parameters.position))
    except Refused as refusal:
        raise Failure(f"Cannot rename: {refusal}") from None
    return types.PrepareRenamePlaceholder(version.range(span), version.text[span.start : span.end]) if span else None


def _rename(session: Session, version: Version, parameters: types.RenameParams) -> types.WorkspaceEdit:
    try:
        return session.edit_of_files(_edits(session, version, parameters.position, parameters.new_name))
    except Refused as refusal:
        raise Failure(f"Cannot rename: {refusal}") from None


def _edits(session: Session, version: Version, position: types.Position, name: str) -> dict[Version, list[Edit]]:
    snapshot, offset = version.snapshot, version.offset(position)
    if not is_on_an_alias(snapshot, offset) and (places := places_at(session, version, position)):
        edits = dict(zip(places, rename_everywhere(list(places.values()), name), strict=True))
    else:
        edits = {version: rename.rename(snapshot, offset, name)}
    subject = occurrence_at(snapshot, offset)
    if subject is None or not edits.get(version):
        return edits
    more = follow_in_settings(snapshot, path_of(version.uri), subject.name, rename.plain_name(name), session.reader())
    if not isinstance(more, SettingsEdit):
        return edits | {version: sorted([*more, *edits[version]])}
    on_disk = Version(more.path.as_uri(), ON_DISK, more.text, more.path.suffix, Configuration(), version.unit)
    return edits | {session.open_files().get(more.path, on_disk): more.edits}
