-- :checkhealth grammar_ls
local M = {}

local health = vim.health
-- The first run from a clone installs the server's libraries.
local PATIENCE_MILLISECONDS = 120000

local function check_command(config)
  if type(config.cmd) ~= "table" then
    return health.info("`cmd` is a function, so it is not tried")
  end
  local shown = "`" .. table.concat(config.cmd, " ") .. "`"
  if vim.fn.executable(config.cmd[1]) == 0 then
    return health.error("Cannot run " .. shown, {
      "Install Python 3.11 or later, and load this plugin from a whole clone of grammar-ls.",
      "Or put `grammar-ls` on PATH, or set `cmd`. See :help grammar_ls-server",
    })
  end
  local probe = vim.tbl_filter(function(word)
    return word ~= "serve" and word ~= "--stdio"
  end, config.cmd)
  table.insert(probe, "--version")
  local options = { text = true, cwd = config.cmd_cwd, env = config.cmd_env }
  local result = vim.system(probe, options):wait(PATIENCE_MILLISECONDS)
  if result.code == 0 then
    health.ok(vim.trim(result.stdout) .. ", run as " .. shown)
  else
    health.error(shown .. " does not work:\n" .. vim.trim(result.stderr or ""), "See :help grammar_ls-server")
  end
end

function M.check()
  health.start("grammar_ls")
  if vim.fn.has("nvim-0.11") == 0 then
    return health.error("The plugin needs Neovim 0.11 or later")
  end
  check_command(vim.lsp.config.grammar_ls)
  -- Neovim 0.11.0 and 0.11.1 cannot tell.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled("grammar_ls") then
    health.warn("The server is not enabled", 'Add `vim.lsp.enable("grammar_ls")` to your configuration.')
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = "grammar_ls" })) do
    health.ok(("Running, with %d buffer(s) attached"):format(vim.tbl_count(client.attached_buffers)))
  end
end

return M
