from grammar_ls.checks.model import Check
from grammar_ls.checks.rivals import shadowed

CHECK = Check("shadowed-token", shadowed)
