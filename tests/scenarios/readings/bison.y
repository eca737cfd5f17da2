%{
static int brace = '{'; /* sum : not a rule */
%}
%union { char *text; }
%token <text> NUM
       PLUS "+"
%type <text> sum
%left "+"
%precedence NEG
%code { int sum(void) { return '}'; } }
%%
sum[all] : sum[left] "+" sum { $all = $left; }
    | '-' sum %prec NEG
    | NUM
    | error
list.of-sums : %empty | list.of-sums sum ';' /* => warning unreachable at list.of-sums */
%%
int main(void) { label: return 0; }
==== reads as
yacc for lr
sum = (<sum> PLUS <sum> | '-' <sum> | NUM | error)
list.of-sums = (ε | <list.of-sums> <sum> ';')
