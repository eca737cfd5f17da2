from grammar_ls.checks.model import Check
from grammar_ls.checks.rivals import overlaps

CHECK = Check("token-overlap", overlaps)
