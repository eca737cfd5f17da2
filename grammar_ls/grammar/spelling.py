"""Finds the defined name that an undefined one was probably meant to be."""

import re
from collections.abc import Iterable


class Speller:
    """An index of each name with one letter left out, so that a lookup does not compare all names."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_form: dict[str, list[str]] = {}
        for name in names:
            self._by_form.setdefault(_form(name), []).append(name)
        self._by_length: dict[int, list[str]] = {}
        for form in self._by_form:
            self._by_length.setdefault(len(form), []).append(form)
        self._indexes: dict[int, dict[str, list[str]]] = {}

    def drifts(self, name: str) -> list[str]:
        """Names that differ only in case, or in hyphens, underscores and spaces."""
        return self._by_form.get(_form(name), [])

    def slips(self, name: str) -> list[str]:
        """Names one slip of the fingers away. Short and numbered names differ that little on purpose."""
        form = _form(name)
        if not 3 <= len(form) <= 100:
            return []
        variants = _shortened(form)
        found = {
            other
            for length in range(len(form) - 1, len(form) + 2)
            for variant in variants
            for other in self._index(length).get(variant, ())
            if _is_slip(form, other)
        }
        return [name for other in sorted(found) for name in self._by_form[other]]

    def _index(self, length: int) -> dict[str, list[str]]:
        if length not in self._indexes:
            index = self._indexes[length] = {}
            for form in self._by_length.get(length, ()):
                for variant in _shortened(form):
                    index.setdefault(variant, []).append(form)
        return self._indexes[length]


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W_][^\WA-Z_]*", name)]


def _form(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).lower()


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
