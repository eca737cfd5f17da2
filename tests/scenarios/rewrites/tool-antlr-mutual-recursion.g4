grammar G;
value  : member | NAME ;
member : value '.' NAME ;
NAME   : [a-z]+ ;
==== after fix
grammar G;
value  : NAME member_rest* ;
member_rest : '.' NAME ;
NAME   : [a-z]+ ;
