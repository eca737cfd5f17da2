"""Fills a folder with the server and its libraries, so that `python FOLDER serve` needs nothing installed."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]


def bundle(folder: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    oldest = project["requires-python"].removeprefix(">=")
    # One .vsix serves every system, so a library with compiled code must fail the build.
    portable = ["--only-binary=:all:", "--implementation=py", "--abi=none", "--platform=any"]
    quiet = ["--quiet", "--disable-pip-version-check", "--no-warn-conflicts", "--root-user-action=ignore"]
    pip = [sys.executable, "-m", "pip", "install", *quiet, *portable, f"--python-version={oldest}", "--no-compile"]
    subprocess.run([*pip, "--target", str(folder), *project["dependencies"]], check=True)
    # These scripts name the interpreter of the machine that built them.
    shutil.rmtree(folder / "bin", ignore_errors=True)
    shutil.copytree(ROOT / "grammar_ls", folder / "grammar_ls", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "grammar_ls" / "__main__.py", folder)


if __name__ == "__main__":
    bundle(Path(sys.argv[1]))
