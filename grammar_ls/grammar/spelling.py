"""Finds the defined name that an undefined one was probably meant to be."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeVar

from grammar_ls.work.lazy_property import lazy_property

_Key = TypeVar("_Key")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W_][a-z]*+[^\WA-Z_]*")
_REMEMBERED, _MOST_NEWER = 1000, 20
_LOOKUPS_WITHOUT_INDEX = 12


class NameIndex:
    """While a name is typed, the index of the others stands, and a small one has the names that are newer."""

    def __init__(self, names: list[str], earlier: "NameIndex | None") -> None:
        self._names, self._known = names, set(names)
        is_close = earlier is not None and len(self._known ^ earlier._older.names) <= _MOST_NEWER
        self._older: _Index = earlier._older if earlier and is_close else _Index(self._known)
        self._newer = _Index(self._known - self._older.names)

    def drifts(self, name: str) -> list[str]:
        """Names that differ only in case, or in hyphens, underscores and spaces."""
        return self._current(self._older.drifts(name) + self._newer.drifts(name))

    def slips(self, name: str) -> list[str]:
        """Names one slip of the fingers away. Short and numbered names differ that little on purpose."""
        return self._current(self._older.slips(name) + self._newer.slips(name))

    def extensions(self, name: str) -> list[str]:
        """Names with all the words of this one, in another order or with one more."""
        return self._current(self._older.extensions(name) + self._newer.extensions(name))

    def _current(self, names: list[str]) -> list[str]:
        return sorted(self._known.intersection(names))

    @lazy_property
    def habits(self) -> tuple[bool, bool, bool]:
        """Whether the names are mostly upper-case words, all start with a capital, or ever hold a space."""
        names = self._names
        return (
            sum(len(name.rstrip("'0123456789")) > 1 for name in filter(str.isupper, names)) * 2 > len(names),
            all(name[0].isupper() for name in names),
            " " in "".join(names),
        )

    @lazy_property
    def has_capitalised_names(self) -> bool:
        return any(name[0].isupper() for name in self._names)

    @lazy_property
    def has_upper_case_names(self) -> bool:
        return any(len(name) > 1 for name in filter(str.isupper, self._names))


class _Index:
    """An index of each name with one letter left out, so that a lookup does not compare all names."""

    def __init__(self, names: set[str]) -> None:
        self.names = names
        self._indexes: dict[int, dict[str, list[str]]] = {}
        self._lookups: Counter[int] = Counter()
        self.slips = lru_cache(_REMEMBERED)(self._slips)
        self.extensions = lru_cache(_REMEMBERED)(self._extensions)

    @lazy_property
    def _by_form(self) -> dict[str, list[str]]:
        return _grouped((_form(name), name) for name in self.names)

    @lazy_property
    def _by_length(self) -> dict[int, list[str]]:
        return _grouped((len(form), form) for form in self._by_form)

    @lazy_property
    def _by_word(self) -> dict[str, set[str]]:
        groups = _grouped((word, name) for name in self.names for word in words_of(name))
        return {word: set(names) for word, names in groups.items()}

    def _extensions(self, name: str) -> list[str]:
        words = set(words_of(name))
        holders = sorted((self._by_word.get(word, set()) for word in words), key=len) or [set()]
        return [other for other in holders[0].intersection(*holders) if len({*words_of(other)}) <= len(words) + 1]

    def drifts(self, name: str) -> list[str]:
        return self._by_form.get(_form(name), [])

    def _slips(self, name: str) -> list[str]:
        form = _form(name)
        if not 3 <= len(form) <= 100 or not self.names:
            return []
        variants = _shortened(form)
        found = {
            other
            for length in range(len(form) - 1, len(form) + 2)
            for other in self._near(form, variants, length)
            if _is_slip(form, other)
        }
        return [name for other in found for name in self._by_form[other]]

    def _near(self, form: str, variants: set[str], length: int) -> list[str]:
        """The forms of a length that share a variant. An index pays only after several lookups."""
        self._lookups[length] += 1
        if self._lookups[length] > _LOOKUPS_WITHOUT_INDEX:
            return [other for variant in variants for other in self._index(length).get(variant, ())]
        letters = set(form)
        alike = [
            other
            for other in self._by_length.get(length, ())
            if (other[0] in form[:2] or other[1] in form[:2]) and len(letters.symmetric_difference(other)) <= 2
        ]
        return [other for other in alike if not variants.isdisjoint(_shortened(other))]

    def _index(self, length: int) -> dict[str, list[str]]:
        if length not in self._indexes:
            forms = self._by_length.get(length, ())
            self._indexes[length] = _grouped((variant, form) for form in forms for variant in _shortened(form))
        return self._indexes[length]


def _grouped(pairs: Iterable[tuple[_Key, str]]) -> dict[_Key, list[str]]:
    groups: dict[_Key, list[str]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def words_of(name: str) -> list[str]:
    return " ".join(_WORD.findall(name)).lower().split()


def is_named_after(name: str, stem: str) -> bool:
    """As `call_rest` is after `call`, and `caller` and `call2` are not."""
    own = words_of(stem)
    return name.startswith(stem) and words_of(name)[: len(own)] == own


def _form(name: str) -> str:
    return name.replace("_", "").replace("-", "").replace(" ", "").lower()


def _shortened(form: str) -> set[str]:
    return {form, *(form[:index] + form[index + 1 :] for index in range(len(form)))}


def _is_slip(one: str, other: str) -> bool:
    if max(len(one), len(other)) < 4 or re.sub(r"[\d']", "", one) == re.sub(r"[\d']", "", other):
        return False
    if len(one) != len(other):
        return True
    differences = [index for index, (a, b) in enumerate(zip(one, other, strict=True)) if a != b]
    is_swap = len(differences) == 2 and differences[1] == differences[0] + 1 and sorted(one) == sorted(other)
    return len(differences) == 1 or is_swap or (len(one) >= 8 and sorted(one) == sorted(other))
