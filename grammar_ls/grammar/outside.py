"""What a grammar's imports give it, and need of it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammar_ls.grammar.imports import Imported, document_of, imports_in
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.features.dialect import Import
from grammar_ls.syntax.features.mentions import DECLARING
from grammar_ls.text.edits import Span


class Home(NamedTuple):
    path: Path
    #: What the rule is called there.
    name: str


@dataclass
class Outside:
    homes: dict[str, Home] = field(default_factory=dict)
    #: The names that the imported rules use, which this grammar may define for them.
    uses: set[str] = field(default_factory=set)
    #: The names that the files which import this one may use.
    wanted: frozenset[str] = frozenset()
    missing: list[Import] = field(default_factory=list)
    #: Each name that is asked of a file which does not have it.
    lacking: list[tuple[str, Span, Import]] = field(default_factory=list)
    #: Whether any name at all might come from a file that was not read.
    is_open: bool = False

    def defines(self, name: str) -> bool:
        return self.is_open or name in self.homes


def outside_of(document: Document, imported: Imported) -> Outside:
    outside = Outside(wanted=imported.wanted)
    for request in imports_in(document.text, document.suffix):
        files = [
            (path, document_of(text, document.suffix)) for file, path, text in imported.files if file == request.file
        ]
        if not files:
            outside.is_open |= request.names is None
            outside.missing += [request] * (imported.is_known and not request.may_be_elsewhere)
        for path, other in files:
            defined = other.rules.keys() | other.mentioned(*DECLARING)
            if request.names is None:
                outside.homes = {name: Home(path, name) for name in sorted(defined)} | outside.homes
                outside.uses.update(use.name for tree in other.trees for use in tree.references)
            for name, span, local in request.names or ():
                if name in defined:
                    outside.homes[local] = Home(path, name)
                else:
                    outside.lacking.append((name, span, request))
    return outside
