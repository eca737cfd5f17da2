grammar Shop;
options { superClass = Base; }
tokens { INDENT }
@header { import java.util.*; /* } */ }
order returns [int total] locals [String s = "]"] @init { total = 0; }
    : items+=item[1] (',' items+=item[2])*? INDENT EOF # Whole
    ;
    catch [Exception e] { log("}"); }
item[int n] : <assoc=right> item[n] '^' item[n] | {n > 0}? NAME | ~(',' | NAME) | ;
NAME : LETTER+ -> type(NAME), channel(HIDDEN) ;
fragment LETTER : [a-z\]] | 'A'..'Z' ;
mode INSIDE; // => error tool-error at mode INSIDE; ~ Only a lexer grammar
TEXT : .+? -> popMode ;
==== reads as
antlr for top-down
order = <item> {',' <item>}0.. INDENT EOF
item = (<item> '^' <item> | <NAME> | (except (',' | <NAME>)) | ε)
NAME = {<LETTER>}1..
LETTER = ([5d-5d 61-7a] | [41-5a])
TEXT = {[0-10ffff]}1..
