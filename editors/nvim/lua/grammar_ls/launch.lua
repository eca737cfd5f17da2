-- Decides what to run as the server.
local M = {}

local this_file = debug.getinfo(1, "S").source:sub(2)
-- The plugin may be a link into the clone.
M.plugin_folder = vim.fn.fnamemodify(vim.uv.fs_realpath(this_file) or this_file, ":p:h:h:h")

local PYTHONS = vim.fn.has("win32") == 1 and { "py", "python" }
  or { "python3", "python3.14", "python3.13", "python3.12", "python3.11" }

local function is_recent(python)
  local probe = { python, "-I", "-S", "-c", "import sys; sys.exit(sys.version_info < (3, 11))" }
  return vim.fn.executable(python) == 1 and vim.system(probe, { cwd = M.plugin_folder }):wait(5000).code == 0
end

--- An installed `grammar-ls` if there is one, else that of the clone which holds this plugin.
---@return string[]
function M.command()
  local runner = vim.fn.fnamemodify(M.plugin_folder, ":h:h") .. "/run.py"
  if vim.fn.executable("grammar-ls") == 0 and vim.uv.fs_stat(runner) then
    for _, python in ipairs(PYTHONS) do
      if is_recent(python) then
        return { python, runner, "serve", "--stdio" }
      end
    end
  end
  return { "grammar-ls", "serve", "--stdio" }
end

return M
