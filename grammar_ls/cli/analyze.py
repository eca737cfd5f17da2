import argparse
import json

from grammar_ls.analysis.guesses import meanings
from grammar_ls.analysis.lr.classes import known_classes, unread_rule
from grammar_ls.analysis.sentences.language import language_size
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.records import Record
from grammar_ls.cli.batch import Batch
from grammar_ls.cli.output import print_json
from grammar_ls.cli.sources import GrammarFile
from grammar_ls.ide.as_read import rule_as_read
from grammar_ls.text.wording import printable

_CLASS_NAMES = {"ll1": "LL(1)", "lr0": "LR(0)", "slr1": "SLR(1)", "lalr1": "LALR(1)", "lr1": "LR(1)"}
_VERDICTS = {True: "yes", False: "no"}


def run(options: argparse.Namespace) -> int:
    batch = Batch(options, _analyze)
    if options.output_format == "json":
        print_json(list(batch))
    else:
        for index, record in enumerate(batch):
            print("\n" * bool(index) + "\n".join(map(printable, _lines(record))))
    return batch.status


def _analyze(source: GrammarFile, options: argparse.Namespace) -> Record:
    snapshot = source.require_grammar()
    starts = snapshot.start_names
    return {
        "path": source.path,
        "notation": snapshot.document.notation.dialect.name,
        "reading": meanings(snapshot.document),
        "read_as": {name: text for name in snapshot.document.rules if (text := rule_as_read(snapshot.document, name))},
        "target": snapshot.target,
        "start": starts[0] if starts else None,
        "starts": starts,
        "start_reason": snapshot.start.reason,
        "classes": known_classes(snapshot, with_lr=options.deep),
        "unread": unread_rule(snapshot),
        "language": language_size(snapshot),
        "rules": {name: _rule(snapshot, rule) for rule, name in enumerate(snapshot.grammar.names)},
    }


def _rule(snapshot: Snapshot, rule: int) -> Record:
    return {
        "nullable": snapshot.nullable[rule],
        "terminating": snapshot.terminating[rule],
        "reachable": rule in snapshot.reachable,
        "left_recursive": rule in snapshot.left_recursion.component_of,
        "token": rule in snapshot.tokens.rules,
        "first": snapshot.label_set(snapshot.prediction.first[rule]),
        "follow": snapshot.label_set(snapshot.follow(rule)),
        "conflicts": snapshot.label_set(snapshot.conflicts_by_rule.get(rule, 0)),
    }


def _lines(record: Record) -> list[str]:
    unknown = (
        f"unknown, {record['unread']} has a syntax error"
        if record["unread"]
        else "unknown, the search ran out of budget"
    )
    facts = {
        "notation": record["notation"],
        "reading": " ".join(f"{key}={value}" for key, value in record["reading"].items()),
        "target": record["target"],
        "start": f"{', '.join(record['starts']) or 'none'}, because {record['start_reason']}",
        "language": record["language"],
        **{_CLASS_NAMES[key]: _VERDICTS.get(verdict, unknown) for key, verdict in record["classes"].items()},
    }
    lines = [record["path"], *(f"  {key:<10} {value}" for key, value in facts.items())]
    for name, rule in record["rules"].items():
        properties = [key.replace("_", "-") for key in ("token", "nullable", "left_recursive") if rule[key]]
        properties += ["non-terminating"] * (not rule["terminating"]) + ["unreachable"] * (not rule["reachable"])
        lines += ["", name + (f"  ({', '.join(properties)})" if properties else "")]
        lines += [f"  {'read as':<10} {record['read_as'][name]}"] if name in record["read_as"] else []
        sets = {"FIRST": rule["first"] + ["ε"] * rule["nullable"], "FOLLOW": rule["follow"]} | (
            {"conflicts": rule["conflicts"]} if rule["conflicts"] else {}
        )
        lines += [f"  {key:<10} {' '.join(map(_shown, labels)) or '(none)'}" for key, labels in sets.items()]
    return lines


def _shown(label: str) -> str:
    return label if label.split() == [label] else json.dumps(label, ensure_ascii=False)
