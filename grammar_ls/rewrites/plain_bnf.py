"""Groups, options and repetitions as rules of their own."""

from collections.abc import Hashable
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.nonempty import NonEmpty
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    distinct,
    replaced,
    rest_of,
    rule_of,
    spliced,
)
from grammar_ls.syntax.tree import Choice, Repeat, walk
from grammar_ls.text.wording import quoted


class HelperRules:
    """Makes a rule for each group that a rewrite has made, or for every group. Equal groups share one."""

    def __init__(self, draft: Draft, every_group: bool = False) -> None:
        self.draft = draft
        self.every_group = every_group
        self.made: dict[Hashable, Atom] = {}

    def put(self, name: str, alternatives: Alternatives) -> None:
        """Set a rule. A group that is its whole body needs no other rule."""
        only = alternatives[0].items[0] if len(alternatives) == 1 and len(alternatives[0].items) == 1 else None
        if (
            isinstance(only, Group)
            and self.applies_to(only)
            and (only.most == 1 or (only.least, only.most) == (0, None))
        ):
            self.made.setdefault(only.key, self.draft.reference(name))
            alternatives = self.body(only, self.draft.reference(name))
        self.draft.put(name, self.alternatives(alternatives, name))

    def applies_to(self, group: Group) -> bool:
        return self.every_group or group.brackets is None

    def alternatives(self, alternatives: Alternatives, owner: str) -> Alternatives:
        # Without its source, an alternative also loses the brackets that group nothing.
        options = [replace(old, source=None) for old in spliced(alternatives)] if self.every_group else alternatives
        return tuple(old.holding(new for item in old.items for new in self.items(item, owner)) for old in options)

    def items(self, term: Term, owner: str) -> Items:
        if isinstance(term, Atom):
            return (term,)
        if not self.applies_to(term):
            return (term.holding(self.alternatives(term.alternatives, owner)),)
        if term.most == 0:
            return ()
        if term.most == 1 or (term.least, term.most) == (0, None):
            return (self.rule_for(term, owner),)
        first = term.alternatives[0].items if len(term.alternatives) == 1 else (Group(term.alternatives),)
        counted = Alternative(first + rest_of(term, body_is_nullable=False).items)
        written = counted.items if term.least else (Group((counted,), 0, 1),)
        return self.alternatives((Alternative(written),), owner)[0].items

    def rule_for(self, group: Group, owner: str) -> Atom:
        if group.key not in self.made:
            owner = group.owner or owner
            items = group.alternatives[0].items
            stem = rule_of(items[0]) if len(group.alternatives) == len(items) == 1 and self.every_group else None
            if self.every_group:
                pattern = "* list" if group.most is None else "* opt" if group.least == 0 else "* choice"
            else:
                pattern = f"* {group.role or ('tail' if group.most is None else 'rest')}"
            atom = self.made[group.key] = self.draft.create(owner, pattern, self.draft.is_nullable(group), stem or "")
            self.draft.put(atom.rule or "", self.alternatives(self.body(group, atom), owner))
        return self.made[group.key]

    def body(self, group: Group, itself: Atom) -> Alternatives:
        options = group.alternatives
        if group.most is None:
            options = tuple(option.holding((*option.items, itself)) for option in options if option.items)
        return distinct((*options, *[EMPTY] * (group.least == 0)))


def put_in_own_notation(draft: Draft, rules: dict[str, Alternatives]) -> None:
    helpers = HelperRules(draft)
    for name, alternatives in rules.items():
        if draft.is_extended:
            draft.put(name, alternatives)
        else:
            helpers.put(name, alternatives)


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    nodes = (
        node
        for definition in snapshot.document.rules[target.rule]
        for alternative in definition.rule.body.alternatives
        for node in walk(alternative)
    )
    if not any(isinstance(node, Repeat) or (isinstance(node, Choice) and len(node.alternatives) > 1) for node in nodes):
        return None
    return Action(
        f"Convert {quoted(target.rule)} to plain BNF",
        lambda draft: _convert(draft, target.rule),
        (target.rule,),
    )


def _convert(draft: Draft, name: str) -> None:
    nonempty = NonEmpty(draft)

    def without_empty_rounds(term: Term) -> Items:
        """A rule for a loop whose body can be empty would be left-recursive."""
        if (
            isinstance(term, Atom)
            or term.most is not None
            or not any(draft.is_nullable(*a.items) for a in term.alternatives)
        ):
            return (term,)
        body = nonempty.of_any(term.alternatives)
        return (Group(body, 0, None),) if body else ()

    helpers = HelperRules(draft, every_group=True)
    done: set[str] = set()
    pending = [name]
    while pending:
        for rule in pending:
            helpers.put(rule, replaced(draft.get(rule), without_empty_rounds))
        done.update(pending)
        pending = [rule for rule, old in draft.before.items() if old is None and rule not in done]


TO_BNF = Rewrite("to-bnf", "Replace groups, options and repetitions by rules", _offer)
