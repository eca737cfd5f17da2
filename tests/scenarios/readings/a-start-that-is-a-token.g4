// grammar-ls: start=PAIR
lexer grammar L;
PAIR : D '@' D ;
fragment D : [a-z]+ ;
==== accepts
a@b
"a@b\n"
==== rejects
a @b
