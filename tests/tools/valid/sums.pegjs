{{ const limit = 3; }}
start = _ @list _
list = head:sum tail:(_ "," _ @sum)* { return [head, ...tail]; }
sum "a sum" = left:atom _ op:[+-] _ right:sum { return [op, left, right]; }
  / atom
atom = number / name / "(" _ @sum _ ")" / 'null'i { return null; };
number = digits:$[0-9]+ !"." &{ return digits.length < limit; }
name = $([a-z]i [a-z0-9_]*) / "#" hex|2..4| / "\x27" (!"'" .)* "'"
hex = [0-9a-f]
_ = ([ \t\n] / comment)*
comment = "//" [^\n]* // to the end
