"""Fix All and Make LL(1) as a request, for a client that shows the change before it applies it."""

from typing import Any

from lsprotocol import types

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.fixing import fix_all
from grammar_ls.checks.parts import repair_file
from grammar_ls.checks.summary import summarize
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.rewrites.transforms.make_ll1 import make_ll1
from grammar_ls.server.documents import Version
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session, text_edits
from grammar_ls.text.differences import line_edits


def register(session: Session) -> None:
    session.custom_query("grammar-ls/repair", _repair, is_for_the_file=True)


def _make_ll1(snapshot: Snapshot) -> Repair:
    return Repair(snapshot) if snapshot.has_ordered_choice else make_ll1(snapshot)


def _repair(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    kind, snapshot = parameters.get("kind"), version.snapshot
    if kind not in ("fix", "make-ll1"):
        raise Failure("`kind` must be fix or make-ll1", types.ErrorCodes.InvalidParams)
    if kind == "make-ll1" and all(part.snapshot.has_ordered_choice for part in version.parts):
        raise Failure("Choice is ordered in a PEG, so making it LL(1) could change the language")
    repair = repair_file(snapshot, fix_all if kind == "fix" else _make_ll1)
    text, summary = repair.snapshot.document.text, summarize(snapshot, repair)
    return {
        "version": version.number,
        "edits": text_edits(version, line_edits(version.text, text)),
        "text": text,
        "summary": summary.headline,
        "details": summary.details,
        "removed": summary.lost,
    }
