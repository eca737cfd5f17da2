grammar Calc;
options { language = Java; }
tokens { INDENT }
@header { import java.util.*; }
program : line+ EOF ;
line returns [int count]
  : name=ID '=' value=expr ';' { $count = $value.text.length(); }
  | 'print' items+=expr (',' items+=expr)* ';'
  | block[1]
  ;
block[int depth] : '{' (line | INDENT)* '}' ~(';' | ID)? ;
expr : <assoc=right> expr '^' expr # Power
     | expr op=('*' | '/') expr    # Product
     | '-' expr                    # Sign
     | '(' expr ')'                # Group
     | (ID | NUMBER | STRING)      # Atom
     ;
ID : LETTER (LETTER | DIGIT)* ;
NUMBER : DIGIT+ ('.' DIGIT+)? ;
STRING : '"' (~["\\] | '\\' .)*? '"' ;
fragment LETTER : 'a'..'z' | [A-Z_] ;
fragment DIGIT : [0-9] ;
COMMENT : '#' ~'\n'* -> channel(HIDDEN) ;
WS : [ \t\n]+ -> skip ;
