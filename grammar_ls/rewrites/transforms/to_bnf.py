"""Groups, options and repetitions as rules of their own."""

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.helper_rules import HelperRules
from grammar_ls.rewrites.algebra.nonempty import NonEmpty
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Atom,
    Group,
    Items,
    Term,
    replaced,
)
from grammar_ls.syntax.tree import Choice, Repeat, walk
from grammar_ls.text.wording import quoted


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
        lambda draft: convert(draft, target.rule),
        (target.rule,),
    )


def convert(draft: Draft, name: str) -> None:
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
