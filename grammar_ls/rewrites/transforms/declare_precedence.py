"""Settles shift/reduce conflicts with `%left` and its like, which touch no action."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.automaton import Conflict, LrAutomaton
from grammar_ls.analysis.lr.precedence import Rank, rank_of_production, ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Origin, members
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.rewrites.algebra.operators import LEVELS, RIGHT_BY_CUSTOM, level_of_spelling
from grammar_ls.rewrites.levels import LOCAL
from grammar_ls.rewrites.printing.declarations import declaration, lines_above, lines_below, placed_directives
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import listed, quoted

#: Places among the customary levels: a form that reaches as far as it can, an unknown operator, a prefix, a suffix.
_ORDER = ["open", "else", *list(LEVELS)[:-2], "unknown", "prefix", "power", "suffix", "member"]
_ALONE = "%precedence"


@dataclass
class _Plan:
    snapshot: Snapshot
    automaton: LrAutomaton
    #: For each word of `_ORDER`, the tokens that get that level, as they are written.
    levels: dict[str, list[str]] = field(default_factory=dict)
    #: The `%prec` of each alternative that needs one.
    marks: dict[Origin, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.known = self.snapshot.derived(ranks)
        self.written = {item: self._written(item, production) for production, item in self._uses()}

    def _uses(self) -> Iterator[tuple[Production, int]]:
        starts = (self.automaton.items[start][0] for row in self.automaton.starts for start in row)
        return ((production, item) for production in starts for item in production.rhs if item < 0)

    def _written(self, terminal: int, production: Production) -> str:
        symbol, index = self.automaton.grammar.sources[production.symbol][production.alternative]
        rhs, origin = self.snapshot.grammar.productions[symbol][index], self.snapshot.grammar.origins[symbol][index]
        label, _, is_literal, _ = self.snapshot.view.terminals[~terminal]
        if terminal in rhs:
            return self.snapshot.document.source(origin.definition.span(origin.parts[rhs.index(terminal)]))
        return f'"{label}"' if is_literal else label

    def label(self, terminal: int) -> str:
        return self.snapshot.view.terminals[~terminal].label

    def give(self, terminal: int, level: str) -> None:
        text = self.written.get(terminal, "")
        if text and self.label(terminal) not in self.known and not any(text in own for own in self.levels.values()):
            self.levels.setdefault(level, []).append(text)

    def customary(self, terminal: int) -> str | None:
        aliases = {name: text for text, name in self.snapshot.document.notation.token_aliases}
        return level_of_spelling(aliases.get(self.label(terminal), self.label(terminal)))

    def rank(self, production: Production, level: str, name: str, may_use_its_token: bool) -> None:
        """By its last token, or else by a new name."""
        origin = origin_of(self.snapshot, self.automaton, production)
        last = [item for item in production.rhs if item < 0][-1:]
        if rank_of_production(self.snapshot, origin, production.rhs):
            return
        if last and may_use_its_token:
            self.give(last[0], level)
        elif not any(token.text.startswith("%prec") for token in origin.tokens):
            text = self.snapshot.document.text
            self.marks[origin] = next(one for n in count(1) if (one := f"{name}{n if n > 1 else ''}") not in text)
            self.levels[level] = [*dict.fromkeys([*self.levels.get(level, ()), self.marks[origin]])]


def for_operators(snapshot: Snapshot, automaton: LrAutomaton, conflicts: list[Conflict]) -> Iterator[Action]:
    """The customary levels first. For one binary operator, the other ways to group it follow."""
    plan = _Plan(snapshot, automaton)
    shifted = snapshot.in_order(sum({1 << ~token for one in conflicts for token in members(one.tokens)}))
    reductions = list(dict.fromkeys(conflict.reduction for conflict in conflicts))
    infixes = {item for one in reductions if one.rhs[0] == one.rhs[-1] for item in one.rhs}
    # In `e op e` or `e e`, the rule has no token of its own, and shares a level with those that can follow the `e`.
    binaries = (one.rhs for one in reductions if len(one.rhs) > 1 and one.rhs[0] == one.rhs[-1])
    tokenless = (rhs for rhs in binaries if min(rhs) >= 0)
    shared = {token for rhs in tokenless for token in members(_first(snapshot, automaton, rhs[1]))} - infixes
    for token in shifted:
        is_binary = token in infixes or plan.customary(token) not in (None, "sum")
        plan.give(
            token, "unknown" if token in shared else (plan.customary(token) or "unknown") if is_binary else "suffix"
        )
    for production in reductions:
        tokens = [item for item in production.rhs if item < 0]
        if production.rhs[0] == production.rhs[-1]:
            level = (plan.customary(tokens[0]) if tokens else None) or "unknown"
            plan.rank(production, level, "APPLY", may_use_its_token=True)
        else:
            is_a_sign = len(production.rhs) == 2 or (len(tokens) == 2 and plan.label(tokens[0]) == "(")
            plan.rank(
                production, *(("prefix", "UNARY") if is_a_sign else ("open", "LOOSEST")), len(production.rhs) == 2
            )
    # How a level groups shows only between a rule and a token that share it.
    with_tokens = (level for level, words in plan.levels.items() if set(words) - set(plan.marks.values()))
    binary = [level for level in with_tokens if level not in ("open", "prefix", "suffix")]
    if plan.levels:
        yield _action(plan, "")
    for kind in ("%left", "%right", "%nonassoc") if len(binary) == 1 else ():
        yield _action(plan, kind)
    yield from _with_a_side(snapshot, [plan.known.get(plan.label(token)) for token in shifted])


def _first(snapshot: Snapshot, automaton: LrAutomaton, symbol: int) -> int:
    return snapshot.prediction.first[automaton.grammar.sources[symbol][0][0]]


def _with_a_side(snapshot: Snapshot, used: list[Rank | None]) -> Iterator[Action]:
    """`%precedence` gives a level, and does not say how it groups."""
    directives = list(placed_directives(snapshot.document, ("",)))
    lines = [directives[level] for level in sorted({rank.level for rank in used if rank and rank.kind == _ALONE})]
    for kind in ("%left", "%right") if lines else ():
        edits = (Edit(line.start, line.start + len(_ALONE), kind) for line in lines)
        yield text_action(f"Replace {quoted(_ALONE)} with {quoted(kind)}", *edits, is_automatic=False)


def for_dangling_else(snapshot: Snapshot, automaton: LrAutomaton, conflicts: list[Conflict]) -> Iterator[Action]:
    """The short form binds less than the else, so that is shifted."""
    plan = _Plan(snapshot, automaton)
    for conflict in conflicts:
        for token in snapshot.in_order(conflict.tokens):
            plan.give(token, "else")
        last = [item for item in conflict.reduction.rhs if item < 0][-1:]
        plan.rank(conflict.reduction, "open", "NO_ELSE", may_use_its_token=bool(last) and plan.label(last[0]).isalpha())
    if plan.levels:
        yield _action(plan, "")


def _action(plan: _Plan, kind: str) -> Action:
    snapshot = plan.snapshot
    openers = snapshot.document.notation.dialect.declarations.precedence
    directives = list(placed_directives(snapshot.document, ("",)))
    lines = [line for line in directives if line.text.startswith(openers)]
    places = _places(plan, directives)
    edits, added = [], []
    above: dict[Token | None, list[str]] = {}
    for level in sorted(plan.levels, key=_ORDER.index):
        own = _ALONE if level in ("open", "else", "prefix", "suffix") else kind
        words = " ".join(plan.levels[level])
        if not own and (peer := next((line for line in lines if places.get(line) == level), None)):
            end = peer.start + len(peer.text.rstrip("; "))
            edits.append(Edit(end, end, f" {words}"))
            added.append(f"{quoted(words)} to {quoted(peer.text, 40)}")
        else:
            own = own or ("%right" if level in RIGHT_BY_CUSTOM else "%left")
            tighter = (line for line in lines if _ORDER.index(places.get(line, "open")) > _ORDER.index(level))
            above.setdefault(lines[0] if lines and level in ("open", "else") else next(tighter, None), []).append(
                f"{own} {words}"
            )
            added.append(quoted(f"{own} {words}"))
    for line, new in above.items():
        if line:
            edits.append(lines_above(snapshot, line, *new))
        elif lines:
            edits.append(lines_below(snapshot, lines[-1], *new))
        else:
            edits += [declaration(snapshot, one) for one in new]
    edits += [_mark(origin, name) for origin, name in plan.marks.items()]
    title = f"Add {listed(added, limit=4)}" + ", with `%prec`" * bool(plan.marks)
    title += ", which refuses a chain of them" * (kind == "%nonassoc")
    return replace(text_action(title, *edits, is_automatic=False), level=LOCAL)


def _places(plan: _Plan, directives: list[Token]) -> dict[Token, str]:
    """The customary level of each line that there is."""
    binary = {one.rhs[1] for one, _ in plan.automaton.items if len(one.rhs) == 3 and one.rhs[0] == one.rhs[2]}
    found = {directives[rank.level]: "prefix" for label, rank in plan.known.items() if label.upper()[:1] == "U"}
    for terminal in plan.snapshot.in_order(sum(1 << ~item for item in binary if item < 0)):
        if (rank := plan.known.get(plan.label(terminal))) and (level := plan.customary(terminal)):
            found[directives[rank.level]] = level
    return found


def _mark(origin: Origin, name: str) -> Edit:
    """After its last symbol or that symbol's label, and before its action."""
    ends = [token.end for token in origin.tokens if token.kind is Kind.ATOM or token.text[0] == "["]
    offset = origin.definition.offset + max(ends, default=origin.node.start)
    return Edit(offset, offset, f" %prec {name}")
