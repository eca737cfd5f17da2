-- The buffer options that all four file types share.
local M = {}

---@param commentstring string Holds until the server says which marks the file uses.
function M.set(commentstring)
  vim.bo.commentstring = commentstring
  vim.opt_local.iskeyword:append("-")
  local undo = "setlocal commentstring< iskeyword<"
  vim.b.undo_ftplugin = vim.b.undo_ftplugin and (vim.b.undo_ftplugin .. " | " .. undo) or undo
end

return M
