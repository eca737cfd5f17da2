"""The plugin as shipped, in headless Neovim, against the real server."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = Path(__file__).with_name("neovim.lua")
SCENARIOS = re.findall(r"^function scenarios\.(\w+)", SCRIPT.read_text(encoding="utf-8"), re.MULTILINE)
#: The test environment has `grammar-ls`, and on Linux x86_64 `nvim` too.
PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])


@pytest.fixture(scope="module")
def nvim():
    program = shutil.which("nvim", path=PATH)
    if program is None:
        pytest.skip("Neovim is not installed")
    banner = subprocess.run([program, "--version"], capture_output=True, text=True, timeout=60, check=True).stdout
    if tuple(map(int, re.findall(r"\d+", banner)[:2])) < (0, 11):
        pytest.skip("Neovim is older than 0.11")
    return program


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_in_neovim(nvim, scenario, tmp_path):
    init = tmp_path / "init.lua"
    init.write_text('vim.opt.runtimepath:append(vim.env.CLONE .. "/editors/nvim")\nvim.lsp.enable("grammar_ls")\n')
    if scenario == "loaded_from_the_root":
        # As lazy.nvim does, which also turns off the loading of plugins.
        init.write_text('vim.go.loadplugins = false\ndofile(vim.env.CLONE .. "/editors/nvim/load.lua")\n')
    homes = {f"XDG_{kind}_HOME": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
    given = {"PATH": PATH, "SCENARIO": scenario, "CLONE": ROOT.as_posix(), "PYTHON": sys.executable}
    result = subprocess.run(
        [nvim, "--headless", "-n", "-u", init, "-S", SCRIPT],
        cwd=tmp_path,
        env=os.environ | homes | given,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    assert (result.returncode, result.stdout) == (0, "passed"), result.stdout + result.stderr
    assert "Error" not in result.stderr
