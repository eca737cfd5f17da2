"""Bytes to text and back, so that a rewritten file keeps its encoding."""

import codecs
import re
from dataclasses import dataclass

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ARROWS = {b"\xa1\xfa": "gb18030", b"\x81\xa8": "shift_jis", b"\xa1\xe6": "cp949", b"\xa1\xf7": "big5"}
_HEAD = rb"(?m)^[ \t]*+(?:<[^<>\n]{1,80}>|\w++'*)[ \t]*"


@dataclass(frozen=True)
class Encoding:
    codec: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec)


def decode(data: bytes) -> tuple[str, Encoding]:
    """Never fails: Latin-1, the last resort, keeps every byte."""
    for encoding in _candidates(data):
        try:
            text = data[len(encoding.mark) :].decode(encoding.codec)
            # Some code pages have two codes for one character, and a rewrite must keep each.
            if encoding.encode(text) == data:
                return text, encoding
        except UnicodeError:
            continue
    return data.decode("latin-1"), Encoding("latin-1")


def _candidates(data: bytes) -> list[Encoding]:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return [Encoding(codec, mark), Encoding("cp1252", mark)]
    # Without a mark, UTF-16 shows as a zero in every other byte.
    sample = data[:2000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) <= len(sample) / 20:
        return [Encoding("utf-16-be" if even > odd else "utf-16-le")]
    # An East Asian code page shows itself by its own bytes for an arrow after a rule's name.
    eastern = [Encoding(codec) for arrow, codec in _ARROWS.items() if arrow in data and re.search(_HEAD + arrow, data)]
    return [Encoding("utf-8"), *eastern, Encoding("cp1252")]


def looks_binary(text: str) -> bool:
    """A grammar may quote a few control characters, so this goes by their share."""
    sample = text[:8000]
    return len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", sample)) > len(sample) / 16
