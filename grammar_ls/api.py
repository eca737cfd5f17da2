"""The public Python interface. The package's top level exports all of it."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, overload

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.checks.parts import find_in_file, repair_file
from grammar_ls.checks.records import finding_record
from grammar_ls.grammar.imports import Imported, read_imports
from grammar_ls.parsing.trying import CannotTry, compiled_for, rule_to_try, within_limits
from grammar_ls.rewrites.draft import Refused
from grammar_ls.runtime.language import ParseError
from grammar_ls.runtime.trees import Node, Token, Visitor
from grammar_ls.settings.files import settings_for
from grammar_ls.settings.model import FIX_LEVELS, Settings, validate
from grammar_ls.text.decoding import decode
from grammar_ls.work.depth import room_for_deep_rules

__all__ = ["Finding", "Grammar", "GrammarError", "Node", "ParseError", "Token", "Visitor", "load", "loads"]


class GrammarError(ValueError):
    """The job cannot be done with this grammar or these settings. The message says why."""


@dataclass(frozen=True)
class Finding:
    """Its attributes are the fields of `check --output-format json`."""

    path: str
    code: str
    severity: str
    message: str
    help: str | None
    rule: str | None
    range: dict[str, dict[str, int]]
    related: list[dict[str, Any]]
    tokens: list[str]
    example: list[str] | None
    verdict: str | None
    trees: list[Any] | None = None


class Grammar:
    """Made by `load` and `loads`. It never changes, and writes nothing."""

    def __init__(self, snapshot: Snapshot, path: str) -> None:
        self._snapshot = snapshot
        self._path = path

    @room_for_deep_rules()
    def check(self, deep: bool = False) -> list[Finding]:
        found = find_in_file(self._snapshot, deep)
        return [Finding(**finding_record(self._path, self._snapshot.document.lines, finding)) for finding in found]

    @room_for_deep_rules()
    def fix(self, level: Literal["tidy", "mechanical", "local", "restructuring"] = "local") -> str:
        """The new text."""
        from grammar_ls.checks.fixing import fix_all

        if level not in FIX_LEVELS:
            raise GrammarError(f"the level must be one of {', '.join(FIX_LEVELS)}")
        return repair_file(self._readable(), lambda part: fix_all(part, level=level)).snapshot.document.text

    @room_for_deep_rules()
    def convert(self, to: str) -> str:
        """In another notation, or for `python` as a parser. What that cannot say is noted in its comments."""
        from grammar_ls.export.conversion import TARGETS, convert

        if to not in TARGETS:
            raise GrammarError(f"the target must be one of {', '.join(TARGETS)}")
        try:
            return convert(
                self._readable().afresh(), to, "Converted" if self._path == "-" else Path(self._path).stem
            ).text
        except Refused as reason:
            raise GrammarError(str(reason)) from None

    @overload
    def parse(self, text: str, compact: Literal[False] = False, rule: str | None = None) -> Node: ...
    @overload
    def parse(self, text: str, compact: bool, rule: str | None = None) -> Node | Token: ...
    @room_for_deep_rules()
    def parse(self, text: str, compact: bool = False, rule: str | None = None) -> Node | Token:
        """Raises `ParseError` for a text that is rejected, or past a limit."""
        snapshot = self._readable()
        try:
            with within_limits(""):
                language = compiled_for(snapshot, rule_to_try(snapshot, rule)).language()
        except CannotTry as reason:
            raise GrammarError(str(reason)) from None
        try:
            with within_limits(text) as spend:
                return language.parse(text, compact, spend)
        except CannotTry as reason:
            raise ParseError(text, 0, str(reason), []) from None

    def _readable(self) -> Snapshot:
        if refusal := self._snapshot.document.refusal:
            raise GrammarError(refusal.message)
        return self._snapshot


@room_for_deep_rules()
def load(path: str | os.PathLike[str], **settings: Any) -> Grammar:
    """With the settings of its folder, which the keywords override."""
    file = Path(os.path.abspath(path))
    text = decode(file.read_bytes())[0]
    base = Settings().overridden(settings_for(file.parent)[0])
    configuration = replace(_configuration(settings, read_imports(file, text)), base=base)
    return Grammar(Snapshot(text, file.suffix.lower(), configuration), os.fspath(path))


@room_for_deep_rules()
def loads(text: str, suffix: str = ".ebnf", **settings: Any) -> Grammar:
    """The suffix is the one that its file would have."""
    return Grammar(Snapshot(text, "." + suffix.lower().lstrip("."), _configuration(settings, Imported())), "-")


def _configuration(settings: dict[str, Any], imports: Imported) -> Configuration:
    flags, problems = validate({key: list(one) if isinstance(one, tuple) else one for key, one in settings.items()})
    if problems:
        raise GrammarError(problems[0].replace(" is ignored:", " is wrong:", 1))
    return Configuration(flags=flags, imports=imports)
