"""Bytes to text and back, so that a rewritten file keeps its encoding."""

import codecs
from dataclasses import dataclass

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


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
            return data[len(encoding.mark) :].decode(encoding.codec), encoding
        except UnicodeDecodeError:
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
    return [Encoding("utf-8"), Encoding("cp1252")]


def looks_binary(text: str) -> bool:
    """A grammar may quote a few control characters, so this goes by their share."""
    sample = text[:8000]
    controls = sum(sample.count(chr(code)) for code in (*range(9), *range(14, 26), *range(28, 32)))
    return controls > len(sample) / 16
