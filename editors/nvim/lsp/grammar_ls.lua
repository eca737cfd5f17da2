local guests = require("grammar_ls.guests")
local launch = require("grammar_ls.launch")

---@type vim.lsp.Config
return {
  cmd = launch.command(),
  -- `python -m` imports from the current folder, which must not be the project being read.
  cmd_cwd = launch.plugin_folder,
  filetypes = vim.list_extend(vim.tbl_keys(guests.kinds), guests.own),
  root_dir = function(buffer, attach)
    guests.when_wanted(buffer, function()
      attach(vim.fs.root(buffer, "grammar-ls.toml") or vim.fs.root(buffer, ".git"))
    end)
  end,
}
