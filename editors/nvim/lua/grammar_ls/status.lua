-- Keeps 'commentstring' and b:grammar_ls_status in step with what the server reads in a buffer.
local M = {}

local PAUSE_MILLISECONDS = 300

local function refresh(buffer)
  local client = vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.get_clients({ name = "grammar_ls", bufnr = buffer })[1]
  if not client then
    return
  end
  client:request("grammar-ls/status", { uri = vim.uri_from_bufnr(buffer) }, function(_, status)
    if status and vim.api.nvim_buf_is_loaded(buffer) then
      vim.b[buffer].grammar_ls_status = status
      if not require("grammar_ls.guests").is_guest(buffer) then
        vim.bo[buffer].commentstring = vim.trim(status.comment.open .. " %s " .. status.comment.close)
      end
      vim.cmd.redrawstatus({ bang = true })
    end
  end, buffer)
end

---@param buffer integer
function M.follow(buffer)
  local latest = 0
  vim.api.nvim_create_autocmd({ "TextChanged", "InsertLeave", "BufWritePost", "BufEnter" }, {
    group = vim.api.nvim_create_augroup("grammar_ls.status." .. buffer, {}),
    buffer = buffer,
    callback = function()
      latest = latest + 1
      local this = latest
      vim.defer_fn(function()
        if this == latest then
          refresh(buffer)
        end
      end, PAUSE_MILLISECONDS)
    end,
  })
  refresh(buffer)
end

return M
