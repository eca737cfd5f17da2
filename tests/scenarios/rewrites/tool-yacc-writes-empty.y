%token NAME
%%
list : list ',' item
     | item
     ;
item : NAME '=' NAME
     | NAME
     ;
==== after fix --target ll1
%token NAME
%%
list : item list_tail
     ;
list_tail : ',' item list_tail
          | %empty
          ;
item : NAME item_rest
     ;
item_rest : '=' NAME
          | %empty
          ;
