start = sign word number pair open other
sign = "<" / "<=" // => warning shadowed-alternative at "<="
word = [a-z]+ / "if"i / "else" // => warning shadowed-alternative at "else"
number = digits / digits "." digits // => warning shadowed-alternative at digits "." digits
digits = [0-9]+
pair = "a"? / "b" // => warning shadowed-alternative at "b" ~ never fails
open = "(" !"*" / "(*" / "a" [a-z] / "a" / "x" &{ return ok; } / "xy" / "k"* "k" / "kk"
other = ("a" / "ab") "c" / "abc" // => warning shadowed-alternative at "ab"
