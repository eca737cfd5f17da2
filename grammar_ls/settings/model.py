"""The settings, and the check of values that come from outside."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from grammar_ls.syntax.features.notation import MEANINGS, Preset
from grammar_ls.syntax.notations.catalogue import DIALECTS
from grammar_ls.text.wording import listed, quoted

#: Each is a module of `checks/codes`. Causes come before their consequences, which is the order of `fix` too.
CODES = (
    "not-a-grammar",
    "limit-exceeded",
    "syntax-error",
    "tool-error",
    "guessed-reading",
    "skipped-text",
    "invalid-setting",
    "undefined-symbol",
    "duplicate-rule",
    "duplicate-alternative",
    "non-terminating",
    "unreachable",
    "empty-token",
    "shadowed-token",
    "token-overlap",
    "cycle",
    "left-recursion",
    "endless-loop",
    "shadowed-alternative",
    "dangling-else",
    "ll1-conflict",
    "lr-conflict",
    "ambiguity",
    "failing-example",
)
SEVERITIES = ("error", "warning", "info", "hint")
TARGETS = ("ll1", "top-down", "lr", "peg", "any")
FIX_LEVELS = ("tidy", "mechanical", "local", "restructuring")
HINTS = ("nullable", "first", "follow")
MOST_LOOKAHEAD = 9
NOTATIONS = ("auto", *sorted(DIALECTS))

#: The valid values that one source gives, by the name of their field in `Settings`.
Overrides = Mapping[str, Any]


@dataclass(frozen=True)
class Settings:
    start: tuple[str, ...] = ()
    #: Empty means the notation's default.
    target: str = ""
    notation: str = "auto"
    brackets: str = "auto"
    braces: str = "auto"
    parentheses: str = "auto"
    tokens: tuple[str, ...] = ()
    select: tuple[str, ...] = CODES
    ignore: tuple[str, ...] = ()
    severity: Mapping[str, str] = field(default_factory=dict)
    run: str = "onType"
    hints: tuple[str, ...] = ()
    lookahead: int = 1
    #: Samples for `test`.
    accept: tuple[str, ...] = ()
    reject: tuple[str, ...] = ()

    def overridden(self, overrides: Overrides) -> "Settings":
        values = dict(overrides)
        if "severity" in values:
            values["severity"] = {**self.severity, **values["severity"]}
        if "select" in values and "ignore" not in values:
            values["ignore"] = tuple(code for code in self.ignore if code not in values["select"])
        return replace(self, **values)

    @property
    def preset(self) -> Preset:
        given = ((key, getattr(self, key)) for key in MEANINGS)
        return Preset(self.notation, tuple(pair for pair in given if pair[1] != "auto"))

    def reports(self, code: str) -> bool:
        return code in self.select and code not in self.ignore


class BadSetting(ValueError):
    pass


def validate(raw: Mapping[str, Any]) -> tuple[Overrides, list[str]]:
    """The good values, and a message for each bad one. An empty value is as if it were not given."""
    values: dict[str, Any] = {}
    messages = []
    for key, value in raw.items():
        try:
            if key not in _READERS:
                raise BadSetting(f"there is no such setting; the settings are {listed(list(_READERS), limit=20)}")
            if value is not None and value != "" and not (value == [] and key != "ignore"):
                values[key] = _READERS[key](value)
        except BadSetting as error:
            messages.append(f"The setting {quoted(key)} is ignored: {error}")
    return values, messages


def read_codes(value: object) -> tuple[str, ...]:
    return tuple(_one_of(CODES)(code) for code in read_names(value))


def read_names(value: object) -> tuple[str, ...]:
    items = value.split(",") if isinstance(value, str) else value
    if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
        raise BadSetting("expected a name or a list of names")
    return tuple(re.sub(r"""^(!?)[<"']|[>"]$""", r"\1", item.strip()) for item in items if item.strip())


def _one_of(choices: Sequence[str]) -> Callable[[object], str]:
    def read(value: object) -> str:
        if value not in choices:
            raise BadSetting(f"{quoted(str(value))} is not one of {listed(choices, 'or', limit=20)}")
        return str(value)

    return read


def _read_target(value: object) -> str:
    return "" if value == "auto" else _one_of(TARGETS)(value)


def _read_lookahead(value: object) -> int:
    if str(value) not in map(str, range(1, MOST_LOOKAHEAD + 1)):
        raise BadSetting(f"{quoted(str(value))} is not a whole number from 1 to {MOST_LOOKAHEAD}")
    return int(str(value))


def read_severities(value: object) -> dict[str, str]:
    if isinstance(value, str):
        value = dict(re.split("[:=]|$", pair, maxsplit=1) for pair in read_names(value))
    if not isinstance(value, dict):
        raise BadSetting("expected a table from codes to severities")
    return {_one_of(CODES)(code): _one_of(SEVERITIES)(level) for code, level in value.items()}


_READERS: dict[str, Callable[[object], Any]] = {
    "start": read_names,
    "target": _read_target,
    "notation": _one_of(NOTATIONS),
    **{key: _one_of(("auto", *values)) for key, (_, values) in MEANINGS.items()},
    "tokens": read_names,
    "select": read_codes,
    "ignore": read_codes,
    "severity": read_severities,
    "run": _one_of(("onType", "onSave")),
    "accept": read_names,
    "reject": read_names,
    "lookahead": _read_lookahead,
    "hints": lambda value: tuple(map(_one_of(HINTS), read_names(value))),
}
KEYS = tuple(_READERS)
