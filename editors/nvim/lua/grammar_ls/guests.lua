-- The file types that others own, and in which grammars are checked too.
local M = {}

M.own = { "bnf", "ebnf", "abnf", "gbnf" }

--- For each file type, its key in `vim.g.grammar_ls_also_in`.
M.kinds = {
  markdown = "markdown",
  yacc = "yacc",
  antlr4 = "antlr",
  lark = "lark",
  pest = "pest",
  pegjs = "peggy",
  peggy = "peggy",
  peg = "peg",
}

local WAITING = vim.api.nvim_create_augroup("grammar_ls.waiting", {})
local FENCES = vim.regex(
  [[\v\c(```|\~\~\~)[ \t{.]*([aeg]?bnf|grammar|w3c|iso|wirth|arrow|colon|antlr4?|g4|yacc|bison|lark|pest|peg(js|gy|en)?]]
    .. [[|tatsu|grammarkit|instaparse|nearley|tree-sitter|unicc|gocc|gold)>]]
)

local function has_a_fence(buffer)
  return vim.iter(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)):any(function(line)
    return (line:find("```", 1, true) or line:find("~~~", 1, true)) and FENCES:match_str(line) ~= nil
  end)
end

---@param buffer integer
function M.is_guest(buffer)
  return M.kinds[vim.bo[buffer].filetype] ~= nil
end

--- Markdown waits for its first grammar fence.
---@param buffer integer
---@param attach fun()
function M.when_wanted(buffer, attach)
  local kind = M.kinds[vim.bo[buffer].filetype]
  vim.api.nvim_clear_autocmds({ group = WAITING, buffer = buffer })
  if kind and (vim.g.grammar_ls_also_in or {})[kind] == false then
    return
  end
  if kind ~= "markdown" or has_a_fence(buffer) then
    return attach()
  end
  vim.api.nvim_create_autocmd({ "TextChanged", "TextChangedI", "BufWritePost" }, {
    group = WAITING,
    buffer = buffer,
    callback = function()
      -- Neovim 0.11.0 and 0.11.1 cannot tell.
      local is_enabled = not vim.lsp.is_enabled or vim.lsp.is_enabled("grammar_ls")
      if is_enabled and vim.bo[buffer].filetype == "markdown" then
        M.when_wanted(buffer, attach)
      end
    end,
  })
end

return M
