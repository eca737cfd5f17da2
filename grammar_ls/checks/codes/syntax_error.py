"""Text that is not notation. The reader finds it."""

from functools import partial

from grammar_ls.checks.model import Check
from grammar_ls.checks.reader_problems import reader_problems

CHECK = Check("syntax-error", partial(reader_problems, code="syntax-error"), rests_on_reading=False)
