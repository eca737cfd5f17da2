"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from itertools import takewhile

from grammar_ls import __version__
from grammar_ls.settings.model import (
    FIX_LEVELS,
    MOST_LOOKAHEAD,
    NOTATIONS,
    TARGETS,
    BadSetting,
    read_codes,
    read_names,
    read_severities,
)
from grammar_ls.syntax.features.notation import MEANINGS
from grammar_ls.syntax.notations.catalogue import WRITABLE


def parse_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    """argparse alone takes a list of paths or words only in one run, with no flag in between."""
    parser = build_parser()
    options, rest = parser.parse_known_args(arguments)
    words = next((getattr(options, name) for name in ("sentence", "paths", "files") if hasattr(options, name)), None)
    flags = takewhile("--".__ne__, rest)
    if rest and (words is None or any(flag.startswith("-") and flag != "-" for flag in flags)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if words is not None:
        words += [word for index, word in enumerate(rest) if word != "--" or "--" in rest[:index]]
    return options


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="grammar-ls",
        description="Check, fix and explore BNF and EBNF grammars.",
        epilog="Exit status: 0 nothing above info, 1 warnings or errors, 2 the job could not be done.",
    )
    parser.add_argument("-V", "--version", action="version", version=f"grammar-ls {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *formats: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        subparser.add_argument("--output-format", choices=("text", "json", *formats), default="text")
        if name != "explain":
            _add_settings(subparser)
        return subparser

    check = command("check", "print the findings", "github", "sarif")
    _add_paths(check)
    check.add_argument("--deep", action="store_true", help="add the costly searches")
    check.add_argument("--baseline", metavar="FILE", help="the findings that this file lists do not count")
    check.add_argument("--update-baseline", action="store_true", help="write the present findings to that file")

    fix = command("fix", "rewrite files in place until nothing is left to fix")
    _add_paths(fix)
    fix.add_argument("--diff", action="store_true", help="print the changes and write nothing")
    fix.add_argument("--level", choices=FIX_LEVELS, default="local", help="how far a fix may go (default: local)")
    fix.add_argument("--interactive", action="store_true", help="show each fix that makes a choice, and ask")

    analyze = command("analyze", "print each rule's sets and properties")
    _add_paths(analyze)
    analyze.add_argument("--deep", action="store_true", help="add the LR classes")

    transform = command("transform", "print a grammar after one named rewrite")
    transform.add_argument("name", metavar="NAME", help="the rewrite; an unknown name lists them")
    transform.add_argument("file", metavar="FILE")
    transform.add_argument("--rule", help="the rule to rewrite (default: each one that it applies to)")
    transform.add_argument("--selection", metavar="TEXT", default="", help="extract: the part of the rule to move")
    transform.add_argument("--name", dest="argument", metavar="NAME", default="", help="the name to create or declare")
    transform.add_argument("--code", dest="argument", metavar="CODE", default="", help="suppress: the code to ignore")
    transform.add_argument("--order", dest="argument", metavar="RULES", default="", help="textbook: the rules' order")
    transform.add_argument("--steps", action="store_true", help="print the grammar after each step")

    table = command("table", "print the sets, or a parser's states and table", "markdown", "latex", "csv")
    table.add_argument("file", metavar="FILE")
    table.add_argument("--kind", choices=("sets", "ll1", "lr0", "slr", "lalr", "lr1"), default="sets")

    why = command("why", "say why a token is in a rule's FIRST or FOLLOW set")
    for name in ("file", "rule", "token"):
        why.add_argument(name, metavar=name.upper())

    formatter = command("format", "tidy the white space of files in place")
    _add_paths(formatter)
    formatter.add_argument("--check", action="store_true", help="name the files that would change, and write nothing")
    formatter.add_argument("--diff", action="store_true", help="print the changes and write nothing")

    parse = command("parse", "say whether a sentence is in the language, and print its tree")
    parse.add_argument("file", metavar="FILE")
    parse.add_argument(
        "sentence", metavar="SENTENCE", nargs="*", help="plain text or spaced tokens, or - for standard input"
    )
    parse.add_argument("--input", metavar="PATH", help="take the sentence from a file, or - for standard input")
    parse.add_argument("--rule", help="the rule to parse from (default: the start)")
    parse.add_argument("--compact", action="store_true", help="replace each node that has one child by that child")
    parse.add_argument("--derivation", choices=("leftmost", "rightmost"), help="also print this derivation")
    parse.add_argument("--steps", action="store_true", help="also print the steps of a parser")
    parse.add_argument("--method", choices=("ll1", "lr"), default="ll1", help="predictive steps, or shift and reduce")

    test = command("test", "run a grammar over samples that it must accept or reject")
    test.add_argument("file", metavar="FILE")
    for flag, field in (("--accept", "accepted"), ("--reject", "rejected")):
        test.add_argument(
            flag, dest=field, metavar="PATH", nargs="+", action="extend", default=[], help="samples, or folders of them"
        )
    test.add_argument("--rule", help="the rule to parse from (default: the start)")

    convert = command("convert", "print a grammar in another notation, or as a parser")
    convert.add_argument("file", metavar="FILE")
    convert.add_argument(
        "--to", required=True, choices=[*WRITABLE, "python"], metavar="NAME", help=f"{', '.join(WRITABLE)} or python"
    )

    generate = command("generate", "print the shortest sentences, or random ones")
    generate.add_argument("file", metavar="FILE")
    generate.add_argument("--rule", help="the rule to generate from (default: the start)")
    generate.add_argument("-n", "--count", type=_count, default=10, help="how many (default: 10)")
    generate.add_argument("--random", action="store_true", help="random sentences, the same for the same seed")
    generate.add_argument("--cover", action="store_true", help="a few sentences that take every alternative")
    generate.add_argument("--text", action="store_true", help="real text, rather than the names of tokens")
    generate.add_argument("--seed", type=int, help="implies --random (default: 0)")
    generate.add_argument("--max-length", type=_count, default=30, help="of a random sentence, in tokens (default: 30)")

    compare = command("compare", "print a shortest sentence that only one of two grammars has")
    compare.add_argument("files", metavar="FILE", nargs="+", help="the first is compared with each of the others")
    compare.add_argument("--max-length", type=_count, default=12, help="the longest sentences to compare (default: 12)")

    report = command("report", "write an HTML page with diagrams, findings, sets, and the LL and LR tables")
    report.add_argument("file", metavar="FILE")
    report.add_argument("-o", "--output", metavar="OUT.html", default="-", help="default: standard output")

    diagrams = command("diagrams", "write each rule's railroad diagram as an SVG file")
    diagrams.add_argument("file", metavar="FILE")
    diagrams.add_argument("-o", "--output", metavar="FOLDER", required=True, help="it is made if need be")
    diagrams.add_argument("--rule", type=read_names, action="extend", default=[], help="only these rules")

    explain = command("explain", "say what a finding means, with an example and its cure")
    explain.add_argument("code", metavar="CODE", nargs="?", help="default: all of them")

    serve = commands.add_parser("serve", help="run the language server", description="Run the language server.")
    serve.add_argument("--stdio", action="store_true", help="speak on standard input and output, the default")
    serve.add_argument("--clientProcessId", type=int, help=argparse.SUPPRESS)
    return parser


def _add_paths(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a file, a folder to search, or - for standard input")
    parser.add_argument(
        "--include",
        metavar="EXTENSIONS",
        type=read_names,
        action="extend",
        default=[],
        help="also search folders for these kinds of file, such as md,g4,y",
    )


def _add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings")
    group.add_argument("--start", metavar="RULES", type=read_names, action="extend", help="the start rules")
    group.add_argument("--target", choices=TARGETS, help="the kind of parser that the grammar is for")
    group.add_argument(
        "--lookahead",
        metavar="K",
        type=int,
        choices=range(1, MOST_LOOKAHEAD + 1),
        help="tokens that may decide a choice",
    )
    group.add_argument("--notation", choices=NOTATIONS, metavar="NAME", help=", ".join(NOTATIONS))
    for key, (_, values) in MEANINGS.items():
        group.add_argument(f"--{key}", choices=("auto", *values), help=f"what unquoted {key} are")
    group.add_argument(
        "--tokens",
        metavar="NAMES",
        type=read_names,
        action="extend",
        help="names or patterns that are terminals",
    )
    group.add_argument("--select", metavar="CODES", type=_codes, action="extend", help="only these findings")
    group.add_argument("--ignore", metavar="CODES", type=_codes, action="extend", help="not these findings")
    group.add_argument(
        "--severity",
        metavar="CODE=LEVEL",
        type=_severities,
        action="extend",
        help="error, warning, info or hint",
    )


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 100_000:
        raise argparse.ArgumentTypeError("expected a number from 1 to 100000")
    return int(text)


def _codes(text: str) -> tuple[str, ...]:
    try:
        return read_codes(text)
    except BadSetting as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _severities(text: str) -> list[tuple[str, str]]:
    try:
        return list(read_severities(text).items())
    except BadSetting as error:
        raise argparse.ArgumentTypeError(str(error)) from None
