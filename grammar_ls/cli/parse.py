import argparse
import sys

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parse_trees import as_json
from grammar_ls.cli.output import CLEAN, FOUND, Trouble, complain, print_json
from grammar_ls.cli.records import Record
from grammar_ls.cli.sources import STDIN, load_grammar, read_sample
from grammar_ls.explore import parsing
from grammar_ls.explore.tracing import derivation, predictive_steps
from grammar_ls.text.decoding import decode
from grammar_ls.text.wording import printable


def run(options: argparse.Namespace) -> int:
    snapshot = load_grammar(options.file, options)
    text = " ".join(options.sentence)
    if bool(options.sentence) == bool(options.input):
        raise Trouble("give either a sentence or --input")
    if options.input:
        text = read_sample(options.input)
    elif options.sentence == [STDIN] and options.file != STDIN and not sys.stdin.isatty():
        text = decode(sys.stdin.buffer.read())[0]
        # Without a lexer, a last line end is part of the sentence.
        text = text.removesuffix("\n" * snapshot.document.notation.has_lexer) or STDIN
    try:
        return _answer(snapshot, text, options)
    except parsing.CannotTry as reason:
        raise Trouble(f"{options.file}: {reason}") from None


def _answer(snapshot: Snapshot, text: str, options: argparse.Namespace) -> int:
    verdict = parsing.try_sentence(snapshot, text, parsing.rule_to_try(snapshot, options.rule))
    record: Record = {
        "accepted": verdict.is_accepted,
        "ambiguous": len(verdict.trees) > 1,
        "tokens": [word.text for word in verdict.words],
        "trees": [],
        "error": error_record(text, verdict),
    }
    if options.derivation:
        record["derivations"] = [list(derivation(tree, options.derivation == "rightmost")) for tree in verdict.trees]
    if options.steps:
        steps = predictive_steps(snapshot, parsing.as_tokens(snapshot, text, verdict))
        record["steps"] = [{"stack": stack, "input": rest, "action": action} for stack, rest, action in steps]
    if options.output_format == "json":
        try:
            print_json(record | {"trees": list(map(as_json, verdict.trees))})
        except RecursionError:
            complain("the tree is too deep for JSON, and is left out")
            print_json(record)
    else:
        print(parsing.describe(snapshot, text, verdict), *map(printable, _details(record)), sep="\n")
    return CLEAN if verdict.is_accepted else FOUND


def error_record(text: str, verdict: parsing.Verdict) -> Record | None:
    if verdict.is_accepted:
        return None
    line, column = parsing.position_of(text, verdict)
    return {"offset": verdict.offset, "line": line, "column": column, "expected": list(verdict.expected)}


def _details(record: Record) -> list[str]:
    lines = []
    for forms in record.get("derivations", ()):
        lines += ["", *(f"{'⇒' if index else ' '} {' '.join(form) or 'ε'}" for index, form in enumerate(forms))]
    if "steps" in record:
        rows = [
            ("Stack", "Input", "Action"),
            *((_cut(step["stack"]), _cut(step["input"]), step["action"]) for step in record["steps"]),
        ]
        widths = [max(len(row[column]) for row in rows) for column in (0, 1)]
        lines += ["", *(f"{stack:>{widths[0]}}  {rest:>{widths[1]}}  {action}" for stack, rest, action in rows)]
    return lines


def _cut(symbols: list[str]) -> str:
    text = " ".join(symbols)
    return text if len(text) <= 50 else text[:49] + "…"
