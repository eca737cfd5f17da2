import argparse
import sys
from contextlib import suppress

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.records import Record
from grammar_ls.cli.output import CLEAN, FOUND, Trouble, complain, print_json
from grammar_ls.cli.sources import STDIN, load_grammar, read_sample
from grammar_ls.lexical.readings import spaces_read
from grammar_ls.parsing.branches import as_json
from grammar_ls.parsing.shift_reduce import shift_reduce_steps
from grammar_ls.parsing.tracing import derivation, predictive_steps
from grammar_ls.parsing.trying import CannotTry, Trial, rule_to_try, try_sentence
from grammar_ls.parsing.wording import describe, position_of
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
        shorter = text.removesuffix("\n" * snapshot.document.notation.has_lexer) or STDIN
        text = text if _needs_its_line_end(snapshot, text, shorter, options.rule) else shorter
    try:
        return _answer(snapshot, text, options)
    except CannotTry as reason:
        raise Trouble(f"{options.file}: {reason}") from None


def _needs_its_line_end(snapshot: Snapshot, text: str, shorter: str, name: str | None) -> bool:
    """As where each line ends in a token `NEWLINE`."""
    lexicon = snapshot.lexicon
    if shorter != text and "\n" in spaces_read(list(lexicon.used_by(lexicon.syntax_terminals))):
        with suppress(CannotTry):
            rule = rule_to_try(snapshot, name)
            return (
                not try_sentence(snapshot, shorter, rule).is_accepted and try_sentence(snapshot, text, rule).is_accepted
            )
    return False


def _answer(snapshot: Snapshot, text: str, options: argparse.Namespace) -> int:
    trial = try_sentence(snapshot, text, rule_to_try(snapshot, options.rule))
    details: Record = {}
    if options.derivation:
        details["derivations"] = [list(derivation(tree, options.derivation == "rightmost")) for tree in trial.trees]
    if options.steps and options.method == "lr":
        moves = shift_reduce_steps(trial)
        details["steps"] = [dict(zip(("stack", "input", "action", "states"), move, strict=True)) for move in moves]
    elif options.steps:
        steps = predictive_steps(trial)
        details["steps"] = [{"stack": stack, "input": rest, "action": action} for stack, rest, action in steps]
    if options.output_format == "json":
        _print_record(trial, details, options.compact)
    else:
        print(describe(trial, options.compact), *map(printable, _details(details)), sep="\n")
    return CLEAN if trial.is_accepted else FOUND


def _print_record(trial: Trial, details: Record, compact: bool) -> None:
    record: Record = {
        "accepted": trial.is_accepted,
        "ambiguous": trial.is_ambiguous,
        "tokens": trial.word_texts,
        "trees": [],
        "error": error_record(trial),
    }
    try:
        print_json(record | {"trees": list(map(as_json, trial.branches(compact)))} | details)
    except RecursionError:
        complain("the tree is too deep for JSON, and is left out")
        print_json(record | details)


def error_record(trial: Trial) -> Record | None:
    if trial.is_accepted:
        return None
    line, column = position_of(trial)
    return {"offset": trial.offset, "line": line, "column": column, "expected": trial.expected}


def _details(record: Record) -> list[str]:
    lines = []
    for forms in record.get("derivations", ()):
        lines += ["", *(f"{'⇒' if index else ' '} {' '.join(form) or 'ε'}" for index, form in enumerate(forms))]
    if "steps" in record:
        is_lr = any("states" in step for step in record["steps"])
        rows = [[*["States"] * is_lr, "Stack", "Input", "Action"]]
        for step in record["steps"]:
            stacks = [list(map(str, step["states"])), step["stack"]] if is_lr else [step["stack"]]
            rows.append([*(_cut(stack, is_lr) for stack in stacks), _cut(step["input"], False), step["action"]])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligned = [*[str.ljust if is_lr else str.rjust] * (len(widths) - 2), str.rjust]
        lines += [
            "",
            *(
                "  ".join(
                    [*(pad(cell, width) for pad, cell, width in zip(aligned, row, widths, strict=False)), row[-1]]
                )
                for row in rows
            ),
        ]
    return lines


def _cut(symbols: list[str], keeps_the_end: bool) -> str:
    text = " ".join(symbols)
    return text if len(text) <= 50 else "…" + text[-49:] if keeps_the_end else text[:49] + "…"
