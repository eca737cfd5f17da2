"""A pytest-lsp client, once for each editor's profile, behind a wrapper that speaks plain JSON."""

import asyncio

import pytest
import pytest_lsp
from lsprotocol import converters, types

from tests.support import lsp

CONVERTER = converters.get_converter()
PROFILES = {
    "neovim": lambda: pytest_lsp.client_capabilities("neovim"),
    "vscode": lambda: CONVERTER.structure(lsp.VSCODE, types.ClientCapabilities),
    "old-vscode": lambda: pytest_lsp.client_capabilities("visual-studio-code"),
}


class Editor:
    def __init__(self, client, folder, profile):
        self.client, self.folder, self.profile = client, folder, profile
        self.uri, self.text, self.version = (folder / "my grammar.ebnf").as_uri(), "", 0
        self.applied_edits = []

    async def start(self):
        for method in (
            "client/registerCapability",
            *(f"workspace/{what}/refresh" for what in ("diagnostic", "inlayHint", "semanticTokens")),
        ):
            if method not in self.client.protocol.fm.features:
                self.client.feature(method)(lambda _: None)

        @self.client.feature("workspace/applyEdit")
        def apply_edit(params):
            self.applied_edits.append(CONVERTER.unstructure(params.edit))
            return types.ApplyWorkspaceEditResult(applied=True)

        folders = [types.WorkspaceFolder(self.folder.as_uri(), "folder")]
        result = await self.client.initialize_session(
            types.InitializeParams(PROFILES[self.profile](), workspace_folders=folders)
        )
        assert result.capabilities.rename_provider.prepare_provider
        self.pulls = result.capabilities.diagnostic_provider is not None
        self.encoding = str(
            getattr(result.capabilities.position_encoding, "value", result.capabilities.position_encoding)
        )

    def notify(self, method, **params):
        self.client.protocol.notify(method, CONVERTER.structure(params, types.METHOD_TO_TYPES[method][2]))

    async def request(self, method, **params):
        kind = types.METHOD_TO_TYPES[method][2]
        if method.startswith("textDocument/"):
            params["textDocument"] = {"uri": self.uri}
        answer = self.client.protocol.send_request_async(method, CONVERTER.structure(params, kind))
        return CONVERTER.unstructure(await asyncio.wait_for(answer, 60))

    def open(self, text):
        self.text, self.version = text, 1
        self.client.diagnostics.pop(self.uri, None)
        self.notify(
            "textDocument/didOpen", textDocument={"uri": self.uri, "languageId": "ebnf", "version": 1, "text": text}
        )

    def edit(self, edits):
        self.text = lsp.applied(self.text, edits, self.encoding)
        self.version += 1
        changes = [{"range": edit["range"], "text": edit["newText"]} for edit in reversed(edits)]
        self.notify(
            "textDocument/didChange", textDocument={"uri": self.uri, "version": self.version}, contentChanges=changes
        )

    def replace(self, old, new):
        self.edit([{"range": self.range(old), "newText": new}])

    def apply(self, workspace_edit):
        if "changes" in workspace_edit:
            return self.edit(workspace_edit["changes"][self.uri])
        [change] = workspace_edit["documentChanges"]
        assert change["textDocument"] == {"uri": self.uri, "version": self.version}
        return self.edit(change["edits"])

    def configure(self, **settings):
        self.client.set_configuration(settings, section="grammarLs")
        self.notify("workspace/didChangeConfiguration", settings={"grammarLs": settings})

    def at(self, text, skip=0):
        return lsp.position(self.text, self.text.index(text) + skip, self.encoding)

    def range(self, text):
        return {"start": self.at(text), "end": self.at(text, len(text))}

    def under(self, place):
        return self.text[
            lsp.offset(self.text, place["start"], self.encoding) : lsp.offset(self.text, place["end"], self.encoding)
        ]

    async def diagnostics(self, *codes):
        """Waits until the codes are exactly these."""
        async with asyncio.timeout(20):
            while True:
                if self.pulls:
                    items = (await self.request("textDocument/diagnostic"))["items"]
                else:
                    items = CONVERTER.unstructure(self.client.diagnostics.get(self.uri))
                if items is not None and [item["code"] for item in items] == list(codes):
                    return list(items)
                await asyncio.sleep(0.02)

    async def actions(self, place, diagnostics=(), **context):
        found = await self.request(
            "textDocument/codeAction", range=place, context={"diagnostics": diagnostics, **context}
        )
        return list(found)

    async def perform(self, action):
        self.apply((action if "edit" in action else await self.request("codeAction/resolve", **action))["edit"])


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=lsp.SERVER))
async def client(lsp_client: pytest_lsp.LanguageClient):
    yield
    await lsp_client.shutdown_session()
    # That does nothing if the set-up failed, and pytest-lsp would then wait for the server for ever.
    if lsp_client.capabilities is None:
        lsp_client.exit(None)


@pytest.fixture(params=PROFILES)
async def editor(client, tmp_path, request):
    editor = Editor(client, tmp_path, request.param)
    await editor.start()
    yield editor
    assert not (editor.pulls and client.diagnostics), "pushed as well as pulled"


@pytest.fixture
def bare():
    with lsp.Bare() as server:
        yield server
