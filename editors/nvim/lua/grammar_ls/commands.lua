-- :GrammarTry and :GrammarFixAll.
local M = {}

local function attached_client(buffer)
  local client = vim.lsp.get_clients({ name = "grammar_ls", bufnr = buffer })[1]
  if not client then
    vim.notify("grammar-ls is not attached to this buffer. See :checkhealth grammar_ls", vim.log.levels.WARN)
  end
  return client
end

local function report(problem)
  if problem then
    vim.notify("grammar-ls: " .. problem.message, vim.log.levels.ERROR)
  end
end

local answers ---@type integer?

--- In a split, not a float, as a tree can be taller than the screen and is read beside the grammar.
local function show(text)
  if not (answers and vim.api.nvim_buf_is_loaded(answers)) then
    answers = vim.api.nvim_create_buf(false, true)
    vim.bo[answers].bufhidden = "wipe"
    vim.bo[answers].modeline = false
    vim.api.nvim_buf_set_name(answers, "grammar-ls://sentence")
    vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = answers })
  end
  local lines = vim.split(text, "\n", { trimempty = true })
  vim.bo[answers].modifiable = true
  vim.api.nvim_buf_set_lines(answers, 0, -1, false, lines)
  vim.bo[answers].modifiable = false
  local window = vim.fn.bufwinid(answers)
  if window == -1 then
    window = vim.api.nvim_open_win(answers, false, { split = "below" })
    vim.wo[window][0].wrap = false
  end
  vim.api.nvim_win_set_height(window, math.min(#lines, math.floor(vim.o.lines / 2)))
end

---@param sentence string? Asked for if absent.
function M.try_sentence(sentence)
  local buffer = vim.api.nvim_get_current_buf()
  local client = attached_client(buffer)
  if not client then
    return
  end
  local function parse(text)
    if text then
      local parameters = { uri = vim.uri_from_bufnr(buffer), sentence = text }
      client:request("grammar-ls/parse", parameters, function(problem, result)
        report(problem)
        if result then
          show(result.text)
        end
      end, buffer)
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
  local buffer = vim.api.nvim_get_current_buf()
  local client = attached_client(buffer)
  if not client then
    return
  end
  client:request("grammar-ls/convert", { uri = vim.uri_from_bufnr(buffer), to = target }, function(problem, result)
    report(problem)
    if result then
      local converted = vim.api.nvim_create_buf(true, true)
      vim.api.nvim_buf_set_lines(converted, 0, -1, false, vim.split(result.text, "\n", { trimempty = true }))
      vim.api.nvim_open_win(converted, false, { split = "right" })
      vim.bo[converted].filetype = FILETYPES[target] or target
      for _, loss in ipairs(result.losses) do
        vim.notify(("Line %d: %s"):format(loss.line, loss.message), vim.log.levels.WARN)
      end
    end
  end, buffer)
end

function M.fix_all()
  local buffer = vim.api.nvim_get_current_buf()
  local client = attached_client(buffer)
  if client then
    local command = { command = "grammar-ls.fixAll", arguments = { vim.uri_from_bufnr(buffer) } }
    client:request("workspace/executeCommand", command, report, buffer)
  end
end

return M
