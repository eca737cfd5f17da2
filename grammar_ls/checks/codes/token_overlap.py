from grammar_ls.checks.model import Check, under_lr
from grammar_ls.checks.rivals import overlaps

CHECK = Check("token-overlap", overlaps, needs_automaton=under_lr)
