"""What the reader itself has to report."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.syntax.tree import Problem
from grammar_ls.text.edits import Edit

#: The same slip so many times is one habit.
_HABIT = 3


def reader_problems(snapshot: Snapshot, code: str) -> Iterator[Finding]:
    document = snapshot.document
    if document.refusal and document.refusal.code == code:
        yield Finding(code, "error", document.refusal.span, document.refusal.message)
    habits = Counter(
        problem.habit for _, piece in document.unusual_pieces for problem in piece.problems if problem.habit
    )
    for offset, piece in document.unusual_pieces:
        for problem in piece.problems:
            if problem.code == code and (not problem.if_used or snapshot.references.is_used(problem.if_used)):
                span = problem.span.shifted(offset)
                definition = document.definition_at(span.start)
                rule = definition.name if definition else None
                yield Finding(
                    code,
                    "error",
                    span,
                    problem.message,
                    rule,
                    fixes=partial(_cure, snapshot, problem, offset),
                    cause=problem.habit if habits[problem.habit] >= _HABIT else None,
                )


def _cure(snapshot: Snapshot, problem: Problem, offset: int) -> list[Action]:
    if problem.cure is None:
        return []
    title, (start, end, text) = problem.cure
    if text and text == snapshot.document.notation.terminator:
        text = snapshot.derived(Habits).before_terminator + text
    # Where a quote or bracket belongs is a guess, which a person should see before it is applied.
    return [text_action(title, Edit(offset + start, offset + end, text), is_automatic=not problem.damages)]
