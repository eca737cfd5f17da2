"""What the views are made from, and the parts that several of them show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.explore.views.markup import code, element, note, setter, text
from grammar_ls.ide.hover import cut_set
from grammar_ls.text.lines import ColumnUnit
from grammar_ls.work.lazy_property import lazy_property

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Request:
    """What the user of the preview has chosen."""

    #: The rule at the cursor.
    rule: str = ""
    #: Of the pane, in pixels.
    width: int = 900
    #: From 1. With 0, the page that holds the rule or the state.
    page: int = 0
    #: A part of the names of the rules to show.
    filter: str = ""
    #: How an LR table is filled: `lr0`, `slr1` or `lalr1`.
    method: str = "lalr1"
    #: The LR states to show: `all` or `conflicts`.
    states: str = "all"
    state: int = 0
    sentence: str = ""
    #: Whether the sentence is tried from the rule at the cursor, rather than the start.
    from_rule: bool = False


@dataclass
class Scene:
    snapshot: Snapshot
    find: Callable[[], list[Finding]]
    unit: ColumnUnit = "utf-32"
    request: Request = field(default_factory=Request)
    #: False for the report, which has no script, and so no pages or buttons.
    is_live: bool = False

    @lazy_property
    def findings(self) -> list[Finding]:
        return [finding for finding in self.find() if finding.severity != "hint"]

    def place(self, offset: int) -> dict[str, str]:
        line, character = self.snapshot.document.lines.position(offset, self.unit)
        return {"data-line": str(line), "data-character": str(character)}

    def link_attributes(self, name: str, offset: int | None = None) -> dict[str, str]:
        offset = self.snapshot.document.rules[name][0].head.start if offset is None else offset
        return {"href": f"#rule-{self.snapshot.references.numbers[name]}", **self.place(offset)}

    def link(self, name: str, offset: int | None = None) -> str:
        return element("a", self.link_attributes(name, offset), text(name))

    def row(self, symbol: int, html: str, style: str = "") -> str:
        """A table's row, marked if it is that of the rule at the cursor."""
        is_current = symbol == self.snapshot.references.numbers.get(self.request.rule)
        return element("tr", {"class": style, "aria-current": "true" * is_current}, html)

    def terminals(self, mask: int, most: int = 40) -> str:
        _, shown, more = cut_set(self.snapshot, "", mask, most)
        return (" ".join(map(code, shown)) or "none") + f" and {more:,} more" * bool(more)

    def rules(self) -> list[int]:
        """Those that pass the filter."""
        wanted = self.request.filter.strip().casefold()
        return [rule for rule, name in enumerate(self.snapshot.grammar.names) if wanted in name.casefold()]

    def paged(self, items: Sequence[_Item], size: int, noun: str, focus: object = None) -> tuple[Sequence[_Item], str]:
        """The items to show, and the buttons for the others."""
        if not items:
            return items, note(f"There are no {noun}" + " that match" * bool(self.request.filter) + ".")
        if not self.is_live or len(items) <= size:
            return items, ""
        last = (len(items) - 1) // size + 1
        page = min(self.request.page, last) or (items.index(focus) // size + 1 if focus in items else 1)
        shown = items[(page - 1) * size : page * size]
        count = f"{noun.capitalize()} {(page - 1) * size + 1:,} to {(page - 1) * size + len(shown):,} of {len(items):,}"
        steps = {"First": 1, "Previous": max(page - 1, 1), "Next": min(page + 1, last), "Last": last}
        buttons = "".join(setter("page", str(number), title) for title, number in steps.items())
        return shown, f'<p class="controls">{buttons}<span class="faint">{count}</span></p>'

    def paged_rules(self, rules: list[int], size: int) -> tuple[Sequence[int], str]:
        return self.paged(rules, size, "rules", self.snapshot.references.numbers.get(self.request.rule))
