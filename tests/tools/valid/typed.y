%{
int yylex(void);
%}
%union { int number; char *name; }
%token <number> NUMBER 300
%token <name> NAME "a name"
%token LET PRINT LE "<="
%type <number> expr term
%right '='
%nonassoc LE '<'
%left '+' '-'
%left '*'
%precedence NEG
%destructor { free($$); } <name>
%start program
%%
program : %empty
        | program line
        ;
line    : PRINT expr ';'            { show($2); }
        | LET NAME[id] '=' expr ';' { set($id, $4); }
        | '{' { $<number>$ = enter(); } program '}' { leave($<number>2, @1); }
        | error '\n'
        ;
expr    : expr[a] '+' expr[b]       { $$ = $a + $b; }
        | expr '-' expr             { $$ = $1 - $3; }
        | expr '*' expr             { $$ = $1 * $3; }
        | expr "<=" expr            { $$ = $1 <= $3; }
        | '-' expr %prec NEG        { $$ = -$2; }
        | term
        ;
term    : NUMBER | "a name" { $$ = get($1); } | '(' expr ')' { $$ = $expr; } ;
%%
int main(void) { return yyparse(); }
