"""Installs the package far from the checkout, and runs it there. This needs pip's package index."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import lsp
from tests.support.front import ROOT


def run(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True, **options)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_checks_and_serves(tmp_path, source):
    project, scripts = tmp_path / "project", tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    shutil.copytree(ROOT / "grammar_ls", project / "grammar_ls")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, project)
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, project)
        [requirement] = tmp_path.glob("*.whl")
    elif shutil.which("git"):
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit --no-gpg-sign -m copy"):
            run("git", *step.split(), cwd=project)
        requirement = f"git+{project.as_uri()}"
    else:
        pytest.skip("git is not installed")
    run(sys.executable, "-m", "venv", "--without-pip", scripts.parent)
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run(sys.executable, "-m", "pip", "--python", scripts / "python", "install", requirement, env=clean)
    shutil.rmtree(project / "grammar_ls")

    assert "no problems" in run(scripts / "grammar-ls", "check", "-", input='a ::= "x"', cwd=tmp_path, env=clean).stdout
    assert run(scripts / "grammar-ls", "explain", "cycle", cwd=tmp_path, env=clean).stdout.startswith("# cycle")
    with lsp.Bare([scripts / "grammar-ls", "serve"], cwd=tmp_path, env=clean) as server:
        server.start()
        server.open('a ::= a "x" | "y"')
        assert [found["code"] for found in server.published()] == ["left-recursion"]
