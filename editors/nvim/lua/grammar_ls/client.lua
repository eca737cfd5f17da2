-- Asks the server about a buffer.
local M = {}

--- If there is none, the user is told.
---@return vim.lsp.Client?
function M.attached_to(buffer)
  local client = vim.lsp.get_clients({ name = "grammar_ls", bufnr = buffer })[1]
  if not client then
    vim.notify("grammar-ls is not attached to this buffer. See :checkhealth grammar_ls", vim.log.levels.WARN)
  end
  return client
end

--- Failures are reported to the user, and `handle` then does not run.
function M.ask(buffer, method, parameters, handle)
  local client = M.attached_to(buffer)
  if not client then
    return
  end
  parameters.uri = vim.uri_from_bufnr(buffer)
  -- The cursor says which grammar of a Markdown file is meant.
  parameters.line = vim.api.nvim_buf_call(buffer, function()
    return vim.fn.line(".") - 1
  end)
  client:request(method, parameters, function(problem, result)
    if problem then
      vim.notify("grammar-ls: " .. problem.message, vim.log.levels.ERROR)
    elseif result then
      handle(result, client)
    end
  end, buffer)
end

return M
