"""Legal names that do not clash."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import chain, count


def words_of(name: str) -> list[str]:
    """In ASCII letters and digits, with a letter first."""
    plain = unicodedata.normalize("NFKD", name.replace("'", " prime ")).encode("ascii", "ignore").decode()
    words = re.findall("[A-Za-z0-9]+", plain)
    return words if words and words[0][0].isalpha() else ["n", *words]


class Names:
    def __init__(self, spell: Callable[[list[str], bool], str], reserved: Iterable[str], ignores_case: bool) -> None:
        self.spell = spell
        self.key: Callable[[str], str] = str.lower if ignores_case else str
        self.taken = set(map(self.key, reserved))

    def fresh(self, name: str, is_token: bool = False) -> str:
        words = words_of(name)
        options = chain([words], ([*words, str(number)] for number in count(2)))
        found = next(one for option in options if self.key(one := self.spell(option, is_token)) not in self.taken)
        self.taken.add(self.key(found))
        return found

    def for_all(self, names: Iterable[str], is_token: Callable[[str], bool]) -> dict[str, str]:
        """One that is legal as it stands keeps its spelling."""
        ordered = sorted(names, key=lambda name: self.spell(words_of(name), is_token(name)) != name)
        return {name: self.fresh(name, is_token(name)) for name in ordered}
