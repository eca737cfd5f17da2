grammar G;
value  : member | NAME ;
member : value '.' NAME ;
NAME   : [a-z]+ ;
==== after fix
grammar G;
value  : value '.' NAME | NAME ;
NAME   : [a-z]+ ;
