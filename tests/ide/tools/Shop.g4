grammar Shop;
tokens { INDENT }

order returns [int total]
    : items+=item[1] (',' items+=item[2])* INDENT? EOF # Whole
    | '!' item[0] { $total = $item.price; } # Single
    ;
item[int count] returns [int price]
    : {_input.LA(2) != NAME}? NAME text { log($NAME.text, "$NAME", $text); $order::total += $count; }
    ;
text : QUOTED | NUMBER ;

NAME : LETTER+ ;
ESCAPED : '`' LETTER+ '`' -> type(NAME) ;
QUOTED : '"' ~["]* '"' ;
NUMBER : [0-9]+ ;
fragment LETTER : [a-z] ;
