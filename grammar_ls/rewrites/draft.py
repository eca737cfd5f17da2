"""A grammar in the middle of being rewritten."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial

from grammar_ls.analysis.lr.precedence import non_associative
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.lexical.lexicon import sole_item
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.rewrites.term_sets import TermSets
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Term, rule_of, rules_in, same
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tree import Code, Except, Literal, Lookahead, Name, Opaque, walk
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import quoted
from grammar_ls.work.pausing import pause_point


class Refused(Exception):
    """The rewrite cannot be done safely. The message says why."""


def obstacle(snapshot: Snapshot, name: str) -> str | None:
    """Why a rule must not be taken apart."""
    return snapshot.derived_for(_find_obstacle, name)


def _find_obstacle(snapshot: Snapshot, name: str) -> str | None:
    for definition in snapshot.document.rules[name]:
        rule = definition.rule
        if any(problem.span.start <= rule.end for problem in definition.piece.problems):
            return f"{quoted(name)} has a syntax error"
        if snapshot.has_ordered_choice:
            return "choice is ordered in a PEG, so this could change the language"
        if name in snapshot.configuration.imports.replaced:
            return f"a file that imports this one overrides or extends {quoted(name)}"
        if rule.annotated:
            return f"{quoted(name)} holds actions or labels, which depend on its shape"
        spelling = snapshot.document.notation.dialect.spelling
        if definition.is_marked(spelling.adding_mark, spelling.replacing_mark):
            return f"{quoted(name)} extends or overrides another definition"
        for node in walk(rule.body):
            if (label := getattr(node, "name", getattr(node, "text", None))) in snapshot.derived(non_associative):
                return f"{quoted(name)} holds {quoted(label or '')}, whose `%nonassoc` is part of the language"
            if isinstance(node, Code) and re.search(rf"[$@][$\d]|\b{re.escape(name)}_?\d*\.\w", node.text):
                return f"an action of {quoted(name)} refers to a symbol by its place, which a rewrite would change"
            if isinstance(node, Except | Lookahead):
                return f"{quoted(name)} holds an exception or a lookahead, which is not context-free"
            if isinstance(node, Opaque) and node.start == node.end:
                return f"{quoted(name)} has no body"
    return None


def keeping_mark(document: Document, definition: Definition) -> str:
    """The mark on its head that keeps its strings in the tool's tree, if it has that."""
    mark = document.notation.dialect.style.keeping_mark
    return mark if mark and definition.is_marked(mark) else ""


def _new_rule(snapshot: Snapshot, changed: dict[str, Alternatives], name: str) -> Alternatives | None:
    return None if name in snapshot.references.numbers else changed[name]


