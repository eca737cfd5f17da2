%nonassoc '<'
%%
s: e ';' | error ';' ;
e: e '<' e | 'n' ;
==== prints generate --text -n 4
n ;
n < n ;
grammar-ls: the lexer or the precedence refuses 2 texts; they are left out
