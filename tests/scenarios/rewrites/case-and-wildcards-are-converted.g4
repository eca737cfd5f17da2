grammar G;
options { caseInsensitive = true; }
s : 'sel' ~ID . EOF;
ID : [a-c]+;
N : [0-9]+;
==== prints convert --to lark
start: s

// grammar G;
// options { caseInsensitive = true; }
!s: "sel"i ("sel"i | N) ("sel"i | ID | N)

ID: /[A-Ca-c]/+

N: /[0-9]/+
