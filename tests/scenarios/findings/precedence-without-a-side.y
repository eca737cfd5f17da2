%precedence '+'
%%
e : e '+' e /* => warning lr-conflict at e '+' e */
  | 'n' ;
