-- One window for answers. A split, not a float, as they can be taller than the screen and are read beside the grammar.
local M = {}

local answers ---@type integer?

---@param filetype string?
function M.show(text, filetype)
  if not (answers and vim.api.nvim_buf_is_loaded(answers)) then
    answers = vim.api.nvim_create_buf(false, true)
    vim.bo[answers].bufhidden = "wipe"
    vim.bo[answers].modeline = false
    vim.api.nvim_buf_set_name(answers, "grammar-ls://answer")
    vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = answers })
  end
  local lines = vim.split(text, "\n", { trimempty = true })
  vim.bo[answers].modifiable = true
  vim.api.nvim_buf_set_lines(answers, 0, -1, false, lines)
  vim.bo[answers].modifiable = false
  vim.bo[answers].filetype = filetype or ""
  local window = vim.fn.bufwinid(answers)
  if window == -1 then
    window = vim.api.nvim_open_win(answers, false, { split = "below" })
    vim.wo[window][0].wrap = false
  end
  vim.api.nvim_win_set_height(window, math.min(#lines, math.floor(vim.o.lines / 2)))
end

return M
