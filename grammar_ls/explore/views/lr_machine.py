"""The LR automaton as its views show it: the actions under one method, and the states that are chosen."""

from collections import defaultdict
from collections.abc import Sequence

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.automaton import Automaton, Conflict, automaton_of
from grammar_ls.analysis.lr.open_conflicts import open_conflicts
from grammar_ls.analysis.lr.states import Production
from grammar_ls.explore.views.markup import element, note, setter, text
from grammar_ls.explore.views.scene import Scene
from grammar_ls.grammar.model import END
from grammar_ls.parsing.branches import symbol_text
from grammar_ls.work.budget import OutOfBudget

METHODS = {"lr0": "LR(0)", "slr1": "SLR(1)", "lalr1": "LALR(1)"}
TOO_LARGE = note("The LR automaton of this grammar is larger than the limit.")
_STATES_ON_A_PAGE, _STATES_IN_A_REPORT = 100, 400


class Machine:
    def __init__(self, scene: Scene, automaton: Automaton, method: str) -> None:
        self.scene, self.automaton, self.method = scene, automaton, method
        self.terminals = 1 << ~END
        for shifts in automaton.shifts:
            self.terminals |= shifts
        is_lalr = method == "lalr1"
        found = automaton.conflicts if is_lalr else list(automaton.conflicts_with(self.lookahead))
        #: For each state, the tokens on which it has several actions, and the conflicts that the file leaves open.
        self.contested: dict[int, int] = defaultdict(int)
        self.conflicts: dict[int, list[Conflict]] = {}
        for conflict in found:
            self.contested[conflict.state] |= conflict.tokens
        for conflict in open_conflicts(scene.snapshot, with_dangling_else=True) if is_lalr else found:
            self.conflicts.setdefault(conflict.state, []).append(conflict)
        self.shown, self.pager = self._choose()
        self._anchors = set(self.shown)

    def lookahead(self, state: int, production: Production) -> int:
        if production.symbol == self.automaton.grammar.root:
            return 1 << ~END
        if self.method == "lalr1":
            return self.automaton.lookaheads[state, production]
        return self.terminals if self.method == "lr0" else self.automaton.follow[production.symbol]

    def open_tokens(self, state: int) -> int:
        tokens = 0
        for conflict in self.conflicts.get(state, ()):
            tokens |= conflict.tokens
        return tokens

    def _choose(self) -> tuple[Sequence[int], str]:
        scene, automaton = self.scene, self.automaton
        states = sorted(self.conflicts) if scene.request.states == "conflicts" else list(range(len(automaton.kernels)))
        if scene.request.filter.strip():
            rules, owners, sources = set(scene.rules()), scene.snapshot.grammar.owners, automaton.grammar.sources
            symbols = {symbol for symbol, own in enumerate(sources[:-1]) if own and owners[own[0][0]] in rules}
            states = [
                s for s in states if any(automaton.items[item][0].symbol in symbols for item in automaton.kernels[s])
            ]
        if not scene.is_live and len(states) > _STATES_IN_A_REPORT:
            troubled = sorted({conflict.state for conflict in automaton.conflicts})[:_STATES_ON_A_PAGE]
            which = "with an LALR(1) conflict" if troubled else "of all"
            states = troubled or states[:_STATES_ON_A_PAGE]
            return states, note(
                f"These are the first {len(states)} states {which}. The editor's preview has the others."
            )
        return scene.paged(states, _STATES_ON_A_PAGE, "states", scene.request.state)

    def controls(self) -> str:
        request = self.scene.request
        tally = f"{len(self.automaton.kernels):,} states, {len(self.conflicts) or 'none'} with a conflict"
        buttons = [setter("method", key, title, key == self.method) for key, title in METHODS.items()]
        is_filtered = request.states == "conflicts"
        buttons.append(setter("states", "all" if is_filtered else "conflicts", "Only conflicts", is_filtered))
        choices = "".join(buttons) * self.scene.is_live
        return f'<p class="controls">{choices}<span class="faint">{tally}</span></p>{self.pager}'

    def state_link(self, state: int, prefix: str = "") -> str:
        if not self.scene.is_live and state not in self._anchors:
            return f"{prefix}{state}"
        return element("a", {"href": f"#state-{state}", "data-state": str(state)}, f"{prefix}{state}")

    def symbol(self, symbol: int) -> str:
        grammar = self.automaton.grammar
        if symbol == grammar.root:
            return "$start"
        written = symbol_text(self.scene.snapshot, symbol if symbol < 0 else grammar.sources[symbol][0][0])
        is_helper = symbol >= 0 and not self.scene.snapshot.grammar.is_rule(grammar.sources[symbol][0][0])
        # An LR parser's repetition has at least one round; its users have a production without it.
        is_loop = is_helper and any(rhs[:1] == (symbol,) for rhs in grammar.productions[symbol])
        return f"{written.rstrip('*+')}+" if is_loop else written

    def item(self, production: Production, dot: int | None = None) -> str:
        """Its head is a link to the alternative that it comes from."""
        words = [text(self.symbol(symbol)) for symbol in production.rhs]
        if dot is not None:
            words.insert(dot, '<span class="dot">•</span>')
        return f"{self.rule_link(production, text(self.symbol(production.symbol)))} → {' '.join(words) or 'ε'}"

    def rule_link(self, production: Production, html: str) -> str:
        if production.symbol == self.automaton.grammar.root:
            return html
        origin = origin_of(self.scene.snapshot, self.automaton, production)
        return element("a", self.scene.link_attributes(origin.definition.name, origin.span.start), html)


def machine_of(scene: Scene, method: str) -> Machine | None:
    automaton = scene.snapshot.derived(automaton_of)
    try:
        return Machine(scene, automaton, method) if automaton else None
    except OutOfBudget:
        return None
