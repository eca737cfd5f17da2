import argparse
import sys

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.records import finding_record
from grammar_ls.checks.remaining import what_remains
from grammar_ls.checks.summary import fix_records
from grammar_ls.cli.output import CLEAN, FAILED, Trouble, complain, print_json, progress_of, write_bytes
from grammar_ls.cli.sources import GrammarFile, configuration_for, load
from grammar_ls.rewrites.actions import Rewrite, Target
from grammar_ls.rewrites.catalogue import REWRITES
from grammar_ls.rewrites.draft import Refused
from grammar_ls.rewrites.performing import perform
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.rewrites.transforms.make_ll1 import MAKE_LL1, make_ll1
from grammar_ls.rewrites.working import everywhere, steps_of
from grammar_ls.settings.model import BadSetting, read_codes, read_names
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import listed, printable, quoted


def run(options: argparse.Namespace) -> int:
    rewrite = REWRITES.get(options.name)
    if rewrite is None:
        raise Trouble(
            f"{quoted(options.name)} is not a rewrite; the rewrites are {listed(list(REWRITES), limit=len(REWRITES))}"
        )
    if rewrite.needs_rule and not options.rule:
        raise Trouble(f"{rewrite.name} needs --rule")
    source = load(options.file, configuration_for(options.file, options))
    snapshot = source.require_grammar()
    if rewrite is MAKE_LL1:
        return _make_ll1(source, snapshot, options)
    repair = (
        _on_one_rule(rewrite, snapshot, options)
        if options.rule and not rewrite.is_whole
        else everywhere(rewrite, snapshot, options.argument, options.steps)
    )
    for title, reason in repair.withheld.items():
        complain(f"withheld: {title}, because {reason}")
    if not repair.applied and not repair.withheld:
        rule = quoted(options.rule) if options.rule else "any rule"
        complain(f"{rewrite.name} does not apply to {rule}, so nothing changed")
    (_print_steps if options.steps and (repair.applied or options.output_format == "json") else _print)(
        source, repair, options
    )
    return FAILED if repair.withheld else CLEAN


def _print(source: GrammarFile, repair: Repair, options: argparse.Namespace, **more: object) -> None:
    text = repair.snapshot.document.text
    if options.output_format == "json":
        print_json({"path": source.path, "applied": repair.applied, "fixes": fix_records(repair), "text": text, **more})
    else:
        write_bytes(source.encoded(text) if repair.applied else source.data)


def _make_ll1(source: GrammarFile, snapshot: Snapshot, options: argparse.Namespace) -> int:
    name = next(iter(read_names([options.rule or ""])), "")
    if name and name not in snapshot.document.rules:
        raise Trouble(f"{options.file}: there is no rule {quoted(name)}")
    if snapshot.has_ordered_choice:
        raise Trouble(f"{options.file}: choice is ordered in a PEG, so {MAKE_LL1.name} could change the language")
    with progress_of(source.path):
        repair = make_ll1(snapshot, name)
    left = what_remains(
        repair.snapshot,
        lambda rule: not name or rule == name or rule not in snapshot.document.rules,
        len(snapshot.document.rules),
    )
    lines = repair.snapshot.document.lines
    _print(source, repair, options, remaining=[finding_record(source.path, lines, one) for one, _ in left])
    notes = [*repair.applied, *(f"Withheld: {title}, because {why}" for title, why in repair.withheld.items())]
    notes += [f"Remains on line {lines.line_of(one.span.start) + 1}: {text}" for one, text in left]
    notes += [*repair.snapshot.shortfalls, *["The grammar is LL(1)."] * repair.snapshot.is_ll1]
    print("\n".join(notes or ["Nothing to do."]), file=sys.stderr)
    return CLEAN


def _on_one_rule(rewrite: Rewrite, snapshot: Snapshot, options: argparse.Namespace) -> Repair:
    name = next(iter(read_names([options.rule])), "")
    target = Target(name, argument=options.argument)
    if name not in snapshot.document.rules and rewrite.name in ("create-rule", "declare-token"):
        target = Target("", argument=name)
    elif name not in snapshot.document.rules:
        raise Trouble(f"{options.file}: there is no rule {quoted(name)}")
    elif rewrite.name == "extract":
        target = Target(name, _locate(snapshot, name, options.selection), options.argument)
    elif rewrite.name == "suppress":
        _require_code(options.argument)
    action = rewrite.offer(snapshot, target)
    if action is None:
        return Repair(snapshot)
    outcome = perform(snapshot, [action])
    withheld = {action.title: reason for action, reason in outcome.refused}
    repair = Repair(snapshot, withheld=withheld, rounds=[])
    repair.take(outcome)
    return repair


def _require_code(code: str) -> None:
    try:
        if len(read_codes(code)) != 1:
            raise BadSetting("give one code")
    except BadSetting as error:
        raise Trouble(f"suppress needs --code: {error}") from None


def _locate(snapshot: Snapshot, name: str, selection: str) -> Span:
    for definition in snapshot.document.rules[name] if selection else ():
        start = snapshot.document.text.find(selection, *definition.span(definition.rule.body))
        if start >= 0:
            return Span(start, start + len(selection))
    raise Trouble(f"extract needs --selection with a part of {quoted(name)}, as it is written")


def _print_steps(source: GrammarFile, repair: Repair, options: argparse.Namespace) -> None:
    try:
        steps = steps_of(repair)
    except Refused as reason:
        raise Trouble(f"{options.file}: {reason}") from None
    if options.output_format == "json":
        _print(source, repair, options, steps=[{"action": step.what, "text": step.text} for step in steps])
        return
    for number, step in enumerate(steps, 1):
        lines = LINE_END.split(step.text.strip("\ufeff\r\n"))
        print("\n" * (number > 1) + printable(f"{number}. {step.what}") + "\n")
        print("\n".join(printable(f"   {line.expandtabs(4)}".rstrip()) for line in lines))
