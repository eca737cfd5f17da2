"""An editor that reloads a file, as after a checkout, reports only an edit. The disk shows that it is more."""

from pathlib import Path

from grammar_ls.grammar.imports import from_disk
from grammar_ls.text.lines import LINE_END


class DiskCopy:
    """Asked after each key, so it reads the file only when that has changed."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._stamp: tuple[int, ...] = ()
        self._text: str | None = None

    def holds(self, text: str) -> bool:
        if self._path is None:
            return False
        try:
            status = self._path.stat()
        except (OSError, ValueError):
            return False
        if (stamp := (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)) != self._stamp:
            on_disk = from_disk(self._path)
            self._stamp, self._text = stamp, None if on_disk is None else _as_any_editor_has_it(on_disk)
        return self._text == _as_any_editor_has_it(text)


def _as_any_editor_has_it(text: str) -> str:
    """Editors drop a byte order mark, make line ends alike, and may add the last one."""
    return (LINE_END.sub("\n", text) if "\r" in text else text).removeprefix("\ufeff").removesuffix("\n")
