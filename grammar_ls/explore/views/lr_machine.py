"""An LR table as its views show it: with links, and only the states that are chosen."""

from collections.abc import Sequence

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.analysis.lr.states import Production
from grammar_ls.explore.tables.lr import METHODS, LrTable, lr_table
from grammar_ls.explore.views.markup import element, note, setter, text
from grammar_ls.explore.views.scene import Scene

TOO_LARGE = note("The LR automaton of this grammar is larger than the limit.")
_STATES_ON_A_PAGE, _STATES_IN_A_REPORT = 100, 400


class LrView:
    def __init__(self, scene: Scene, table: LrTable) -> None:
        self.scene, self.table, self.automaton = scene, table, table.automaton
        self.conflicts: dict[int, list[Conflict]] = {}
        for conflict in table.actions.conflicts:
            self.conflicts.setdefault(conflict.state, []).append(conflict)
        #: The methods but LR(1) have the same states.
        self.prefix = "lr1-" * (table.method == "lr1" and not scene.is_live)
        self.shown, self.pager = self._choose()
        self._anchors = set(self.shown)

    def _states_of(self, rules: set[int], states: Sequence[int]) -> list[int]:
        automaton, owners = self.automaton, self.scene.snapshot.grammar.owners
        symbols = {symbol for symbol, own in enumerate(automaton.grammar.sources[:-1]) if owners[own[0][0]] in rules}
        return [s for s in states if any(automaton.items[item][0].symbol in symbols for item in automaton.kernels[s])]

    def _choose(self) -> tuple[Sequence[int], str]:
        scene, request = self.scene, self.scene.request
        states = sorted(self.conflicts) if request.states == "conflicts" else list(range(len(self.automaton.kernels)))
        if request.filter.strip():
            states = self._states_of(set(scene.rules()), states)
        #: The first state of the rule at the cursor.
        own = self._states_of({scene.snapshot.references.numbers.get(request.rule, -1)}, states)[:1]
        self.current = own[0] if own and len(states) > _STATES_ON_A_PAGE and not request.state else None
        if not scene.is_live and len(states) > _STATES_IN_A_REPORT:
            lalr = lr_table(scene.snapshot, "lalr1") if self.table.method != "lr1" else self.table
            troubled = sorted(lalr.open_tokens if lalr else ())[:_STATES_ON_A_PAGE]
            which = "with a conflict" if troubled else "of all"
            states = troubled or states[:_STATES_ON_A_PAGE]
            return states, note(
                f"These are the first {len(states)} states {which}. The editor's preview has the others."
            )
        return scene.paged(states, _STATES_ON_A_PAGE, "states", request.state or self.current)

    def controls(self) -> str:
        request, method = self.scene.request, self.table.method
        count = len(self.conflicts) or "none"
        tally = f"{len(self.automaton.kernels):,} states, {count} with a conflict under {METHODS[method]}"
        is_filtered = request.states == "conflicts"
        button = setter("states", "all" if is_filtered else "conflicts", "Only conflicts", is_filtered)
        choices = (method_buttons(self.scene) + button) * self.scene.is_live
        return f'<p class="controls">{choices}<span class="faint">{tally}</span></p>{self.pager}'

    def state_link(self, state: int, prefix: str = "") -> str:
        if not self.scene.is_live and state not in self._anchors:
            return f"{prefix}{state}"
        attributes = {
            "href": f"#{self.prefix}state-{state}",
            "data-state": str(state),
            "data-method": self.table.method,
        }
        return element("a", attributes if self.scene.is_live else {"href": attributes["href"]}, f"{prefix}{state}")

    def item(self, production: Production, dot: int | None = None) -> str:
        """Its head is a link to the alternative that it comes from."""
        words = list(map(text, self.table.words(production, dot)))
        if dot is not None:
            words[dot] = '<span class="dot">•</span>'
        return f"{self.rule_link(production, text(self.table.symbol(production.symbol)))} → {' '.join(words)}"

    def rule_link(self, production: Production, html: str) -> str:
        if production.symbol == self.table.root:
            return html
        origin = origin_of(self.scene.snapshot, self.automaton, production)
        return element("a", self.scene.link_attributes(origin.definition.name, origin.span.start), html)


def method_buttons(scene: Scene) -> str:
    return "".join(setter("method", key, title, key == scene.request.method) for key, title in METHODS.items())


def too_large(scene: Scene) -> str:
    return f'<p class="controls">{method_buttons(scene)}</p>' * scene.is_live + TOO_LARGE


def lr_view(scene: Scene, method: str) -> LrView | None:
    table = lr_table(scene.snapshot, method)
    return LrView(scene, table) if table else None


def has_room_for_lr1(scene: Scene) -> bool:
    """In the report, the canonical states are shown for a small grammar."""
    lalr = lr_table(scene.snapshot, "lalr1")
    return lalr is not None and len(lalr.automaton.kernels) <= _STATES_ON_A_PAGE
