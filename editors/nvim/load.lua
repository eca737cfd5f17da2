-- For plugin managers that take only a repository's root: `dofile` this to load the plugin and enable the server.
local folder = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h")
vim.opt.runtimepath:append(folder)
dofile(folder .. "/ftdetect/grammar_ls.lua")
dofile(folder .. "/plugin/grammar_ls.lua")
vim.lsp.enable("grammar_ls")
