"""How each tool with a lexer of its own cuts text into tokens. A dialect names its module here as its `lexing`."""
