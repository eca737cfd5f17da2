-- What a user does in Neovim. test_neovim.py runs one scenario a process, named by $SCENARIO.
local CLEAN = { 'list ::= item ("," item)*', 'item ::= "x" | number', 'number ::= "0"' }
local MISSPELT = 'item ::= "x" | number | numbr'
local KEY_MILLISECONDS = 100

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false)
end

local function eventually(expected, read)
  local function holds()
    return vim.deep_equal(read(), expected)
  end
  if not vim.wait(20000, holds, 20) then
    error(("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(read())), 2)
  end
end

local function contains(text, part)
  assert(text:find(part, 1, true), ("%q is not in:\n%s"):format(part, text))
end

--- A finding that is shown twice is listed twice.
local function codes()
  local found = vim.tbl_map(function(diagnostic)
    return diagnostic.code
  end, vim.diagnostic.get(0))
  table.sort(found)
  return found
end

local function open(name, content)
  vim.fn.writefile(content, name)
  vim.cmd.edit(name)
  eventually(true, function()
    return vim.b.grammar_ls_status ~= nil
  end)
end

local function other_window_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if window ~= vim.api.nvim_get_current_win() then
      return table.concat(lines(vim.api.nvim_win_get_buf(window)), "\n")
    end
  end
  return ""
end

local function other_window_shows(part)
  vim.wait(20000, function()
    return other_window_text():find(part, 1, true) ~= nil
  end, 20)
  contains(other_window_text(), part)
end

--- Long enough for a finding that should not come, or a second copy of one, to arrive.
local function settle()
  assert(vim.lsp.buf_request_sync(0, "grammar-ls/status", { uri = vim.uri_from_bufnr(0) }, 20000))
  vim.wait(700)
end

local function notifications()
  local said = {}
  vim.notify = function(message)
    table.insert(said, message)
  end
  return function(part)
    vim.wait(20000, function()
      return table.concat(said):find(part, 1, true) ~= nil
    end, 20)
    contains(table.concat(said, "\n"), part)
  end
end

local function health()
  vim.cmd("checkhealth grammar_ls")
  return table.concat(lines(), "\n")
end

--- Key by key, as a person does. Neovim reads keys only between events, so the scenario steps aside after each.
local function press(keys)
  local scenario = coroutine.running()
  -- It handles no event in the middle of a mapping, so that is one key.
  for key in keys:gmatch(keys == "gra" and ".+" or ".") do
    vim.api.nvim_input(({ ["<"] = "<LT>", ["\n"] = "<CR>", ["\27"] = "<Esc>" })[key] or key)
    vim.defer_fn(function()
      coroutine.resume(scenario)
    end, KEY_MILLISECONDS)
    coroutine.yield()
  end
end

local scenarios = {}

function scenarios.typing_and_quick_fixes()
  local function warnings()
    local found = vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })
    return vim.tbl_map(function(diagnostic)
      return diagnostic.code
    end, found)
  end
  vim.ui.select = function(items, _, choose)
    choose(items[1])
  end
  local expression = { "E -> E + T | T", "T -> T * F | F", "F -> ( E ) | id" }
  local condition = { '<s> ::= "if" <c> <s> | "if" <c> <s> "else" <s> | "x"', '<c> ::= "b"' }
  for name, case in pairs({
    ["expression.bnf"] = { expression, { "left-recursion", "left-recursion" }, { "left-recursion" } },
    ["condition.bnf"] = { condition, { "dangling-else" }, { "ll1-conflict", "ll1-conflict" } },
  }) do
    open(name, {})
    press("i" .. table.concat(case[1], "\n") .. "\27")
    eventually(case[1], lines)
    for step = 2, #case do
      eventually(case[step], warnings)
      local first = vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })[1]
      vim.fn.cursor(first.lnum + 1, first.col + 1)
      press("gra")
    end
    eventually({}, warnings)
    assert(not table.concat(lines()):find("ignore"), "a finding was only silenced")
    vim.cmd.write()
  end
end

function scenarios.the_first_fence_is_checked_as_it_is_typed()
  vim.cmd.edit("a.md")
  press("i```ebnf\na ::= a b | b\n```")
  eventually({ "left-recursion" }, function()
    return vim.list_slice(codes(), 1, 1)
  end)
  press("\27")
end

function scenarios.format()
  open("a.md", { "Some  prose", "```ebnf", "a ::= b        'z'", 'b ::= "x"   "y"', "```" })
  vim.cmd("4GrammarFormat")
  eventually({ "Some  prose", "```ebnf", "a ::= b        'z'", 'b ::= "x" "y"', "```" }, lines)
  vim.cmd("GrammarFormat")
  eventually({ "Some  prose", "```ebnf", "a ::= b 'z'", 'b ::= "x" "y"', "```" }, lines)
