"""Definitions, references, symbols and the call hierarchy."""

from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types

from grammar_ls.analysis.snapshot import Configuration
from grammar_ls.ide import outline
from grammar_ls.ide.occurrences import Occurrence, occurrence_at, occurrences_of, uses_in
from grammar_ls.server.documents import Version, path_of
from grammar_ls.server.other_files import places_at
from grammar_ls.server.session import Session
from grammar_ls.syntax import MAX_BYTES
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.notations.catalogue import SUFFIXES
from grammar_ls.text.decoding import decode
from grammar_ls.text.discovery import grammar_files
from grammar_ls.text.edits import Span
from grammar_ls.work.pausing import pause_point

_MOST_SYMBOLS = 2000


def register(session: Session) -> None:
    session.query(types.TEXT_DOCUMENT_DEFINITION, _definition)
    session.query(types.TEXT_DOCUMENT_REFERENCES, _references)
    session.query(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, _highlights)
    session.query(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, _document_symbols)
    session.query(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, _prepare_calls)
    session.query(types.CALL_HIERARCHY_INCOMING_CALLS, _incoming_calls)
    session.query(types.CALL_HIERARCHY_OUTGOING_CALLS, _outgoing_calls)
    session.query(types.TEXT_DOCUMENT_FOLDING_RANGE, _folding_ranges)
    session.query(types.TEXT_DOCUMENT_SELECTION_RANGE, _selection_ranges)
    session.handle(types.WORKSPACE_SYMBOL, _WorkspaceSymbols(session).search)


def _occurrences(version: Version, position: types.Position) -> list[Occurrence]:
    subject = occurrence_at(version.snapshot, version.offset(position))
    return occurrences_of(version.snapshot, subject) if subject else []


def _definitions(version: Version, position: types.Position) -> tuple[Definition, ...]:
    subject = occurrence_at(version.snapshot, version.offset(position))
    return version.snapshot.document.rules[subject.name] if subject and subject.is_rule else ()


def _definition(session: Session, version: Version, parameters: types.DefinitionParams) -> list[types.Location] | None:
    if own := [use for use in _occurrences(version, parameters.position) if use.is_definition]:
        return [version.location(use.span) for use in own]
    places = places_at(session, version, parameters.position, only_home=True).items()
    return [file.location(use.span) for file, place in places for use in place.occurrences if use.is_definition] or None


def _references(session: Session, version: Version, parameters: types.ReferenceParams) -> list[types.Location]:
    found = {file: place.occurrences for file, place in places_at(session, version, parameters.position).items()}
    return [
        file.location(use.span)
        for file, uses in (found or {version: _occurrences(version, parameters.position)}).items()
        for use in uses
        if parameters.context.include_declaration or not use.is_definition
    ]


def _highlights(
    _: Session, version: Version, parameters: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    kinds = types.DocumentHighlightKind
    found = _occurrences(version, parameters.position)
    return [
        types.DocumentHighlight(version.range(use.span), kinds.Write if use.is_definition else kinds.Read)
        for use in found
    ]


def _kind(version: Version, name: str) -> types.SymbolKind:
    is_token = version.snapshot.references.numbers[name] in version.snapshot.tokens.rules
    return types.SymbolKind.Constant if is_token else types.SymbolKind.Function


def _flat_symbols(version: Version) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(version.location(definition.extent), definition.name, _kind(version, definition.name))
        for definition in version.snapshot.document.definitions
    ]


def _document_symbols(session: Session, version: Version, _: types.DocumentSymbolParams) -> object:
    if not session.client.has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"):
        return _flat_symbols(version)
    return [
        types.DocumentSymbol(rule.name, _kind(version, rule.name), version.range(rule.extent), version.range(rule.head))
        for rule in version.snapshot.document.definitions
    ]


