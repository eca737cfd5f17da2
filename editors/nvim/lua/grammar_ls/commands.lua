-- The commands that leave the grammar as it is.
local ask = require("grammar_ls.client").ask

local M = {}

---@param sentence string? Asked for if absent.
function M.try_sentence(sentence)
  local buffer = vim.api.nvim_get_current_buf()
  local function parse(text)
    if text then
      ask(buffer, "grammar-ls/parse", { sentence = text }, function(result)
        require("grammar_ls.pane").show(result.text)
      end)
    end
  end
  if sentence then
    parse(sentence)
  else
    vim.ui.input({ prompt = "Sentence: " }, parse)
  end
end

M.targets = { "python", "bnf", "w3c", "iso", "wirth", "abnf", "gbnf", "lark", "antlr", "yacc" }
local FILETYPES = { w3c = "ebnf", iso = "ebnf", wirth = "ebnf", antlr = "antlr4" }

---@param target string
function M.convert(target)
  ask(vim.api.nvim_get_current_buf(), "grammar-ls/convert", { to = target }, function(result)
    local converted = vim.api.nvim_create_buf(true, true)
    vim.api.nvim_buf_set_lines(converted, 0, -1, false, vim.split(result.text, "\n", { trimempty = true }))
    vim.api.nvim_open_win(converted, false, { split = "right" })
    vim.bo[converted].filetype = FILETYPES[target] or target
    for _, loss in ipairs(result.losses) do
      vim.notify(("Line %d: %s"):format(loss.line, loss.message), vim.log.levels.WARN)
    end
  end)
end

local function write(path, text)
  local is_written, problem = pcall(function()
    vim.fn.mkdir(vim.fs.dirname(path), "p")
    vim.fn.writefile(vim.split(text, "\n"), path, "b")
  end)
  if not is_written then
    vim.notify(("grammar-ls: %s cannot be written: %s"):format(path, problem), vim.log.levels.ERROR)
  end
  return is_written
end

function M.report()
  ask(vim.api.nvim_get_current_buf(), "grammar-ls/report", {}, function(result)
    local path = vim.fn.tempname() .. ".html"
    if write(path, result.html) and not vim.ui.open(path) then
      vim.notify("No browser could be opened. The report is " .. path, vim.log.levels.WARN)
    end
  end)
end

---@param folder string
---@param replaces boolean
function M.save_diagrams(folder, replaces)
  folder = vim.fs.abspath(folder)
  ask(vim.api.nvim_get_current_buf(), "grammar-ls/diagrams", {}, function(diagrams)
    for _, diagram in ipairs(replaces and {} or diagrams) do
      if vim.uv.fs_stat(vim.fs.joinpath(folder, diagram.file)) then
        return vim.notify(diagram.file .. " exists. Add ! to replace it.", vim.log.levels.WARN)
      end
    end
    for _, diagram in ipairs(diagrams) do
      if not write(vim.fs.joinpath(folder, diagram.file), diagram.svg) then
        return
      end
    end
    vim.notify(("Saved %d diagram%s."):format(#diagrams, #diagrams == 1 and "" or "s"))
  end)
end

return M
