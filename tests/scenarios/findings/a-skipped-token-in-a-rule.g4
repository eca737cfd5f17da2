grammar G;
s : 'a' C EOF; /* => warning shadowed-token at C ~ the lexer skips it */
C : '#' [a-z]+ -> skip;
==== rejects
a#x
