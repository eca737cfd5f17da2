"""The rules of docs/architecture.md that import-linter cannot state."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

from grammar_ls.syntax.notations.catalogue import DIALECTS
from tests.support.front import ROOT

PACKAGE = ROOT / "grammar_ls"
#: They print the name, and decide nothing by it.
SHOW_THE_NAME = {"cli/analyze.py", "explore/views/catalogue.py", "server/display.py"}


def knowledge_of_notations(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Constant(value=str(text)) if text.lstrip(".") in DIALECTS:
                yield text
            case ast.Attribute(attr="name", value=ast.Attribute(attr="dialect") | ast.Name(id="dialect")):
                yield "dialect.name"
            case ast.ImportFrom(module=module) if re.search(r"\.notations\b(?!\.catalogue)", module or ""):
                yield module


def test_only_their_own_folder_knows_notations_by_name():
    found = {
        path.relative_to(PACKAGE).as_posix(): names
        for path in PACKAGE.rglob("*.py")
        if path.parent.name not in ("notations", "refusals")
        and (names := list(knowledge_of_notations(path.read_text("utf-8"))))
    }
    assert found == {path: ["dialect.name"] for path in SHOW_THE_NAME}


def test_no_check_handles_the_reuse_between_edits():
    assert [path.name for path in PACKAGE.glob("checks/codes/*.py") if ".history" in path.read_text("utf-8")] == []


@pytest.mark.slow
def test_the_notation_and_the_check_that_the_docs_add_work(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    folder = shutil.copytree(PACKAGE, tmp_path / "grammar_ls") / "syntax/notations"
    notation, check = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    (folder / "trial.py").write_text(notation, "utf-8")
    (tmp_path / "grammar_ls/checks/codes/long_alternative.py").write_text(check, "utf-8")
    model = tmp_path / "grammar_ls/settings/model.py"
    model.write_text(model.read_text("utf-8").replace('"cycle",', '"cycle", "long-alternative",'), "utf-8")
    catalogue = folder / "catalogue.py"
    catalogue.write_text(catalogue.read_text("utf-8").replace('"pegen",', '"pegen", "trial",'), "utf-8")
    (tmp_path / "list.trial").write_text('%trial\nlist ::= list "x" | @nil\n')
    command = [sys.executable, "-m", "grammar_ls", "analyze", "."]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert re.search(r"notation +trial\n.* +target +lr\n.*list  \(nullable", output, re.DOTALL)
    (tmp_path / "list.trial").write_text("list ::= @nil |" + ' "x"' * 13)
    output = subprocess.run([*command[:3], "check", "list.trial"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall(r"(?m)^\w+\[.*\]", output) == ["info[long-alternative]"]