class _WorkspaceSymbols:
    def __init__(self, session: Session) -> None:
        self.session = session
        #: For each file on disk, its time and size when it was read, and its symbols.
        self.known: dict[Path, tuple[tuple[int, int], list[types.SymbolInformation]]] = {}

    async def search(self, parameters: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        opened, folders = list(self.session.documents.values()), list(self.session.folders)

        def work() -> list[types.SymbolInformation]:
            symbols = [symbol for version in opened for part in version.parts for symbol in _flat_symbols(part)]
            symbols += self.on_disk(folders, {path_of(version.uri) for version in opened})
            query = parameters.query.strip("<> ").lower()
            found = [symbol for symbol in symbols if outline.matches(query, symbol.name)]
            return sorted(found, key=lambda symbol: (query not in symbol.name.lower(), len(symbol.name)))[
                :_MOST_SYMBOLS
            ]

        return await self.session.compute(None, work)

    def on_disk(self, folders: list[Path], opened: set[Path | None]) -> Iterator[types.SymbolInformation]:
        paths = dict.fromkeys(Path(file) for folder in folders for file in grammar_files(str(folder), SUFFIXES, []))
        known = self.known = {path: entry for path, entry in self.known.items() if path in paths}
        for path in (path for path in paths if path not in opened):
            pause_point()
            try:
                status = path.stat()
                stamp = (status.st_mtime_ns, status.st_size)
                if path not in known or known[path][0] != stamp:
                    text = decode(path.read_bytes())[0] if status.st_size <= MAX_BYTES else ""
                    version = Version(
                        path.as_uri(), 0, text, path.suffix.lower(), Configuration(), self.session.client.unit
                    )
                    known[path] = (stamp, _flat_symbols(version))
            except OSError:
                continue
            yield from known[path][1]


def _item(version: Version, name: str) -> types.CallHierarchyItem:
    definition = version.snapshot.document.rules[name][0]
    return types.CallHierarchyItem(
        name,
        _kind(version, name),
        version.uri,
        version.range(definition.extent),
        version.range(definition.head),
    )


def _prepare_calls(_: Session, version: Version, parameters: types.CallHierarchyPrepareParams) -> object:
    return [_item(version, definition.name) for definition in _definitions(version, parameters.position)[:1]] or None


def _incoming_calls(_: Session, version: Version, parameters: types.CallHierarchyIncomingCallsParams) -> object:
    document = version.snapshot.document
    callers: dict[str, list[types.Range]] = {}
    for use in occurrences_of(version.snapshot, Occurrence(parameters.item.name, Span(0, 0), is_rule=True)):
        caller = document.definition_at(use.span.start)
        if caller and caller.extent.contains(use.span) and not use.is_definition:
            callers.setdefault(caller.name, []).append(version.range(use.span))
    return [types.CallHierarchyIncomingCall(_item(version, name), ranges) for name, ranges in callers.items()]


def _outgoing_calls(_: Session, version: Version, parameters: types.CallHierarchyOutgoingCallsParams) -> object:
    document = version.snapshot.document
    callees: dict[str, list[types.Range]] = {}
    for definition in document.rules.get(parameters.item.name, ()):
        for use in uses_in(document, definition):
            callees.setdefault(use.name, []).append(version.range(use.span))
    return [types.CallHierarchyOutgoingCall(_item(version, name), ranges) for name, ranges in callees.items()]


def _folding_ranges(_: Session, version: Version, parameters: types.FoldingRangeParams) -> list[types.FoldingRange]:
    return [
        types.FoldingRange(first, last, kind=types.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in outline.folds(version.snapshot.document)
    ]


def _selection_ranges(_: Session, version: Version, parameters: types.SelectionRangeParams) -> object:
    ranges = []
    for position in parameters.positions:
        selection = None
        # JSON nests one level for each, and clients limit that.
        for span in outline.selection_chain(version.snapshot.document, version.offset(position))[-40:]:
            selection = types.SelectionRange(version.range(span), selection)
        ranges.append(selection)
    return ranges
