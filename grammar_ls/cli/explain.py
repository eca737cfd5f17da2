import argparse

from grammar_ls.checks.runner import CHECKS
from grammar_ls.cli.output import CLEAN, Trouble, print_json
from grammar_ls.text.wording import listed, quoted

_INTRODUCTION = "# Diagnostics\n\nGive `grammar-ls explain` a code to see only that one.\n"


def run(options: argparse.Namespace) -> int:
    if options.code is not None and options.code not in CHECKS:
        raise Trouble(f"{quoted(options.code)} is not a code; the codes are {listed(list(CHECKS), limit=len(CHECKS))}")
    checks = [CHECKS[options.code]] if options.code else list(CHECKS.values())
    if options.output_format == "json":
        print_json(
            [{"code": check.code, "summary": check.summary, "explanation": check.explanation} for check in checks]
        )
    elif options.code:
        print(checks[0].explanation, end="")
    else:
        print(_INTRODUCTION, *(f"#{check.explanation}" for check in checks), sep="\n", end="")
    return CLEAN