end

function scenarios.a_command_takes_the_fence_at_the_cursor()
  open("a.md", { "```ebnf", 'one ::= "x"', "```", "```ebnf alone", 'two ::= "x"', "```" })
  vim.fn.search("two")
  vim.cmd("GrammarTry x")
  other_window_shows("two")
end

function scenarios.on_save_a_reloaded_file_is_checked()
  vim.lsp.config("grammar_ls", { settings = { grammarLs = { run = "onSave" } } })
  open("a.ebnf", CLEAN)
  vim.fn.writefile({ CLEAN[1], MISSPELT, CLEAN[3] }, "a.ebnf")
  vim.cmd.checktime()
  eventually({ "undefined-symbol" }, codes)
end

function scenarios.edit_and_quick_fix()
  open("a.ebnf", CLEAN)
  vim.fn.setline(2, 'item ::= "x" | "-" numbr | number')
  eventually({ "undefined-symbol" }, codes)
  settle()
  eventually({ "undefined-symbol" }, codes)
  vim.ui.select = function(items, _, choose)
    choose(vim.iter(items):find(function(item)
      return item.action.isPreferred
    end))
  end
  vim.fn.search("numbr")
  vim.lsp.buf.code_action()
  eventually({ CLEAN[1], 'item ::= "x" | "-" number | number', CLEAN[3] }, lines)
  eventually({}, codes)
end

function scenarios.markdown()
  vim.fn.writefile({ "# Plain", "```python", "x = y", "```" }, "plain.md")
  vim.cmd.edit("plain.md")
  vim.wait(200)
  eventually({}, vim.lsp.get_clients)
  open("a.md", { "# Lists", "", "```ebnf", 'list ::= list "," "x" | "x"', "```" })
  eventually({ "left-recursion" }, codes)
  assert(vim.diagnostic.get(0)[1].lnum == 3)
  assert(vim.bo.filetype == "markdown" and vim.bo.commentstring == "<!-- %s -->" and vim.bo.formatexpr == "")
end

function scenarios.a_tools_own_file()
  open("a.peggy", { 'compare = "<" / "<="' })
  eventually({ "shadowed-alternative" }, codes)
end

function scenarios.convert()
  open("a.ebnf", CLEAN)
  vim.cmd.GrammarConvert("python")
  other_window_shows("def parse_list(self)")
end

function scenarios.hover()
  open("a.ebnf", CLEAN)
  vim.fn.search("item")
  vim.cmd.normal("K")
  other_window_shows("FIRST")
  other_window_shows("`0` `x`")
end

function scenarios.on_save()
  vim.lsp.config("grammar_ls", { settings = { grammarLs = { run = "onSave" } } })
  open("a.ebnf", CLEAN)
  vim.fn.setline(2, MISSPELT)
  settle()
  eventually({}, codes)
  vim.cmd.write()
  eventually({ "undefined-symbol" }, codes)
  settle()
  eventually({ "undefined-symbol" }, codes)
end

function scenarios.fix_all()
  open("a.ebnf", { 'list ::= list "," "x" | "x"' })
  eventually({ "left-recursion" }, codes)
  local says = notifications()
  vim.cmd.GrammarFixAll()
  eventually({}, codes)
  contains(lines()[1], "*")
  says("Fix All: 1 fix. The grammar is LL(1). Eliminate left recursion")
  vim.cmd.GrammarFixAll()
  says("Nothing to fix.")
end

function scenarios.a_diff_before_rules_go()
  local grammar = { "s ::= widget | gadget", 'widget ::= "k" "w" "x"', 'gadget ::= "k" "g" "y"' }
  open("a.ebnf", grammar)
  local says = notifications()
  vim.ui.select = function(items, options, choose)
    contains(options.prompt, "widget, gadget")
    choose(items[2])
  end
  vim.cmd.GrammarMakeLL1()
  other_window_shows("+widget_rest")
  eventually(grammar, lines)
  vim.cmd("GrammarMakeLL1!")
  says("remove or rename 2 rules")
  contains(lines()[2], "widget_rest")
end

function scenarios.diagrams_and_report()
  open("a.ebnf", CLEAN)
  local says = notifications()
  vim.cmd("GrammarDiagrams out")
  says("Saved 3 diagrams.")
  contains(vim.fn.readfile("out/item.svg")[1], ">number<")
  vim.cmd("GrammarDiagrams out")
  says("Add ! to replace")
  vim.ui.open = function(path)
    vim.notify(table.concat(vim.fn.readfile(path)))
    return {}
  end
  vim.cmd.GrammarReport()
  says("<h1>a.ebnf</h1>")
