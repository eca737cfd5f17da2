%{
int yylex(void);
%}
%union { int value; }
%locations
%token <value> NUM 300 /* digits */
       PLUS "+"
%token UNUSED
%left "+" MINUS
%precedence NEG /* NEG is for the sign */
%type <value> sum value
%printer { fprintf(yyo, "%d", $$); } sum NUM
%destructor { forget($$); }
    value
%start lines
%%
lines: %empty
    | lines sum ';' { report(@sum.first_line, $<value>sum, "NUM"); }
    | lines error ';'
    ;
sum[all]: sum[left] "+" sum[right] { $all = $left + $right; }
    | sum[left] MINUS value { $all = $left - $value; }
    | MINUS sum[inner] %prec NEG { $all = -$inner; }
    | value { $all = $[value]; }
    ;
value: NUM { $value = $NUM; }
    ;
%%
int sum(void) { return x.NUM; }
int yylex(void) { return NUM; }
