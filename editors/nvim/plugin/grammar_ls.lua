if vim.fn.has("nvim-0.11") == 0 then
  return
end

-- Not `on_attach`, which would displace the user's own or be displaced by it.
vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("grammar_ls", {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "grammar_ls" then
      require("grammar_ls.status").follow(event.buf)
      -- Attaching takes over `gq`, which must go on wrapping a guest's prose.
      if require("grammar_ls.guests").is_guest(event.buf) and vim.bo[event.buf].formatexpr:find("vim.lsp", 1, true) then
        vim.bo[event.buf].formatexpr = ""
      end
    end
  end,
})

vim.api.nvim_create_user_command("GrammarTry", function(command)
  require("grammar_ls.commands").try_sentence(command.args ~= "" and command.args or nil)
end, { nargs = "?", desc = "Parse a sentence with this grammar" })

vim.api.nvim_create_user_command("GrammarFixAll", function(command)
  require("grammar_ls.repairs").run("fix", command.bang)
end, { bang = true, desc = "Fix all left recursion, cycles and conflicts" })

vim.api.nvim_create_user_command("GrammarMakeLL1", function(command)
  require("grammar_ls.repairs").run("make-ll1", command.bang)
end, { bang = true, desc = "Make this grammar LL(1) as far as possible" })

vim.api.nvim_create_user_command("GrammarFormat", function(command)
  local client = require("grammar_ls.client").attached_to(vim.api.nvim_get_current_buf())
  local lines = { start = { command.line1, 0 }, ["end"] = { command.line2, #vim.fn.getline(command.line2) } }
  if client then
    vim.lsp.buf.format({ id = client.id, range = command.range > 0 and lines or nil, timeout_ms = 20000 })
  end
end, { range = true, desc = "Format this grammar, also in Markdown and the files of other tools" })

vim.api.nvim_create_user_command("GrammarReport", function()
  require("grammar_ls.commands").report()
end, { desc = "Open the diagrams and tables of this grammar in a browser" })

vim.api.nvim_create_user_command("GrammarDiagrams", function(command)
  require("grammar_ls.commands").save_diagrams(command.fargs[1], command.bang)
end, { nargs = 1, bang = true, complete = "dir", desc = "Save each rule's diagram as SVG in a folder" })

vim.api.nvim_create_user_command("GrammarConvert", function(command)
  require("grammar_ls.commands").convert(command.args)
end, {
  nargs = 1,
  complete = function(start)
    return vim.tbl_filter(function(target)
      return vim.startswith(target, start)
    end, require("grammar_ls.commands").targets)
  end,
  desc = "Open this grammar in another notation, or as a Python parser",
})
