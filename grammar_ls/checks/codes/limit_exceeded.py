"""A file or a rule that is too large to read."""

from functools import partial

from grammar_ls.checks.model import Check
from grammar_ls.checks.reader_problems import reader_problems

CHECK = Check("limit-exceeded", partial(reader_problems, code="limit-exceeded"))
