"""What the reader itself has to report, and the dialect of its tool."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.refused import refusals
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.tree import Problem
from grammar_ls.text.edits import Edit

#: The same slip so many times is one habit.
_HABIT = 3


def reader_problems(snapshot: Snapshot, code: str) -> Iterator[Finding]:
    document = snapshot.document
    if document.refusal and document.refusal.code == code:
        yield Finding(code, "error", document.refusal.span, document.refusal.message)
    problems = [(offset, problem) for offset, piece in document.unusual_pieces for problem in piece.problems]
    problems += [(0, problem) for problem in snapshot.derived(refusals)]
    habits = Counter(problem.habit for _, problem in problems if problem.habit)
    for offset, problem in problems:
        if problem.code == code and (not problem.if_used or snapshot.references.is_used(problem.if_used)):
            span = problem.span.shifted(offset)
            definition = document.definition_at(span.start)
            yield Finding(
                code,
                problem.severity,
                span,
                problem.message,
                definition.name if definition else None,
                fixes=partial(_cure, snapshot, problem, offset),
                cause=problem.habit if habits[problem.habit] >= (2 if code == "tool-error" else _HABIT) else None,
            )


def _cure(snapshot: Snapshot, problem: Problem, offset: int) -> list[Action]:
    if problem.cure is None:
        return []
    title, (start, end, text) = problem.cure
    if text and text == snapshot.document.notation.terminator:
        from grammar_ls.rewrites.printing.habits import Habits  # Few files need it.

        text = snapshot.derived(Habits).before_terminator + text
    # Where a quote or bracket belongs is a guess, which a person should see before it is applied.
    return [text_action(title, Edit(offset + start, offset + end, text), is_automatic=not problem.damages)]
