import argparse

from grammar_ls.cli.output import CLEAN, FOUND, Trouble, print_json
from grammar_ls.cli.sources import load_whole_grammar
from grammar_ls.explore.why import EMPTY, reasons, terminals_named
from grammar_ls.text.wording import printable, quoted


def run(options: argparse.Namespace) -> int:
    snapshot, name, token = load_whole_grammar(options.file, options), options.rule.strip("<>"), options.token
    if (rule := snapshot.references.numbers.get(name)) is None:
        raise Trouble(f"{options.file}: there is no rule {quoted(name)}")
    if token != EMPTY and not terminals_named(snapshot, token):
        raise Trouble(f"{options.file}: there is no token {quoted(token)}")
    chains = {"first": reasons(snapshot, "FIRST", rule, token), "follow": reasons(snapshot, "FOLLOW", rule, token)}

    def place(offset: int) -> tuple[int, int]:
        line, column = snapshot.document.lines.position(offset, "utf-32")
        return line + 1, column + 1

    if options.output_format == "json":
        records = {
            key: [
                dict(zip(("line", "column", "rule", "reason"), (*place(one.span.start), *one[1:]), strict=True))
                for one in chain
            ]
            for key, chain in chains.items()
        }
        print_json({"rule": name, "token": token, **records})
    else:
        for key, chain in chains.items():
            claim = f"{quoted(token)} is {'in' if chain else 'not in'} {key.upper()}({quoted(name)})"
            print(printable(claim) + (":" if chain else "."))
            for one in chain:
                print(printable("  {}:{}:{}: {}".format(options.file, *place(one.span.start), one.text)))
    return CLEAN if any(chains.values()) else FOUND
