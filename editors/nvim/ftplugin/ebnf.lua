require("grammar_ls.options").set("(* %s *)")
