"""An expression for all the sentences of another except the empty one."""

from grammar_ls.analysis.sets.nullable import uses_graph
from grammar_ls.grammar.graphs import spread
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Term, distinct, keys, rest_of, size
from grammar_ls.work.lazy_property import lazy_property

_MOST_COPIED = 3


class NonEmpty:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        #: For each nullable rule met so far, the alternatives that match its other sentences.
        self.known: dict[str, Alternatives] = {}
        self._unwritten: list[tuple[str, str]] = []
        self._is_writing = False

    def of(self, alternative: Alternative) -> Alternatives:
        if not self.draft.is_nullable(*alternative.items):
            return (alternative,)
        return distinct(
            first.then(alternative.without_first(index + 1))
            for index, item in enumerate(alternative.items)
            for first in self.of_term(item)
        )

    def of_any(self, alternatives: Alternatives) -> Alternatives:
        """Alternatives that cannot terminate are left out: a rule made of those alone would be useless."""
        return distinct(new for old in alternatives for new in self.of(old) if self._terminates(new))

    def of_term(self, term: Term) -> Alternatives:
        if isinstance(term, Group):
            if term.most == 0:
                return ()
            body_is_nullable = any(self.draft.is_nullable(*option.items) for option in term.alternatives)
            rest = rest_of(term, body_is_nullable)
            return tuple(first.then(rest) for first in self.of_any(term.alternatives))
        name = term.rule or ""
        self.draft.relies_on_dead_or_empty = True
        if name not in self.known:
            if short := self._short_form(name):
                self.known[name] = short
            else:
                self.as_rules([name])
        return self.known[name]

    def _short_form(self, name: str) -> Alternatives:
        """For `sign: "-" | ""`, a new rule would be more than is needed."""
        present = tuple(option for option in self.draft.get(name) if option.items)
        only = present[0].items[0] if len(present) == 1 and len(present[0].items) == 1 else None
        if isinstance(only, Group) and only.most == 1:
            present = only.alternatives
        is_short = len(present) == 1 and size(present) <= _MOST_COPIED and not self.draft.is_nullable(*present[0].items)
        return (Alternative(present[0].items),) if is_short and self._terminates(present[0]) else ()

    def as_rules(self, names: list[str]) -> list[str]:
        """Make a new rule for each, except those that match only the empty string."""
        draft = self.draft
        draft.relies_on_dead_or_empty = True
        made = []
        for name in names:
            number = draft.snapshot.references.numbers.get(name)
            self.known[name] = ()
            if number is None or self._has_terminal[number]:
                atom = draft.create(name, "* nonempty", nullable=False)
                self.known[name] = (Alternative((atom,)),)
                made.append((atom.rule or "", name))
        # A queue, since a chain of nullable rules can be thousands long.
        self._unwritten += made
        if not self._is_writing:
            self._is_writing = True
            while self._unwritten:
                new, old = self._unwritten.pop()
                draft.put(new, self.of_any(draft.get(old)))
            self._is_writing = False
        return [new for new, _ in made]

    def share(self) -> None:
        """`a ::= x | y | ε` becomes `a_nonempty | ε`, where that rule would otherwise be a copy of it."""
        draft = self.draft
        for name, present in self.known.items():
            empty = tuple(option for option in draft.peek(name) if all(map(draft.is_only_empty, option.items)))
            own = tuple(option for option in draft.peek(name) if option not in empty)
            copy = present[0].only_rule if len(present) == 1 else None
            is_a_copy = copy in draft.anchors and keys(own) == keys(draft.peek(copy or ""))
            if is_a_copy and size(own) > _MOST_COPIED:
                draft.put(name, (*present, *empty))

    def _terminates(self, alternative: Alternative) -> bool:
        snapshot = self.draft.snapshot
        for item in alternative.items:
            number = snapshot.references.numbers.get(item.rule or "") if isinstance(item, Atom) else None
            if number is not None and not snapshot.terminating[number]:
                self.draft.relies_on_dead_or_empty = True
                return False
        return True

    @lazy_property
    def _has_terminal(self) -> list[int]:
        snapshot = self.draft.snapshot
        live = [list(filter(snapshot.terminates, alternatives)) for alternatives in snapshot.grammar.productions]
        return spread(uses_graph(live), [any(min(rhs, default=0) < 0 for rhs in alternatives) for alternatives in live])
