lexer grammar Tags;
channels { NOTES }
OPEN : '<' -> pushMode(INSIDE) ;
NOTE : '<!' .*? '>' -> channel(NOTES) ;
TEXT : ~'<'+ ;
mode INSIDE;
CLOSE : '>' -> popMode ;
SELF : '/>' -> type(CLOSE), popMode ;
NAME : START (START | '0'..'9')* ;
fragment START : [a-z] ;
SPACE : (' ' | '\t') -> skip ;
