"""Fix All and Make LL(1) as a request, for a client that shows the change before it applies it."""

from functools import partial
from typing import Any

from lsprotocol import types

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.fixing import fix_all
from grammar_ls.checks.parts import repair_file
from grammar_ls.checks.summary import fix_records, summarize
from grammar_ls.rewrites.levels import LOCAL
from grammar_ls.rewrites.repeating import Question, Repair
from grammar_ls.rewrites.transforms.make_ll1 import make_ll1
from grammar_ls.server.documents import Version
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session, text_edits
from grammar_ls.settings.model import FIX_LEVELS
from grammar_ls.text.differences import line_edits


def register(session: Session) -> None:
    session.custom_query("grammar-ls/repair", _repair, is_for_the_file=True)


class _Unanswered(Exception):
    def __init__(self, question: Question) -> None:
        self.question = question


def _make_ll1(snapshot: Snapshot) -> Repair:
    return Repair(snapshot) if snapshot.has_ordered_choice else make_ll1(snapshot)


def _answer(answers: list[bool], question: Question) -> bool:
    if not answers:
        raise _Unanswered(question)
    return answers.pop(0)


def _repair(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    kind, level, answers = parameters.get("kind"), parameters.get("level", LOCAL), parameters.get("answers")
    if kind not in ("fix", "make-ll1"):
        raise Failure("`kind` must be fix or make-ll1", types.ErrorCodes.InvalidParams)
    if level not in FIX_LEVELS or not isinstance(answers, list | None):
        message = f"`level` must be one of {', '.join(FIX_LEVELS)}, and `answers` a list"
        raise Failure(message, types.ErrorCodes.InvalidParams)
    if kind == "make-ll1" and all(part.snapshot.has_ordered_choice for part in version.parts):
        raise Failure("Choice is ordered in a PEG, so making it LL(1) could change the language")
    reviewer = None if answers is None else partial(_answer, list(answers))
    fix = partial(fix_all, level=level, reviewer=reviewer)
    try:
        repair = repair_file(version.snapshot, fix if kind == "fix" else _make_ll1)
    except _Unanswered as unanswered:
        return {"version": version.number, "question": unanswered.question._asdict()}
    text, summary = repair.snapshot.document.text, summarize(version.snapshot, repair)
    return {
        "version": version.number,
        "edits": text_edits(version, line_edits(version.text, text)),
        "text": text,
        "summary": summary.headline,
        "details": summary.details,
        "removed": summary.lost,
        "fixes": fix_records(repair),
    }
