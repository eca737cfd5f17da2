%define parse.error verbose
%locations
%expect 1
%token IF ELSE WHILE ID
%code requires { typedef int node; }
%%
stmts: stmt | stmts stmt ;
stmt: IF '(' args ')' stmt
    | IF '(' args ')' stmt ELSE stmt { $$ = pick($3, $5, $7); }
    | WHILE '(' args ')' stmt
    | '{' stmts '}' { $$ = $2; }
    | ID ';'
    ;
args: ID | args ',' ID ;
