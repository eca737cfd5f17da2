"""The automaton of some alternatives. A state is a set of remainders: the items that are still to be read.

A rule or group is opened only where one token cannot get past it. Once a remainder has no rival, what is
left in it of an opened rule is read as one piece, so that the rule can live on.
"""

from collections.abc import Collection, Hashable
from copy import copy

from grammar_ls.grammar.graphs import cyclic_components
from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.determinism.machine import Edge, Machine, NoWay
from grammar_ls.rewrites.term_sets import NOTHING
from grammar_ls.rewrites.terms import Alternative, Alternatives, Group, Term, keys, rule_of, unfolded
from grammar_ls.work.budget import Budget

#: A rule that is opened inside itself more often than this nests, and no automaton can follow that.
_DEEPEST_RECURSION = 3
_SYMBOLS_IN_A_STEP = 4


class Remainders:
    def __init__(
        self, bench: Bench, own: str, budget: Budget, forced: Term | None, left_alone: Collection[Hashable]
    ) -> None:
        """`forced` is a loop or option that must be opened, and `left_alone` the keys of what has no cure."""
        self.bench = bench
        self.own = own
        self.budget = budget
        self.forced = forced and forced.key
        self.left_alone = left_alone
        self.opened: dict[str, None] = {}
        #: Those of them that came out whole again.
        self.restored: set[str] = set()
        #: Whether two ways led to the same remainder, which shows an ambiguity that the automaton has not.
        self.has_merged = False
        #: For each item that came from an opened rule, the rules that it came through, outermost first.
        self._paths: dict[Term, tuple[str, ...]] = {}
        self._named_paths: dict[Term, tuple[str, ...]] = {}
        self._starts: dict[Term, Alternatives] = {}
        self._loops: dict[Term, Term] = {}
        #: The rules that were opened in the state at hand, so that nothing of them is read yet.
        self._unread: set[str] = set()
        #: The choice at hand. Where it comes round again it is opened, so that the loop closes.
        self._whole: Hashable = None
        self._unexplored: list[int] = []
        self._numbers: dict[frozenset[Hashable], int] = {}
        self._states: list[Alternatives] = []

    def machine(self, alternatives: Alternatives) -> Machine:
        machine = Machine({}, set())
        self._whole = Group(alternatives).key if len(alternatives) > 1 else None
        self._state(alternatives)
        # Depth first, since endless nesting then shows at once.
        while self._unexplored:
            number, self._unread = self._unexplored.pop(), set()
            clusters = self._settled(self._states[number], set())
            if any(not cluster[0].items for cluster in clusters):
                machine.finals.add(number)
            clusters = [cluster for cluster in clusters if cluster[0].items]
            shared = {cluster[0]: cluster for cluster in clusters if len(cluster) > 1}
            options = self._with_pieces([cluster[0] for cluster in clusters], 0, shared)
            machine.edges[number] = {option.key[0]: self._edge(shared.get(option, (option,))) for option in options}
        machine = Machine(dict(sorted(machine.edges.items())), machine.finals)
        is_empty = self.bench.is_nullable
        if cyclic_components(
            [[to for label, to in row.values() if is_empty(label.items)] for row in machine.edges.values()]
        ):
            # It could go round without reading anything, through what was left alone.
            raise NoWay
        return machine

    def _edge(self, cluster: Alternatives) -> Edge:
        if len(cluster) > 1:
            return Edge(Alternative(cluster[0].items[:1]), self._state(tuple(o.without_first() for o in cluster)))
        items = cluster[0].items
        return Edge(cluster[0].holding(items[:1]), self._state((Alternative(items[1:]),)))

    def _state(self, remainders: Alternatives) -> int:
        key = frozenset(option.key for option in remainders)
        self.budget.spend(len(remainders))
        if key not in self._numbers:
            self._numbers[key] = len(self._states)
            self._unexplored.append(len(self._states))
            self._states.append(remainders)
        return self._numbers[key]

    def _settled(self, remainders: Alternatives, opened: set[Hashable]) -> list[Alternatives]:
        """Sets that share no first token. In each, all start with one item, which cannot run into their rests."""
        found: list[Alternatives] = []
        for cluster, _ in self.bench.clusters(self._distinct(remainders, opened)):
            if len(cluster) > 1 and not all(option.items for option in cluster):
                # Another of them can be empty too.
                self.has_merged = True
                found += self._settled_without_empty(cluster, opened)
            elif (head := self._must_open(cluster)) is None:
                found.append(cluster)
            else:
                found += self._settled(self._with_opened(cluster, head, opened), opened)
        return found

    def _settled_without_empty(self, cluster: Alternatives, opened: set[Hashable]) -> list[Alternatives]:
        clusters = self._settled(tuple(option for option in cluster if option.items), opened)
        is_nullable = any(self.bench.is_nullable(option.items) for members in clusters for option in members)
        return clusters if is_nullable else [*clusters, (Alternative(),)]

    def _distinct(self, remainders: Alternatives, opened: set[Hashable]) -> Alternatives:
        """Of two that are equal, the one from the deeper rule stays, since that rule may then stay whole."""
        found: dict[Hashable, Alternative] = {}
        for option in map(self._without_doubled_loops, remainders):
            self.budget.spend(1 + option.size // _SYMBOLS_IN_A_STEP)
            other = found.get(option.key)
            self.has_merged |= other is not None or option.key in opened
            if option.key not in opened and (other is None or len(self._homes(option)) > len(self._homes(other))):
                found[option.key] = option
        return tuple(found.values())

    def _without_doubled_loops(self, option: Alternative) -> Alternative:
        items: list[Term] = []
        last: Term | None = None
        for item in option.items:
            if type(item) is Group and item.most is None:
                item = self._loops.get(item) or self._innermost_loop(item)
            if last and last.size == item.size and last.key == item.key and self.bench.is_loop(item):
                self.has_merged = True
            else:
                items.append(last := item)
        return option.holding(items)

    def _innermost_loop(self, loop: Group) -> Term:
        inner = loop.alternatives[0].items if len(loop.alternatives) == 1 else ()
        return self._loops.setdefault(loop, inner[0] if len(inner) == 1 and self.bench.is_loop(inner[0]) else loop)

    def _must_open(self, cluster: Alternatives) -> Term | None:
        bench, first = self.bench, cluster[0]
        if not first.items:
            return None
        heads = list({option.key[0]: option.items[0] for option in cluster}.values())
        # What is always empty could lead other sets too, and one item must not label two edges.
        if len(heads) == 1 and heads[0].key not in (self.forced, self._whole) and bench.first(heads) != NOTHING:
            if len(cluster) == 1 and (heads[0].key in self.left_alone or self._starts_with_a_piece(first)):
                return None
            if not bench.runs_into((heads[0],), bench.first_of_any(option.without_first() for option in cluster)):
                return None
        if not (openable := list(filter(bench.can_open, heads))):
            raise NoWay
        # In `a? b | b`, the option goes first, and `b` may stay whole.
        known = {head.key for head in heads}
        hiding = {
            one.key[0] for one in cluster if known.intersection(one.key[1:2]) and bench.is_nullable(one.items[:1])
        }
        return max(openable, key=lambda head: (head.key in hiding, bench.height(head)))

    def _with_opened(self, cluster: Alternatives, head: Term, opened: set[Hashable]) -> Alternatives:
        result: list[Alternative] = []
        self._unread.add(rule_of(head) or "")
        for option in cluster:
            if option.key[0] == head.key:
                opened.add(option.key)
                rest = option.without_first()
                result += [start.then(rest) for start in self._inside(option.items[0])]
            else:
                result.append(option)
        return tuple(result)

    def _inside(self, term: Term) -> Alternatives:
        if term not in self._starts:
            path = self._paths.get(term, ())
            if isinstance(term, Group):
                starts = unfolded(term)
            else:
                name = term.rule or ""
                starts, path = self.bench.body(name), (*path, self._enter(name, path))
            self._starts[term] = tuple(self._from(start, path, term) for start in starts)
        return self._starts[term]

    def _enter(self, name: str, path: tuple[str, ...]) -> str:
        home = self.bench.pieces[name].home if name in self.bench.pieces else name
        if path.count(home) >= _DEEPEST_RECURSION:
            raise NoWay
        self.opened[home] = None
        return home

    def _from(self, start: Alternative, path: tuple[str, ...], whole: Term) -> Alternative:
        """Copies, so that each use of an item has a path of its own."""
        if not path:
            return start
        items = tuple(item if item is whole else copy(item) for item in start.items)
        self._paths |= dict.fromkeys(items, path)
        named = path[len(path) - path[::-1].index(self.own) :] if self.own in path else path
        self._named_paths |= dict.fromkeys(items, named)
        return start.holding(items)

    def _homes(self, option: Alternative, index: int = 0) -> tuple[str, ...]:
        """The other rules that an item came through."""
        return self._named_paths.get(option.items[index], ()) if option.items else ()

    def _run(self, option: Alternative, depth: int) -> int:
        """How many leading items came from the rule at this depth. Zero if they can run into what comes next."""
        homes, items = self._homes(option)[: depth + 1], option.items
        length = next((n for n in range(len(items)) if self._homes(option, n)[: depth + 1] != homes), len(items))
        self.budget.build(length)
        is_unsettled = self.forced is not None and any(item.key == self.forced for item in items[:length])
        return 0 if is_unsettled or self.bench.runs_into(items[:length], self.bench.first(items[length:])) else length

    def _starts_with_a_piece(self, option: Alternative) -> bool:
        return any(self._run(option, depth) for depth in range(len(self._homes(option))))

    def _with_pieces(
        self, options: list[Alternative], depth: int, shared: Collection[Alternative]
    ) -> list[Alternative]:
        """What the options start with from one rule is one piece, if the same follows it in each."""
        sets: dict[Hashable, list[tuple[Alternative, int, int]]] = {}
        for option in options:
            depths = range(depth, 0 if option in shared else len(self._homes(option)))
            level, length = next(((d, length) for d in depths if (length := self._run(option, d))), (0, 0))
            key = (self._homes(option)[: level + 1], option.key[length:]) if length else option
            sets.setdefault(key, []).append((option, level, length))
        return [
            self._piece([option for option, _, _ in members], level, len(first.items) - length) if length else first
            for members in sets.values()
            for first, level, length in members[:1]
        ]

    def _piece(self, options: list[Alternative], depth: int, kept: int) -> Alternative:
        """All but the last `kept` items of the options, as one."""
        bench, home = self.bench, self._homes(options[0])[depth]
        runs = [option.holding(option.items[: len(option.items) - kept]) for option in options]
        runs = self._with_pieces(runs, depth + 1, ())
        body = {option.key: option for option in bench.body(home)}
        inside = {comment for option in body.values() for comment in option.above + option.beside}
        above = tuple(comment for run in runs for comment in run.above if comment not in inside)
        beside = tuple(comment for run in runs for comment in run.beside if comment not in inside)
        parts = tuple(
            body.get(run.key) or Alternative(run.items, (), tuple(filter(inside.__contains__, run.above + run.beside)))
            for run in runs
        )
        missing = body.keys() - set(keys(parts))
        if not missing and len(parts) == len(body):
            atom = bench.reference(home)
            self.restored.add(home)
        else:
            # What ends a longer alternative is a rest, even where nothing has been read.
            are_ends = all(any(key[1:][-len(part.key) :] == part.key for key in body) for part in parts)
            is_whole = not are_ends and (
                home in self._unread or all(part.key in body or self._is_whole(part) for part in parts)
            )
            atom = bench.piece(home, "nonempty" if missing == {()} else "other" if is_whole else "rest", parts)
        return Alternative((atom, *options[0].items[len(options[0].items) - kept :]), above, beside)

    def _is_whole(self, part: Alternative) -> bool:
        piece = self.bench.pieces.get(rule_of(part.items[0]) or "")
        return piece is not None and piece.role != "rest"
