vim.filetype.add({ extension = { bnf = "bnf", ebnf = "ebnf", abnf = "abnf", gbnf = "gbnf" } })

-- These get a type only if nothing else has given them one.
local fallbacks = {}
for extension, filetype in pairs({ g4 = "antlr4", lark = "lark", pest = "pest", pegjs = "pegjs", peggy = "peggy", peg = "peg" }) do
  fallbacks[".*%." .. extension] = { filetype, { priority = -math.huge } }
end
vim.filetype.add({ pattern = fallbacks })
