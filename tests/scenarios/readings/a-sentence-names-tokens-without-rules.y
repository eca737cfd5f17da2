%token NUM "number" ID TRUE
%%
s : NUM | ID | TRUE ;
==== prints parse NUM
Accepted by `s`.

s
└─ NUM
==== prints parse number
Accepted by `s`.

s
└─ NUM (number)
==== prints parse TRUE
Accepted by `s`.

s
└─ TRUE
