from grammar_ls.checks.model import Check, under_lr
from grammar_ls.checks.rivals import shadowed

CHECK = Check("shadowed-token", shadowed, needs_automaton=under_lr)
