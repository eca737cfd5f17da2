-- Asks the server about a buffer.
local M = {}

--- Failures are reported to the user, and `handle` then does not run.
function M.ask(buffer, method, parameters, handle)
  local client = vim.lsp.get_clients({ name = "grammar_ls", bufnr = buffer })[1]
  if not client then
    return vim.notify("grammar-ls is not attached to this buffer. See :checkhealth grammar_ls", vim.log.levels.WARN)
  end
  parameters.uri = vim.uri_from_bufnr(buffer)
  client:request(method, parameters, function(problem, result)
    if problem then
      vim.notify("grammar-ls: " .. problem.message, vim.log.levels.ERROR)
    elseif result then
      handle(result, client)
    end
  end, buffer)
end

return M
