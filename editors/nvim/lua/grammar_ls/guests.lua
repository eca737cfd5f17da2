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

---@param buffer integer
function M.is_wanted(buffer)
  local kind = M.kinds[vim.bo[buffer].filetype]
  if kind and (vim.g.grammar_ls_also_in or {})[kind] == false then
    return false
  end
  return kind ~= "markdown" or has_a_fence(buffer)
end

return M
