"""Runs grammar-ls, its tests or its linters from a checkout, after setting up `.venv` if need be.

python3 run.py check FILE    any grammar-ls command
python3 run.py test [ARGS]   the tests, with any arguments for pytest; --quick leaves out the slow ones
python3 run.py lint          ruff, mypy and import-linter
python3 run.py benchmark     the figures of docs/performance.md; --against REV compares with that revision
"""

import hashlib
import json
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def main(command: str = "--help", *arguments: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"grammar-ls needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    install(command == "serve", {"test": "test", "benchmark": "test", "lint": "lint"}.get(command, ""))
    if command == "test":
        return call("python", "-m", "pytest", "--numprocesses=auto", *arguments, folder=ROOT)
    if command == "benchmark":
        return call("python", "-m", "tests.benchmarks", *arguments, folder=ROOT)
    if command == "lint":
        linters = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(call(*linter, folder=ROOT) for linter in linters)
    return call("python", "-m", "grammar_ls", command, *arguments)


def install(is_for_an_editor: bool, extra: str) -> None:
    """Does nothing if the same dependencies are installed already."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra}-{digest[:12]}"
    if stamp.exists():
        return
    print(f"Installing into {ENVIRONMENT} ...", file=sys.stderr)
    if is_for_an_editor:
        tell_editor("Installing the server's libraries. This happens once, and takes about half a minute.")
    venv.create(ENVIRONMENT, with_pip=True)
    requirement = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip = [str(SCRIPTS / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", requirement], stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    # pip compiles nothing for an editable install, and Python may be told not to either.
    call("python", "-m", "compileall", "-qq", str(ROOT / "grammar_ls"))
    stamp.touch()


def tell_editor(message: str) -> None:
    """An editor hides standard error, but the protocol allows this one message while it waits for the server."""
    body = json.dumps({"jsonrpc": "2.0", "method": "window/showMessage", "params": {"type": 3, "message": message}})
    sys.stdout.buffer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
    sys.stdout.buffer.flush()


def call(program: str, *arguments: str, folder: "Path | None" = None) -> int:
    return subprocess.call([str(SCRIPTS / program), *arguments], cwd=folder)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
