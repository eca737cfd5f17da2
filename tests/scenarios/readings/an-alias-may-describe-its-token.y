%token NUM "number"
%token PLUS "+"
%%
e: NUM | e "+" NUM ;
==== accepts
1+2
number + 2
