"""The VS Code extension's manifest repeats facts that the server owns. They must agree."""

import json
import re
from pathlib import Path

from grammar_ls import __version__
from grammar_ls.settings.model import CODES, HINTS, KEYS, NOTATIONS, SEVERITIES, TARGETS, Settings, validate
from grammar_ls.syntax.notations.catalogue import FENCE_MARKS

EXTENSION = Path(__file__).resolve().parents[2] / "editors" / "vscode"
MANIFEST = json.loads((EXTENSION / "package.json").read_text(encoding="utf-8"))
SETTINGS = {
    name.removeprefix("grammarLs."): schema
    for name, schema in MANIFEST["contributes"]["configuration"]["properties"].items()
}
#: Samples are only for the command `test`.
EDITOR_KEYS = [key for key in KEYS if key not in ("accept", "reject")]


def test_the_version_is_the_servers():
    assert MANIFEST["version"] == __version__


def test_every_setting_is_offered():
    assert set(SETTINGS) == {*EDITOR_KEYS, "alsoIn", "python", "server", "trace.server"}


def test_the_choices_are_the_servers():
    assert SETTINGS["target"]["enum"] == ["auto", *TARGETS]
    assert len(SETTINGS["target"]["enumDescriptions"]) == len(SETTINGS["target"]["enum"])
    assert sorted(SETTINGS["notation"]["enum"]) == sorted(NOTATIONS)
    assert SETTINGS["hints"]["items"]["enum"] == list(HINTS)
    assert set(SETTINGS["select"]["items"]["enum"]) == set(SETTINGS["ignore"]["items"]["enum"]) == set(CODES)
    levels = {code: schema["enum"] for code, schema in SETTINGS["severity"]["properties"].items()}
    assert levels == {code: list(SEVERITIES) for code in CODES}
    assert [validate({"run": value})[1] for value in SETTINGS["run"]["enum"]] == [[], []]


def test_the_defaults_are_the_servers():
    overrides, messages = validate({key: SETTINGS[key]["default"] for key in EDITOR_KEYS})
    assert messages == []
    assert Settings().overridden(overrides) == Settings()


def test_a_folder_may_have_its_own_value_of_each():
    assert [key for key in EDITOR_KEYS if SETTINGS[key].get("scope") != "resource"] == []


def test_each_mark_of_a_fence_starts_the_server():
    guess = re.search(r"GRAMMAR_FENCE =\s*/(.*)/i;", (EXTENSION / "src/documents.ts").read_text(encoding="utf-8"))[1]
    assert [mark for mark in FENCE_MARKS if not re.match(guess, f"```{mark}")] == []
    lua = (EXTENSION / "../nvim/lua/grammar_ls/guests.lua").read_text(encoding="utf-8")
    vim = "".join(re.findall(r"\[\[(.*)\]\]", lua.split("local FENCES")[1].split("\n)")[0]))
    names = vim.partition("]*")[2].removesuffix(">")
    assert [mark for mark in FENCE_MARKS if not re.fullmatch(names, mark)] == []


def test_no_language_changes_what_is_typed():
    for language in MANIFEST["contributes"]["languages"]:
        defaults = MANIFEST["contributes"]["configurationDefaults"][f"[{language['id']}]"]
        assert (defaults["editor.acceptSuggestionOnEnter"], defaults["editor.autoIndent"]) == ("off", "none")
        assert defaults["editor.autoClosingBrackets"] == defaults["editor.autoClosingQuotes"] == "never"


def test_the_lock_file_names_no_registry():
    packages = json.loads((EXTENSION / "package-lock.json").read_text(encoding="utf-8"))["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []
