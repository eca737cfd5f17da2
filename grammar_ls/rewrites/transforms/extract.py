"""Makes a new rule of the selected items or alternatives."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.legal_names import is_legal_name
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, Term, spliced
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    if target.selection is None or not (text := snapshot.document.source(target.selection)).strip():
        return None
    start = target.selection.start + len(text) - len(text.lstrip())
    selection = Span(start, start + len(text.strip()))
    trial = Draft(snapshot)
    if _Extraction(trial, target, selection).choice(trial.peek(target.rule)) is None:
        return None
    return Action(
        "Extract to a new rule",
        partial(_extract, target=target, selection=selection),
        (target.rule,),
        kind="extract",
    )


def _extract(draft: Draft, target: Target, selection: Span) -> None:
    name = target.argument
    if name and not is_legal_name(name, draft.habits.notation):
        raise Refused(f"{quoted(name)} is not a name in this notation")
    if name and not draft.is_free(name):
        raise Refused(f"the name {quoted(name)} is taken")
    draft.put(target.rule, _Extraction(draft, target, selection).choice(draft.get(target.rule)) or ())


class _Extraction:
    def __init__(self, draft: Draft, target: Target, selection: Span) -> None:
        self.draft = draft
        self.target = target
        self.selection = selection

    def new_rule(self, body: Alternatives) -> Atom:
        draft, name = self.draft, self.target.argument
        if not name:
            return draft.add(self.target.rule, "* part", body)
        atom = draft.create_named(name, self.target.rule, draft.is_nullable(Group(body)))
        draft.put(name, body)
        return atom

    def selected(self, parts: Alternatives | tuple[Term, ...]) -> slice | None:
        """The parts that the selection covers exactly."""
        starts = [
            index for index, part in enumerate(parts) if part.source and part.source.start == self.selection.start
        ]
        ends = [index for index, part in enumerate(parts) if part.source and part.source.end == self.selection.end]
        return slice(starts[0], ends[-1] + 1) if starts and ends and starts[0] <= ends[-1] else None

    def choice(self, alternatives: Alternatives) -> Alternatives | None:
        if run := self.selected(alternatives):
            use = Alternative((self.new_rule(spliced(alternatives[run])),))
            return (*alternatives[: run.start], use, *alternatives[run.stop :])
        for index, alternative in enumerate(alternatives):
            if (
                alternative.source
                and alternative.source.contains(self.selection)
                and (new := self.sequence(alternative))
            ):
                return (*alternatives[:index], new, *alternatives[index + 1 :])
        return None

    def sequence(self, alternative: Alternative) -> Alternative | None:
        items = alternative.items
        if run := self.selected(items):
            use = self.new_rule(spliced([Alternative(items[run])]))
            return alternative.holding((*items[: run.start], use, *items[run.stop :]))
        for index, item in enumerate(items):
            is_around = isinstance(item, Group) and item.source and item.source.contains(self.selection)
            if isinstance(item, Group) and is_around and (inner := self.choice(item.alternatives)):
                new = inner[0].items if item.is_plain and len(inner) == 1 else (item.holding(inner),)
                return alternative.holding((*items[:index], *new, *items[index + 1 :]))
        return None


EXTRACT = Rewrite("extract", "Make a new rule of a part of another", _offer, needs_rule=True)
