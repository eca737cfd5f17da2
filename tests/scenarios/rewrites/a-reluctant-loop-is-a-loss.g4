grammar G;
s : STR EOF;
STR : '<' .*? '>';
==== prints convert --to w3c
/* grammar G; */
s ::= STR

/* Not converted: This loop is reluctant, and in the new file it is not */
STR ::= "<" [#x0-#x10FFFF]* ">"
grammar-ls: grammar.g4:3:11: This loop is reluctant, and in the new file it is not
