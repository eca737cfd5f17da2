{{ const open = "{"; const close = "}"; }}
list "a list" = head:item tail:("," @item)* { return [head, ...tail]; }
item = $[a-z]i+ / "x"i &{ return true; } / digit|2.., gap|;
digit = [0-9]
gap = " "
==== reads as
peggy for peg
list = <item> {',' <item>}0..
item = ({?}1.. | 'x' ? | {<digit>}0..1 ?)
digit = [30-39]
gap = ' '
