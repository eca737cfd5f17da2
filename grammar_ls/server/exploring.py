"""Our own requests for trying a sentence and for converting."""

from pathlib import PurePosixPath
from typing import Any

from lsprotocol import types

from grammar_ls.export.conversion import TARGETS, convert
from grammar_ls.parsing.trying import CannotTry, rule_to_try, try_sentence
from grammar_ls.parsing.wording import describe
from grammar_ls.rewrites.draft import Refused
from grammar_ls.server.documents import Version
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session


def register(session: Session) -> None:
    session.custom_query("grammar-ls/parse", _parse)
    session.custom_query("grammar-ls/convert", _convert)


def _convert(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    if (target := parameters.get("to")) not in TARGETS:
        raise Failure(f"`to` must be one of {', '.join(TARGETS)}", types.ErrorCodes.InvalidParams)
    try:
        text, losses = convert(version.snapshot.afresh(), str(target), PurePosixPath(version.title).stem)
    except Refused as refusal:
        raise Failure(f"Cannot convert: {refusal}") from None
    return {
        "text": text,
        "losses": [{"line": version.position(span.start).line + 1, "message": message} for span, message in losses],
    }


def _parse(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    text, rule = parameters.get("sentence"), parameters.get("rule")
    if not isinstance(text, str) or not isinstance(rule, str | None):
        raise Failure("The `sentence`, and the `rule` if given, must be strings", types.ErrorCodes.InvalidParams)
    snapshot = version.snapshot
    try:
        trial = try_sentence(snapshot, text, rule_to_try(snapshot, rule))
    except CannotTry as reason:
        return {"accepted": False, "tried": False, "text": f"The sentence cannot be tried: {reason}."}
    return {"accepted": trial.is_accepted, "tried": True, "text": describe(trial)}
