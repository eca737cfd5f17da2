"""What the client can do, as plain flags.

They are read from the raw JSON, because lsprotocol rejects a whole `initialize` for one value that it does not know.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from grammar_ls.text.lines import ColumnUnit

_UNITS: tuple[ColumnUnit, ...] = ("utf-8", "utf-16", "utf-32")


@dataclass(frozen=True)
class Client:
    parameters: Any = None

    def _get(self, path: str) -> Any:
        value = self.parameters
        for key in path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def has(self, capability: str) -> bool:
        value = self._get(f"capabilities.{capability}")
        return value is not None and value is not False

    def values(self, capability: str) -> list[Any]:
        value = self._get(f"capabilities.{capability}")
        return value if isinstance(value, list) else []

    @property
    def unit(self) -> ColumnUnit:
        return next((unit for unit in self.values("general.positionEncodings") if unit in _UNITS), "utf-16")

    @property
    def takes_late_findings(self) -> bool:
        return not self.pulls_diagnostics or self.has("workspace.diagnostics.refreshSupport")

    @cached_property
    def pulls_diagnostics(self) -> bool:
        # Neovim pulls only after an edit. Unless it can be told to refresh, it would miss saves and new settings.
        is_deaf = self._get("clientInfo.name") == "Neovim" and not self.has("workspace.diagnostics.refreshSupport")
        return self.has("textDocument.diagnostic") and not is_deaf

    @cached_property
    def links_codes(self) -> bool:
        return self._diagnostics_have("codeDescriptionSupport")

    @cached_property
    def shows_related(self) -> bool:
        return self._diagnostics_have("relatedInformation")

    def _diagnostics_have(self, feature: str) -> bool:
        is_pulled = self.pulls_diagnostics and self.has(f"textDocument.diagnostic.{feature}")
        return is_pulled or self.has(f"textDocument.publishDiagnostics.{feature}")

    @cached_property
    def fades_unused(self) -> bool:
        path = "textDocument.{}.tagSupport"
        return any(
            1 in self.values(path.format(kind) + ".valueSet") or self._get("capabilities." + path.format(kind)) is True
            for kind in ("publishDiagnostics", "diagnostic")
        )

    @property
    def reads_markdown(self) -> bool:
        formats = self.values("textDocument.hover.contentFormat")
        return next((kind for kind in formats if kind in ("markdown", "plaintext")), None) == "markdown"

    @property
    def takes_action_literals(self) -> bool:
        return self.has("textDocument.codeAction.codeActionLiteralSupport")

    @property
    def resolves_edits(self) -> bool:
        """Whether an action's edit can wait until the action is chosen."""
        resolves = "edit" in self.values("textDocument.codeAction.resolveSupport.properties")
        return resolves or not self.takes_action_literals

    @property
    def process_id(self) -> int | None:
        value = self._get("processId")
        return value if type(value) is int and 0 < value < 2**31 else None

    @property
    def options(self) -> Any:
        return self._get("initializationOptions")

    @property
    def folders(self) -> list[str]:
        folders = self._get("workspaceFolders")
        uris = (
            [folder.get("uri") for folder in folders if isinstance(folder, dict)] if isinstance(folders, list) else []
        )
        return [uri for uri in uris or [self._get("rootUri")] if isinstance(uri, str)]
