local launch = require("grammar_ls.launch")

---@type vim.lsp.Config
return {
  cmd = launch.command(),
  -- `python -m` imports from the current folder, which must not be the project being read.
  cmd_cwd = launch.plugin_folder,
  filetypes = { "bnf", "ebnf", "abnf", "gbnf" },
  root_markers = { "grammar-ls.toml", ".git" },
}
