-- :GrammarFixAll and :GrammarMakeLL1. They say what they did, and offer a diff first where rules would go.
local ask = require("grammar_ls.client").ask
local pane = require("grammar_ls.pane")

local M = {}

local TITLES = { fix = "Fix All", ["make-ll1"] = "Make LL(1)" }
local MOST_DETAILS = 3

local function abridged(items, separator)
  local more = #items - MOST_DETAILS
  return table.concat(items, separator, 1, math.min(#items, MOST_DETAILS)) .. (more > 0 and (" and %d more"):format(more) or "")
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n") .. "\n"
end

---@param kind "fix"|"make-ll1"
---@param is_confirmed boolean
function M.run(kind, is_confirmed)
  local buffer, title = vim.api.nvim_get_current_buf(), TITLES[kind]
  local before = text_of(buffer)
  ask(buffer, "grammar-ls/repair", { kind = kind }, function(repair, client)
    local function apply()
      if not vim.api.nvim_buf_is_loaded(buffer) or text_of(buffer) ~= before then
        return vim.notify(title .. " was not applied: the buffer has changed.", vim.log.levels.WARN)
      end
      vim.lsp.util.apply_text_edits(repair.edits, buffer, client.offset_encoding)
      vim.notify(vim.trim(("%s: %s %s"):format(title, repair.summary, abridged(repair.details, "; "))))
      if #repair.details > MOST_DETAILS then
        pane.show(table.concat(repair.details, "\n"))
      end
    end
    if is_confirmed or #repair.removed == 0 then
      return apply()
    end
    local prompt = ("%s would remove or rename %s."):format(title, abridged(repair.removed, ", "))
    vim.ui.select({ "Apply", "Show diff" }, { prompt = prompt }, function(choice)
      if choice == "Apply" then
        apply()
      elseif choice then
        pane.show((vim.text.diff or vim.diff)(before, (repair.text:gsub("\r\n", "\n")), { ctxlen = 2 }), "diff")
        vim.notify(("Not applied. To apply it, run :%s!"):format(kind == "fix" and "GrammarFixAll" or "GrammarMakeLL1"))
      end
    end)
  end)
end

return M
