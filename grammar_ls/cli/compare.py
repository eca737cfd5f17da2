import argparse

from grammar_ls.analysis.sentences.language import compare
from grammar_ls.cli.output import CLEAN, FOUND, Trouble, print_json
from grammar_ls.cli.sources import load_grammar
from grammar_ls.text.wording import printable
from grammar_ls.work.budget import OutOfBudget


def run(options: argparse.Namespace) -> int:
    snapshots = [load_grammar(path, options) for path in options.files]
    for path, snapshot in zip(options.files, snapshots, strict=True):
        if damaged := next((rule.name for rule in snapshot.document.definitions if rule.rule.damaged), None):
            raise Trouble(f"{path}: the rule `{damaged}` has a syntax error, so its sentences are unknown")
    try:
        result = compare(snapshots[0], snapshots[1], options.max_length)
    except OutOfBudget:
        raise Trouble("too many classes overlap for the grammars to be compared") from None
    holder = None if result.sentence is None else options.files[result.holder]
    if options.output_format == "json":
        print_json({"sentence": result.sentence, "only_in": holder, "same_up_to": result.agreed})
    elif result.sentence is None:
        reason = "; longer sentences are too many to list" if result.agreed < options.max_length else ""
        print(f"Found no difference up to length {result.agreed}{reason}.")
    else:
        print(printable(f"Only {holder} has: {' '.join(result.sentence) or 'the empty sentence'}"))
    return CLEAN if result.sentence is None else FOUND
