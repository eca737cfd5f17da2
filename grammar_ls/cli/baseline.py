"""The findings that a project has agreed to live with for now. They are known without line numbers."""

import json
import os
from collections import Counter
from pathlib import Path

from grammar_ls.checks.model import Finding
from grammar_ls.cli.output import Trouble
from grammar_ls.cli.saving import FileChange, save
from grammar_ls.syntax.document import Document
from grammar_ls.work.lazy_property import lazy_property

_VERSION = 1
_FIELDS = ("path", "code", "rule", "text")
_LONGEST_TEXT = 200
#: The values of `_FIELDS`, and the tokens of a conflict.
Key = tuple[str, str, str, str, tuple[str, ...]]


class Baseline:
    """Paths count from the file's own folder, so it holds wherever the command is run."""

    def __init__(self, path: str, may_be_missing: bool) -> None:
        self.path = Path(path)
        self.counts: Counter[Key] = Counter()
        if may_be_missing and not self.path.exists():
            return
        try:
            content = json.loads(self.path.read_bytes())
            if content["version"] != _VERSION:
                raise Trouble(f"{path}: this baseline was written by a later grammar-ls")
            for entry in content["findings"]:
                file, code, rule, text = (str(entry[field]) for field in _FIELDS)
                self.counts[file, code, rule, text, tuple(map(str, entry.get("tokens", ())))] += int(entry["count"])
        except FileNotFoundError:
            raise Trouble(f"{path}: there is no such baseline; write it with --update-baseline") from None
        except OSError as error:
            raise Trouble(f"{path}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
            raise Trouble(f"{path}: this is not a baseline of grammar-ls") from None

    @lazy_property
    def _alike(self) -> dict[object, list[Key]]:
        """The entries that differ only in their tokens."""
        found: dict[object, list[Key]] = {}
        for key in self.counts:
            found.setdefault(key[:4], []).append(key)
        return found

    def name_of(self, path: str) -> str:
        try:
            return path if path == "-" else Path(os.path.relpath(path, self.path.parent)).as_posix()
        except ValueError:  # It is on another drive.
            return Path(path).absolute().as_posix()

    def key(self, path: str, document: Document, finding: Finding) -> Key:
        """Not the message, whose wording and evidence may change with a release or with another rule."""
        text = " ".join(document.source(finding.span).split())[:_LONGEST_TEXT]
        return self.name_of(path), finding.code, finding.rule or "", text, tuple(sorted(finding.tokens))

    def new_among(self, path: str, document: Document, findings: list[Finding]) -> list[Finding]:
        """A conflict is new if it has spread to another token."""
        left, new = self.counts.copy(), []
        for finding in findings:
            key = self.key(path, document, finding)
            wider = (
                known for known in self._alike.get(key[:4], ()) if left[known] > 0 and set(key[4]) <= set(known[4])
            )
            left[key := key if left[key] > 0 else next(wider, key)] -= 1
            new += [finding] * (left[key] < 0)
        return new

    def save(self, checked: set[str], found: Counter[Key]) -> None:
        """The entries of the files that were not checked stay, for as long as those exist."""
        kept = {
            key: n for key, n in self.counts.items() if key[0] not in checked and (self.path.parent / key[0]).exists()
        }
        entries = (
            {**dict(zip(_FIELDS, key[:4], strict=True)), **({"tokens": key[4]} if key[4] else {}), "count": n}
            for key, n in sorted((found + Counter(kept)).items())
        )
        lines = ",\n".join(f"  {json.dumps(entry)}" for entry in entries)
        save(FileChange(str(self.path), None, f'{{"version": {_VERSION}, "findings": [\n{lines}\n]}}\n'.encode()))
