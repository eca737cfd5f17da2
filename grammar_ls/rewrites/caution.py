"""Actions that nobody asked for by name go only so far."""

from dataclasses import replace

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import Atom
from grammar_ls.syntax.document import are_apart
from grammar_ls.text.wording import quoted


def outside_doubts(action: Action) -> Action:
    """The same, but refused if it turns out to rest on a rule that may be misread."""

    def run(draft: Draft) -> None:
        action.run(draft)
        doubts = draft.snapshot.document.doubts
        if name := min(draft.opened & doubts.keys(), default=None):
            raise Refused(f"{quoted(name)} may be misread: {doubts[name]}")

    return replace(action, run=run)


def outside_namesakes(action: Action) -> Action:
    """The same, but refused if it changes a rule that is defined again further on. The two may be meant as two."""

    def run(draft: Draft) -> None:
        action.run(draft)
        document = draft.snapshot.document
        for name in sorted(draft.before.keys() & document.repeated) if not document.notation.repeats_heads else ():
            if are_apart(document.rules[name]):
                raise Refused(f"{quoted(name)} is defined in two places; merge or rename them first")

    return replace(action, run=run)


def outside_misspellings(action: Action) -> Action:
    """The same, but refused if its rules misspell each other's names. Once mended, they need another cure."""

    def run(draft: Draft) -> None:
        for name in action.rules:
            for slip in draft.snapshot.references.misspellings.get(name, ()):
                users = {definition.name for definition, _ in slip.uses}
                kinds = users.intersection(option.only_rule for option in draft.peek(name))
                if not users.isdisjoint(action.rules) or any(_starts_with(draft, kind, slip.name) for kind in kinds):
                    raise Refused(f"{quoted(slip.name)} may be a misspelling of {quoted(name)}; mend that first")
        action.run(draft)

    return replace(action, run=run)


def _starts_with(draft: Draft, rule: str, word: str) -> bool:
    firsts = (option.items[0] for option in draft.peek(rule) if option.items)
    return any(isinstance(first, Atom) and first.text.strip("<>") == word for first in firsts)
