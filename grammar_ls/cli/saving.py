"""Writes a changed grammar back, or as a diff."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grammar_ls.cli.output import Trouble
from grammar_ls.cli.sources import GrammarFile
from grammar_ls.text.differences import unified_diff


class FileChange(NamedTuple):
    path: str
    #: None if it does not matter what the file holds, or whether it exists.
    old: bytes | None
    new: bytes


def save(change: FileChange) -> None:
    """Replace the file in one step, so that a failure leaves it whole. A symbolic link stays a link."""
    import tempfile  # Only the commands that write need it.

    path, old, data = change
    target = Path(os.path.realpath(path))
    temporary = None
    try:
        status = target.stat() if old is not None or target.exists() else None
        if status and not stat.S_ISREG(status.st_mode):
            raise Trouble(f"{path}: is not a regular file, so it was not written")
        if status and not os.access(target, os.W_OK):
            raise Trouble(f"{path}: is read-only, so it was not written")
        # Another name of the same file may have had its turn already.
        if old is not None and target.read_bytes() not in (old, data):
            raise Trouble(f"{path}: changed in the meantime, so it was not written")
        handle, temporary = tempfile.mkstemp(prefix=".grammar-ls-", dir=target.parent)
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            if old is not None:
                os.fsync(file.fileno())
        if status and status.st_nlink > 1 and old is not None:
            _overwrite(target, data, temporary, path)
            return
        if status:
            _copy_owner(status, temporary)
        os.chmod(temporary, stat.S_IMODE(status.st_mode) if status else _usual_mode())
        os.replace(temporary, target)
        temporary = None
    except OSError as error:
        raise Trouble(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        if temporary:
            Path(temporary).unlink(missing_ok=True)


def save_output(path: str, data: bytes, grammar: str) -> None:
    """For what is made from a grammar, and must not take its place."""
    with suppress(OSError):
        if os.path.samefile(path, grammar):
            raise Trouble(f"{path}: is the grammar itself, so it was not written")
    if os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
        # A pipe or a device cannot be replaced.
        with open(path, "wb") as file:
            file.write(data)
    else:
        save(FileChange(path, None, data))


def _usual_mode() -> int:
    mask = os.umask(0)
    os.umask(mask)
    return 0o666 & ~mask


def _copy_owner(status: os.stat_result, path: str) -> None:
    if sys.platform != "win32":
        # Only root may give a file away; anyone else keeps at least its group.
        with suppress(PermissionError):
            os.chown(path, status.st_uid if os.geteuid() == 0 else -1, status.st_gid)


def _overwrite(target: Path, data: bytes, spare: str, path: str) -> None:
    """For a file with several names, which replacing it would part. The spare copy outlives a failure."""
    with target.open("r+b") as file:
        try:
            file.write(data)
            file.truncate()
            file.flush()
            os.fsync(file.fileno())
        except OSError as error:
            kept = Path(spare).rename(f"{spare}-kept")
            raise Trouble(f"{path}: cannot be written: {error.strerror}; the new text is in {kept}") from None


def diff_of(source: GrammarFile, text: str) -> tuple[str, bytes]:
    """The diff as text, and what to print. Off a terminal that is the file's own bytes, so that it applies."""
    readable = unified_diff(source.path, source.snapshot.document.text, text)
    if sys.stdout.isatty() or not readable:
        return readable, readable.encode(errors="backslashreplace")
    name, old, new = (data.decode("latin-1") for data in (os.fsencode(source.path), source.data, source.encoded(text)))
    return readable, unified_diff(name, old, new).encode("latin-1")
