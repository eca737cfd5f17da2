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
    #: How an LR table is filled: `lr0`, `slr1`, `lalr1` or `lr1`.
    method: str = "lalr1"
    #: The LR states to show: `all` or `conflicts`.
    states: str = "all"
    state: int = 0
    sentence: str = ""
    #: Whether the sentence is tried from the rule at the cursor, rather than the start.
    from_rule: bool = False
    #: The parser whose steps are shown: `ll1` or `lr`. By default, that of the target.
    parser: str = ""
    #: The member of a set to explain: `FIRST` or `FOLLOW`, the rule's number and the label, with spaces between.
    why: str = ""
    #: The rewrite whose steps are shown.
    rewrite: str = "eliminate-left-recursion-textbook"


@dataclass
class Scene:
    snapshot: Snapshot
    find: Callable[[], list[Finding]]
    unit: ColumnUnit = "utf-32"
    request: Request = field(default_factory=Request)
    #: False for the report, which has no script, and so no pages or buttons.
    is_live: bool = False
    #: For what is folded away under "and 12 more", in characters. Beyond it, they cannot be opened.
    room: int = 6_000_000

    @lazy_property
    def findings(self) -> list[Finding]:
        return [finding for finding in self.find() if finding.severity != "hint"]

    def place(self, offset: int) -> dict[str, str]:
        line, character = self.snapshot.document.lines.position(offset, self.unit)
        return {"data-line": str(line), "data-character": str(character)}

    def link_attributes(self, name: str, offset: int | None = None) -> dict[str, str]:
        offset = self.snapshot.document.rules[name][0].head.start if offset is None else offset
        references = self.snapshot.references
        return {"href": f"#rule-{references.numbering.places[references.numbers[name]]}", **self.place(offset)}

    def link(self, name: str, offset: int | None = None) -> str:
        return element("a", self.link_attributes(name, offset), text(name))

    def row(self, symbol: int, html: str, style: str = "") -> str:
        """A table's row, marked if it is that of the rule at the cursor."""
        is_current = symbol == self.snapshot.references.numbers.get(self.request.rule)
        return element("tr", {"class": style, "aria-current": "true" * is_current}, html)

    def terminals(self, mask: int, most: int = 40, shown_as: Callable[[str], str] = code) -> str:
        _, shown, more = cut_set(self.snapshot, "", mask, most)
        html = " ".join(map(shown_as, shown)) or "none"

        def rest() -> str:
            labels = cut_set(self.snapshot, "", mask, len(shown) + more)[1][len(shown) :]
            return code("  ".join(labels)) if shown_as is code else " ".join(map(shown_as, labels))

        return html + self._more(more, rest) if more else html

    def some_of(self, items: Sequence[_Item], most: int, shown_as: Callable[[_Item], str]) -> str:
        html = "".join(map(shown_as, items[:most]))
        return (
            html + self._more(len(items) - most, lambda: "".join(map(shown_as, items[most:]))) if items[most:] else html
        )

    def _more(self, count: int, rest: Callable[[], str]) -> str:
        if self.room < 10 * count:
            return f" and {count:,} more"
        self.room -= len(html := rest())
        return f' <details class="more"><summary>and {count:,} more</summary>{html}</details>'

    def first_set(self, rule: int, most: int, shown_as: Callable[[str], str] = code) -> str:
        mask = self.snapshot.prediction.first[rule]
        parts = [self.terminals(mask, most, shown_as)] * bool(mask) + [shown_as("ε")] * self.snapshot.nullable[rule]
        return " ".join(parts[::-1] if mask.bit_count() > most else parts) or "none"

    def rules(self) -> list[int]:
        """Those that pass the filter."""
        wanted = self.request.filter.strip().casefold()
        return [rule for name, rule in self.snapshot.references.numbers.items() if wanted in name.casefold()]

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
