"""Our own requests for the preview, the report and the diagrams."""

from dataclasses import fields, replace
from typing import Any

from lsprotocol import types

from grammar_ls.explore.drawing.files import diagram_files
from grammar_ls.explore.report import report
from grammar_ls.explore.tables.lr import METHODS
from grammar_ls.explore.views import markup
from grammar_ls.explore.views.catalogue import RULE, SENTENCE, VIEWS, WORKING, facts, whole_grammar_views
from grammar_ls.explore.views.scene import Request, Scene
from grammar_ls.explore.views.working import ALGORITHMS
from grammar_ls.server.documents import Version
from grammar_ls.server.protocol import Failure
from grammar_ls.server.session import Session

#: A view is sent again after each key.
_ROOM = 200_000


def register(session: Session) -> None:
    session.custom_query("grammar-ls/view", _view, waits_for_findings=True)
    session.custom_query("grammar-ls/report", _report)
    session.custom_query("grammar-ls/diagrams", _diagrams)


def _view(version: Version, parameters: dict[str, Any]) -> dict[str, Any]:
    if (view := VIEWS.get(str(parameters.get("view", RULE.name)))) is None:
        raise Failure(f"`view` must be one of {', '.join(VIEWS)}", types.ErrorCodes.InvalidParams)
    request = _request(version, parameters)
    snapshot = version.snapshot
    scene = Scene(snapshot, lambda: version.findings, version.unit, request, is_live=True, room=_ROOM)
    html = view.html(scene)
    tabs = [RULE, SENTENCE, WORKING, *whole_grammar_views(snapshot)]
    return {
        "title": version.title,
        "facts": facts(scene),
        "tabs": [{"name": tab.name, "title": tab.title} for tab in tabs],
        "view": view.name,
        "rule": request.rule,
        "hasFilter": view.has_filter and (len(snapshot.document.rules) > 8 or bool(request.filter)),
        "html": html,
        "style": markup.style(),
    }


def _request(version: Version, parameters: dict[str, Any]) -> Request:
    given: dict[str, Any] = {field.name: parameters.get(field.name, field.default) for field in fields(Request)}
    line, character = parameters.get("line", 0), parameters.get("character", 0)
    numbers = (line, character, given["page"], given["width"])
    if (
        any(type(given[field.name]) is not type(field.default) for field in fields(Request))
        or not all(type(number) is int and number >= 0 for number in numbers)
        or given["method"] not in METHODS
        or given["rewrite"] not in ALGORITHMS
    ):
        raise Failure("A parameter of the view has a wrong value", types.ErrorCodes.InvalidParams)
    document = version.snapshot.document
    offset = document.lines.offset(line, character, version.unit)
    definition = document.definition_from(offset) or next(reversed(document.definitions), None)
    return replace(Request(**given), rule=definition.name if definition else "")


def _report(version: Version, _: dict[str, Any]) -> dict[str, str]:
    return {"html": report(Scene(version.snapshot, lambda: version.findings, version.unit), version.title)}


def _diagrams(version: Version, _: dict[str, Any]) -> list[dict[str, str]]:
    return [diagram._asdict() for diagram in diagram_files(version.snapshot.document)]
