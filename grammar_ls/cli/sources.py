"""Reads a grammar named on the command line."""

import argparse
import os
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.cli.output import Trouble, complain
from grammar_ls.grammar.imports import read_imports
from grammar_ls.settings.files import settings_for
from grammar_ls.settings.model import KEYS, Settings
from grammar_ls.syntax import MAX_BYTES
from grammar_ls.text.decoding import Encoding, decode
from grammar_ls.text.wording import quoted

STDIN = "-"
# Enough to see that a file is over the limit in any encoding.
_MOST_READ = 4 * MAX_BYTES + 16


@dataclass(frozen=True)
class GrammarFile:
    path: str
    data: bytes
    encoding: Encoding
    snapshot: Snapshot

    def encoded(self, text: str) -> bytes:
        try:
            return self.encoding.encode(text)
        except UnicodeEncodeError as error:
            character = quoted(error.object[error.start])
            raise Trouble(f"{self.path}: {character} cannot be written in {self.encoding.codec}") from None

    def require_grammar(self) -> Snapshot:
        if refusal := self.snapshot.document.refusal:
            raise Trouble(f"{self.path}: {refusal.code}: {refusal.message}")
        if self.snapshot.document.prose is not None and not self.snapshot.document.rules:
            raise Trouble(f"{self.path}: has no fence that is marked as a grammar and holds a rule")
        return self.snapshot


def configuration_for(path: str, options: argparse.Namespace) -> Configuration:
    flags = {key: value for key in KEYS if (value := getattr(options, key, None)) is not None}
    flags = {
        key: dict(value) if key == "severity" else tuple(value) if isinstance(value, list) else value
        for key, value in flags.items()
    }
    return Configuration(_folder_settings(Path(os.path.abspath(path)).parent), flags)


@cache
def _folder_settings(folder: Path) -> Settings:
    overrides, messages = settings_for(folder)
    for message in messages:
        _complain_once(message)
    return Settings().overridden(overrides)


_complain_once = cache(complain)


def _read(path: str) -> bytes:
    try:
        if path == STDIN:
            return sys.stdin.buffer.read(_MOST_READ)
        with open(path, "rb") as file:
            return file.read(_MOST_READ)
    except OSError as error:
        raise Trouble(f"{path}: cannot be read: {error.strerror}") from None


def read_sample(path: str) -> str:
    """With its line ends as they are."""
    return decode(_read(path))[0]


def load(path: str, configuration: Configuration) -> GrammarFile:
    data = _read(path)
    text, encoding = decode(data)
    configuration = replace(configuration, imports=read_imports(Path(path), text))
    snapshot = Snapshot(text, Path(path).suffix.lower(), configuration)
    for message in snapshot.outside_problems():
        complain(f"{path}: {message}")
    return GrammarFile(path, data, encoding, snapshot)


def load_whole_grammar(path: str, options: argparse.Namespace) -> Snapshot:
    """For an answer that would be wrong if a rule were not read."""
    snapshot = load_grammar(path, options)
    if damaged := next((one.name for one in snapshot.document.definitions if one.rule.damaged), None):
        raise Trouble(f"{path}: the rule `{damaged}` has a syntax error, so its sentences are unknown")
    return snapshot


def load_grammar(path: str, options: argparse.Namespace) -> Snapshot:
    return load(path, configuration_for(path, options)).require_grammar()
