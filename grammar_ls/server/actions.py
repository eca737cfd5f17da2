"""Code actions, with their edits made on demand where the client allows."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.checks.fixing import DEFAULT_CODES, fix_all
from grammar_ls.checks.parts import repair_file
from grammar_ls.ide.code_actions import Offer, quick_fixes, refactorings
from grammar_ls.rewrites.draft import Refused
from grammar_ls.rewrites.performing import edits_of, perform
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.server.documents import Version
from grammar_ls.server.items import diagnostic_items
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session
from grammar_ls.text.differences import line_edits
from grammar_ls.text.edits import Edit, Span

FIX_ALL = "source.fixAll"
_OWN_FIX_ALL = f"{FIX_ALL}.grammar-ls"
_FIX_ALL_TITLE = "Fix all left recursion, cycles and conflicts"
_TIDY_TITLE = "Fix what needs no new rule"
_APPLY_ACTION = "grammar-ls.applyAction"
_KINDS = ["quickfix", "refactor.rewrite", "refactor.inline", "refactor.extract", FIX_ALL, _OWN_FIX_ALL]


def register(session: Session) -> None:
    session.query(types.TEXT_DOCUMENT_CODE_ACTION, _list, types.CodeActionOptions(_KINDS, resolve_provider=True))

    async def resolve(action: types.CodeAction) -> types.CodeAction:
        if not action.edit and isinstance(action.data, dict) and "uri" in action.data:
            action.edit = session.workspace_edit(*await _edits(session, action.title, action.data))
        return action

    async def fix_file(*arguments: Any) -> None:
        if (version := session.documents.get(str(next(iter(arguments), "")))) is None:
            raise Failure("The argument must be the URI of an open file", types.ErrorCodes.InvalidParams)
        await _apply(session, _FIX_ALL_TITLE, {"uri": version.uri, "version": version.number})

    async def apply_action(*arguments: Any) -> None:
        match arguments:
            case (str(title), dict(data)):
                await _apply(session, title, data)
            case _:
                raise Failure("This action was not offered by this server", types.ErrorCodes.InvalidParams)

    session.handle(types.CODE_ACTION_RESOLVE, resolve)
    session.command("grammar-ls.fixAll")(fix_file)
    session.command(_APPLY_ACTION)(apply_action)


async def _edits(session: Session, title: str, data: dict[str, Any]) -> tuple[Version, list[Edit]]:
    version = session.documents.get(str(data.get("uri")))
    if version is None or version.number != data.get("version"):
        raise Failure("The text has changed since this action was offered", types.LSPErrorCodes.ContentModified)
    edits = await session.compute(version.uri, lambda: _resolved_edits(session, version, title, data))
    if not edits:
        session.summaries.arrived(version.uri, version.text)
    return version, edits


async def _apply(session: Session, title: str, data: dict[str, Any]) -> None:
    if not session.client.has("workspace.applyEdit"):
        raise Failure("The editor cannot apply edits")
    version, edits = await _edits(session, title, data)
    if not edits:
        return
    if session.documents.get(version.uri) is not version:
        raise Failure("The text changed while it was being fixed", types.LSPErrorCodes.ContentModified)
    request = types.ApplyWorkspaceEditParams(session.workspace_edit(version, edits), title)
    try:
        answer: object = await session.workspace_apply_edit_async(request)
    except JsonRpcException as error:
        answer = {"failureReason": error.message}
    if not isinstance(answer, dict) or answer.get("applied") is not True:
        reason = answer.get("failureReason") if isinstance(answer, dict) else None
        raise Failure("The editor did not apply the edit" + f": {reason}" * bool(reason))


def _list(session: Session, version: Version, parameters: types.CodeActionParams) -> object:
    actions = _actions(session, version, parameters)
    if session.client.takes_action_literals:
        return actions
    # An older client takes only commands, whose edits it must then be asked to apply.
    usable = [action for action in actions if action.data]
    return [types.Command(action.title, _APPLY_ACTION, arguments=[action.title, action.data]) for action in usable]


def _actions(session: Session, file: Version, parameters: types.CodeActionParams) -> list[types.CodeAction]:
    version = file.part_at(parameters.range.start.line)
    only = [str(getattr(kind, "value", kind)) for kind in parameters.context.only or ()]

    def wants(kind: str) -> bool:
        return not only or any(f"{kind}.".startswith(f"{prefix}.") or not prefix for prefix in only)

    selection = version.span(parameters.range)
    named = {(str(item.code), version.span(item.range)) for item in parameters.context.diagnostics}
    offers: list[Offer] = []
    # A request for one kind is the user's own, and worth the wait. The others come with each move of the cursor.
    known = version.findings if only else version.findings_soon(named)
    if wants("quickfix"):
        findings = [found for found in known if found.span.touches(selection) or (found.code, found.span) in named]
        offers += quick_fixes(version.snapshot, findings)
    # A fix for a diagnostic that the client is showing need not be listed again as a refactoring.
    shown = {
        offer.action.title for offer in offers if offer.finding and (offer.finding.code, offer.finding.span) in named
    }
    if any(wants(kind) for kind in _KINDS if kind.startswith("refactor")):
        offers += [
            offer
            for offer in refactorings(version.snapshot, selection)
            if wants(offer.kind) and offer.action.title not in shown
        ]
    actions = [action for offer in offers if (action := _code_action(session, version, offer, selection))]
    elsewhere = (finding for part in file.parts if part is not version for finding in part.findings)
    is_fixable = any(finding.code in DEFAULT_CODES for finding in chain(known, elsewhere))
    if is_fixable and wants(_OWN_FIX_ALL) and (only or session.client.resolves_edits):
        kind = _OWN_FIX_ALL if _OWN_FIX_ALL in only else FIX_ALL
        # Many users have the plain kind run on each save, for every language.
        is_on_save = bool(only) and parameters.context.trigger_kind == types.CodeActionTriggerKind.Automatic
        title = _TIDY_TITLE if is_on_save and kind == FIX_ALL else _FIX_ALL_TITLE
        actions += _fix_all_action(session, file, kind, title, is_quiet=is_on_save)
    return actions


def _code_action(session: Session, version: Version, offer: Offer, selection: Span) -> types.CodeAction | None:
    client, finding, obstacle = session.client, offer.finding, offer.obstacle
    action = types.CodeAction(offer.action.title, offer.kind, is_preferred=offer.is_preferred or None)
    if finding:
        fields = json.loads(diagnostic_items(client, version, [finding]))
        action.diagnostics = [session.protocol.structured(fields, types.Diagnostic)]
    if obstacle is None and client.resolves_edits and not (offer.action.edits and client.takes_action_literals):
        start, end = finding.span if finding else selection
        action.data = {
            "uri": version.uri,
            "version": version.number,
            "start": start,
            "end": end,
            "code": finding and finding.code,
        }
    elif obstacle is None:
        try:
            action.edit = session.workspace_edit(
                version, offer.action.edits or edits_of(version.snapshot, offer.action)
            )
        except Refused as refusal:
            obstacle = str(refusal)
    if obstacle is not None:
        action.disabled, action.is_preferred = (
            types.CodeActionDisabled(obstacle[0].upper() + obstacle[1:]),
            None,
        )
    return action if obstacle is None or client.has("textDocument.codeAction.disabledSupport") else None


def _fix_all_action(
    session: Session, version: Version, kind: str, title: str, is_quiet: bool
) -> Iterator[types.CodeAction]:
    if session.client.resolves_edits:
        yield types.CodeAction(title, kind, data={"uri": version.uri, "version": version.number, "quiet": is_quiet})
    elif edits := _fix_all_edits(session, version, title, is_quiet):
        yield types.CodeAction(title, kind, edit=session.workspace_edit(version, edits))


def _fix_all_edits(session: Session, version: Version, title: str, is_quiet: bool) -> list[Edit]:
    repair = repair_file(
        version.snapshot, lambda part: fix_all(part, level="tidy" if title == _TIDY_TITLE else "local")
    )
    session.summaries.expect(version, repair, is_quiet)
    return line_edits(version.text, repair.snapshot.document.text)


def _resolved_edits(session: Session, file: Version, title: str, data: dict[str, Any]) -> list[Edit]:
    if title in (_FIX_ALL_TITLE, _TIDY_TITLE):
        return _fix_all_edits(session, file, title, is_quiet=bool(data.get("quiet")))
    start, end = data.get("start"), data.get("end")
    if not isinstance(start, int) or not isinstance(end, int) or not 0 <= start <= end <= len(file.text):
        raise Failure("This action was not offered by this server", types.ErrorCodes.InvalidParams)
    version = file.part_at(file.position(start).line)
    if code := data.get("code"):
        offers = quick_fixes(
            version.snapshot,
            [found for found in version.findings if (found.code, found.span) == (code, (start, end))],
        )
    else:
        offers = refactorings(version.snapshot, Span(start, end))
    action = next((offer.action for offer in offers if offer.action.title == title), None)
    if action is None:
        raise Failure("This action no longer applies", types.LSPErrorCodes.ContentModified)
    outcome = perform(version.snapshot, [action])
    if not outcome.done:
        raise Failure(f"The rewrite is withheld, because {outcome.refused[0][1]}")
    if action.has_many_steps:
        after = outcome.snapshot if version is file else file.snapshot.edited(outcome.snapshot.document.text)
        session.summaries.expect(file, Repair(after, outcome.fixes))
    return outcome.edits