end

function scenarios.a_first_start_says_that_it_installs()
  -- This clone has no package, so nothing is downloaded.
  vim.fn.mkdir("clone")
  vim.fn.writefile(vim.fn.readfile(vim.env.CLONE .. "/run.py"), "clone/run.py")
  vim.fn.writefile({ "[" }, "clone/pyproject.toml")
  vim.lsp.config("grammar_ls", { cmd = { vim.env.PYTHON, vim.fs.abspath("clone/run.py"), "serve" } })
  vim.fn.writefile(CLEAN, "a.ebnf")
  vim.cmd.edit("a.ebnf")
  eventually(true, function()
    return vim.fn.execute("messages"):find("Installing the server") ~= nil
  end)
  vim.lsp.stop_client(vim.lsp.get_clients({ _uninitialized = true }), true)
end

function scenarios.loaded_from_the_root()
  open("a.gbnf", { 'root ::= root "x" | "y"' })
  eventually({ "left-recursion" }, codes)
  assert(vim.fn.exists(":GrammarMakeLL1") == 2)
end

function scenarios.file_types()
  for filetype, rule in pairs({ bnf = '<a> ::= "x"', ebnf = 'a = "x" ;', abnf = 'a = "x"', gbnf = 'root ::= "x"' }) do
    open("a." .. filetype, { rule })
    assert(vim.bo.filetype == filetype, vim.bo.filetype)
    eventually(true, function()
      return #vim.lsp.semantic_tokens.get_at_pos(0, 0, 0) > 0
    end)
  end
end

function scenarios.comments()
  for name, comment in pairs({ ["a.ebnf"] = "// %s", ["b.ebnf"] = "/* %s */", ["c.bnf"] = "(* %s *)" }) do
    open(name, { CLEAN[3], comment:format("a remark") })
    vim.cmd.normal("gcc")
    assert(lines()[1] == comment:format(CLEAN[3]), lines()[1])
  end
end

function scenarios.status_follows_edits()
  open("a.ebnf", CLEAN)
  local function status()
    return { vim.b.grammar_ls_status.start, vim.b.grammar_ls_status.ll1 }
  end
  eventually({ { "list" }, true }, status)
  vim.fn.setline(3, 'number ::= "0" | "0" "1"')
  vim.cmd.write()
  eventually({ { "list" }, false }, status)
end

function scenarios.try_sentence()
  open("a.ebnf", CLEAN)
  vim.ui.input = function(_, answer)
    answer("x , 0")
  end
  vim.cmd.GrammarTry()
  other_window_shows("number")
  vim.cmd("GrammarTry x , | <b>")
  other_window_shows("| <b>")
  assert(#vim.api.nvim_list_wins() == 2, "the window for answers is used again")
end

function scenarios.command_without_server()
  local said
  vim.notify = function(message)
    said = message
  end
  vim.cmd("GrammarTry x")
  contains(said, "not attached")
end

function scenarios.health()
  open("a.ebnf", CLEAN)
  local report = health()
  contains(report, "OK grammar-ls ")
  contains(report, "1 buffer(s) attached")
end

function scenarios.health_without_server()
  vim.lsp.config("grammar_ls", { cmd = { "no-such-program", "serve" } })
  vim.lsp.enable("grammar_ls", false)
  local report = health()
  contains(report, "ERROR Cannot run `no-such-program serve`")
  contains(report, "not enabled")
end

function scenarios.falls_back_to_the_clone()
  vim.fn.mkdir("bin")
  assert(vim.uv.fs_symlink(vim.env.PYTHON, "bin/python3"))
  vim.env.PATH = vim.fs.abspath("bin")
  eventually({ "python3", vim.env.CLONE .. "/run.py", "serve", "--stdio" }, require("grammar_ls.launch").command)
end

function scenarios.help()
  for _, topic in ipairs({ "grammar_ls", "grammar_ls-server", ":GrammarTry", ":GrammarFormat", ":GrammarMakeLL1" }) do
    vim.cmd.help(topic)
    contains(vim.api.nvim_get_current_line(), "*" .. topic .. "*")
  end
end

-- An uncaught error would leave headless Neovim waiting for a key.
vim.schedule(coroutine.wrap(function()
  local passed, problem = xpcall(scenarios[vim.env.SCENARIO], debug.traceback)
  io.stdout:write(passed and "passed" or problem)
  vim.cmd(passed and "qall!" or "cquit")
end))