class Draft:
    """Rewrites read and replace rules here. Nothing becomes text until all of them are done."""

    def __init__(self, snapshot: Snapshot, plain: bool = False) -> None:
        self.snapshot = snapshot
        self.habits = snapshot.derived(Habits)
        self._plain = plain
        self.changed: dict[str, Alternatives] = {}
        #: Each new rule, and the rule that it is written after.
        self.anchors: dict[str, str] = {}
        self.removed: set[str] = set()
        #: Whether strings are to be compared letter by letter.
        self.splits_strings = False
        #: Edits that are not about the language: a comment, a spelling, a missing mark.
        self.edits: list[Edit] = []
        self.merges_heads = False
        #: The title and level of each rewrite that went into `edits`, if they stand for several.
        self.steps: list[tuple[str, str]] = []
        #: What the current step has looked into, and what it has changed from what.
        self.opened: set[str] = set()
        self.before: dict[str, Alternatives | None] = {}
        #: The rules that it has removed, and that live on in part under a new name.
        self.renamed: dict[str, str] = {}
        #: Whether it used the fact that some rule is nullable or non-terminating, without looking into it.
        self.relies_on_dead_or_empty = False
        #: Set by a fix whose title says that it adds sentences.
        self.changes_the_language = False
        #: Set where it has kept one of several readings.
        self.has_chosen = False
        #: Set by a textbook's algorithm: the only rules that keep their language, and whether unused ones stay.
        self.keeps_only: list[str] | None = None
        self.keeps_unused = False
        #: Where the working is wanted: what was done in each step, and the draft after it.
        self.trail: list[tuple[str, Draft]] | None = None
        #: For each rule, those that have been given a reference to it. Some may have lost it again.
        self._new_users: dict[str, dict[str, None]] = {}
        # A method of the draft would make a cycle, which keeps the snapshot until a collection.
        self.sets = TermSets(snapshot, partial(_new_rule, snapshot, self.changed))

    @property
    def is_extended(self) -> bool:
        """Whether to write groups and loops, rather than new rules."""
        return not self._plain and self.habits.is_extended

    def frozen(self) -> "Draft":
        state = copy(self)
        state.changed = {name: body for name, body in self.changed.items() if name not in self.removed}
        state.anchors, state.removed, state.edits = dict(self.anchors), set(self.removed), list(self.edits)
        return state

    def note(self, what: str) -> None:
        """Ends a step of the working."""
        if self.trail is not None:
            self.trail.append((what, self.frozen()))

    def peek(self, name: str) -> Alternatives:
        """A rule's alternatives, for a decision that does not copy or change them."""
        pause_point()
        return self.changed[name] if name in self.changed else lifted(self.snapshot, name)

    def can_open(self, name: str) -> bool:
        return name in self.changed or name in self.opened or obstacle(self.snapshot, name) is None

    def get(self, name: str) -> Alternatives:
        if not self.can_open(name):
            raise Refused(obstacle(self.snapshot, name))
        self.opened.add(name)
        return self.peek(name)

    def put(self, name: str, alternatives: Iterable[Alternative]) -> None:
        new = tuple(alternatives)
        if not same(new, self.get(name)):
            self.before.setdefault(name, self.peek(name))
            self.changed[name] = new
            for used in rules_in(new):
                self._new_users.setdefault(used, {})[name] = None

    def create(self, owner: str, pattern: str, nullable: bool, stem: str = "") -> Atom:
        """A reference to a new rule, which the caller must then `put`. See `Habits.names_from` for the pattern."""
        return self.create_named(
            next(filter(self.is_distinct, self.habits.names_from(stem or owner, pattern))), owner, nullable
        )

    def has_free_name(self, stem: str, pattern: str) -> bool:
        """Whether the new rule could do without a number."""
        return not next(filter(self.is_distinct, self.habits.names_from(stem, pattern)))[-1].isdigit()

    def create_named(self, name: str, owner: str, nullable: bool) -> Atom:
        self.anchors[name] = owner
        self.before[name] = None
        self.changed[name] = ()
        self.sets.declare(name, nullable)
        return self.reference(name)

    def add(self, owner: str, pattern: str, alternatives: Alternatives, stem: str = "") -> Atom:
        atom = self.create(owner, pattern, any(self.is_nullable(*option.items) for option in alternatives), stem)
        self.put(atom.rule or "", alternatives)
        return atom

    def is_free(self, name: str) -> bool:
        key = name.lower() if self.habits.notation.ignore_case else name
        return key not in self.habits.taken_names and name not in self.anchors

    def is_distinct(self, name: str) -> bool:
        """Free, and no `primaryExpr` beside a `PrimaryExpr`."""
        return self.is_free(name) and name.lower() not in self.habits.names_in_lower_case

    def reference(self, name: str) -> Atom:
        definitions = self.snapshot.document.rules.get(name)
        angled = definitions is not None and definitions[0].rule.head.angled
        return Atom(("rule", name), f"<{name}>" if angled else self.habits.spelled(name), name)

    def is_nullable(self, *items: Term) -> bool:
        return self.sets.is_nullable(items)

    def is_only_empty(self, term: Term) -> bool:
        """Whether it is a rule such as `empty = ;`."""
        name = rule_of(term)
        if name is None or not self.is_nullable(term) or any(option.items for option in self.peek(name)):
            return False
        self.opened.add(name)
        return True

    def left_corners(self, *items: Term) -> Iterator[str]:
        """The rules named where the text can begin."""
        for item in items:
            if isinstance(item, Group):
                for option in item.alternatives if item.most != 0 else ():
                    yield from self.left_corners(*option.items)
            elif item.rule is not None:
                yield item.rule
            if not self.is_nullable(item):
                return

    def users(self, name: str) -> list[str]:
        """The rules that refer to one."""
        unchanged = [user for user in self.original_users(name) if user not in self.changed]
        return unchanged + [
            user for user in self._new_users.get(name, ()) if name in rules_in(self.changed.get(user, ()))
        ]

    def original_users(self, name: str) -> list[str]:
        references = self.snapshot.references
        users = references.users[references.numbers[name]] if name in references.numbers else []
        return [references.names[user] for user in users]

    def is_token(self, name: str) -> bool:
        return self.snapshot.references.numbers.get(name) in self.snapshot.tokens.rules

    def is_whole_token(self, name: str) -> bool:
        """Whether it is one whose body would mean something else in a syntax rule."""
        snapshot = self.snapshot
        if not self.is_token(name) or snapshot.lexicon.manner == "literal":
            return False
        is_one_item = snapshot.references.numbers[name] in snapshot.tokens.characters or isinstance(
            sole_item((snapshot.document, name)), Literal | Name | Opaque
        )
        return snapshot.lexicon.manner != "fitting" or not is_one_item

    def is_entry(self, name: str) -> bool:
        """Whether something other than a plain use needs this one."""
        return self.snapshot.references.numbers.get(name) in self.snapshot.pinned

    def is_used_outside(self, name: str, group: Iterable[str]) -> bool:
        return self.is_entry(name) or not all(user in group for user in self.original_users(name))

    @contextmanager
    def step(self) -> Iterator[None]:
        """One rewrite. If it raises, the draft is as it was before."""
        self.opened, self.before, self.relies_on_dead_or_empty = set(), {}, False
        self.renamed, self.changes_the_language, self.has_chosen = {}, False, False
        removed, edits = set(self.removed), len(self.edits)
        try:
            yield
        except BaseException:
            for name, alternatives in self.before.items():
                if alternatives is None:
                    del self.changed[name], self.anchors[name]
                elif name not in self.anchors and alternatives is lifted(self.snapshot, name):
                    del self.changed[name]
                else:
                    self.changed[name] = alternatives
            self.removed = removed
            del self.edits[edits:]
            raise

    def remove_orphans(self) -> None:
        """Drop the rules that the rewrites have left unused."""
        if self.keeps_unused:
            return
        references = self.snapshot.references
        names = [*references.names, *self.anchors]
        numbers = {name: number for number, name in enumerate(names)}
        graph: list[set[int]] = [*references.intended_graph, *(set() for _ in self.anchors)]
        for name, alternatives in self.changed.items():
            misspelt = graph[numbers[name]] - references.graph[numbers[name]] if name not in self.anchors else set()
            graph[numbers[name]] = misspelt | {numbers[rule] for rule in rules_in(alternatives)}
        roots = self.snapshot.pinned | {numbers[name] for name in references.misspellings}
        # What was unused before is not ours to remove, and keeps what it uses.
        unreached = set(range(len(references.names))) - reach(references.intended_graph, roots)
        roots |= unreached - self._dissolved(graph)
        alive = reach(graph, roots - {numbers[name] for name in self.removed})
        self.removed.update(name for number, name in enumerate(names) if number not in alive)

    def _dissolved(self, graph: list[set[int]]) -> set[int]:
        """The rules that a changed rule used, and that none uses now."""
        references = self.snapshot.references
        changed = (references.numbers[name] for name in self.changed if name not in self.anchors)
        dropped = {used for rule in changed for used in references.graph[rule] - graph[rule] if used != rule}
        kept = {references.numbers.get(name) for name in self.changed}
        return dropped.difference(kept, *graph) if dropped else dropped
