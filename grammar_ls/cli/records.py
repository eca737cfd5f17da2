"""Findings for programs: our own JSON, GitHub's workflow commands and SARIF."""

import os
import re
from pathlib import Path
from urllib.parse import quote

from grammar_ls import __version__
from grammar_ls.checks.records import Record
from grammar_ls.checks.runner import CHECKS


def _full_message(record: Record) -> str:
    return "\n".join(filter(None, (record["message"], record["help"])))


def github_command(record: Record) -> str:
    def escaped(text: object, also: str = "") -> str:
        return "".join(f"%{ord(mark):02X}" if mark in "%\r\n" + also else mark for mark in str(text))

    start, end = record["range"]["start"], record["range"]["end"]
    properties = {"file": record["path"], "line": start["line"], "endLine": end["line"]}
    if start["line"] == end["line"]:
        properties |= {"col": start["column"], "endColumn": end["column"]}
    properties["title"] = f"grammar-ls ({record['code']})"
    level = record["severity"] if record["severity"] in ("error", "warning") else "notice"
    joined = ",".join(f"{key}={escaped(value, ':,')}" for key, value in properties.items())
    return f"::{level} {joined}::{escaped(_full_message(record))}"


def sarif_log(records: list[Record], failures: list[str], shortfalls: list[str]) -> Record:
    rules = [
        {
            "id": check.code,
            "shortDescription": _sarif_message(check.summary),
            "help": dict.fromkeys(("text", "markdown"), _doubled_braces(check.explanation)),
        }
        for check in CHECKS.values()
    ]
    driver = {"name": "grammar-ls", "version": __version__, "rules": rules}
    notifications = [
        {"level": level, "message": _sarif_message(text)}
        for level, texts in (("error", failures), ("note", shortfalls))
        for text in texts
    ]
    run = {
        "invocations": [{"executionSuccessful": not failures, "toolExecutionNotifications": notifications}],
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "results": list(map(_sarif_result, records)),
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}


def _sarif_result(record: Record) -> Record:
    path = Path(record["path"])
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))

    def location(where: Record) -> Record:
        region = {f"{side}{key.title()}": where[side][key] for side in ("start", "end") for key in ("line", "column")}
        return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}

    return {
        "ruleId": record["code"],
        "level": record["severity"] if record["severity"] in ("error", "warning") else "note",
        "message": _sarif_message(_full_message(record)),
        "locations": [location(record["range"])],
        "relatedLocations": [
            {"id": index, **location(note["range"]), "message": _sarif_message(note["message"])}
            for index, note in enumerate(record["related"])
        ],
    }


def _sarif_message(text: str) -> Record:
    """In a message, `{0}` would be a placeholder and `[a](b)` a link."""
    return {"text": _doubled_braces(re.sub(r"[\\\[\]]", r"\\\g<0>", text) if "](" in text else text)}


def _doubled_braces(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
