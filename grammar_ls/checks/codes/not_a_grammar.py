"""A file with no rule in it."""

from functools import partial

from grammar_ls.checks.model import Check
from grammar_ls.checks.reader_problems import reader_problems

CHECK = Check("not-a-grammar", partial(reader_problems, code="not-a-grammar"))
