from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.sets.unreachable import WhyUnused, unreachable_rules
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import head_of, headline
from grammar_ls.lexical.skipping import is_named_as_skipped
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import remove_useless, set_start
from grammar_ls.text.wording import counted, listed, quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `expr = ? terms joined by operators ?`
_PROSE = lazy_pattern(r"\?(?<=[=|,] \?) ([^?\n]+) \?")
_SEVERAL = 3


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    names = snapshot.references.names
    lost = unreachable_rules(snapshot)
    roots = [one.rule for one in lost if one.cause is WhyUnused.NO_USER and not is_named_as_skipped(names[one.rule])]
    in_prose = set(" ".join(_PROSE.findall(snapshot.document.text)).split()) if roots else set()
    roots = [rule for rule in roots if names[rule] not in in_prose and rule not in snapshot.with_examples]
    unused_tokens = {rule for rule in roots if _is_a_token(snapshot, rule)}
    has_no_start = len(roots) >= _SEVERAL and not snapshot.start.is_given and len(lost) * 2 > len(names)
    if has_no_start:
        yield _no_single_start(snapshot, roots)
    for rule, cause, root, dependants in lost:
        name, severity, advice = names[rule], "hint", ""
        related: tuple[Related, ...] = ()
        if cause is WhyUnused.UNREACHABLE_USER:
            message = f"{quoted(name)} is unreachable, because {quoted(names[root])} is"
            related = (Related(head_of(snapshot, root), f"{quoted(names[root])} is unreachable"),)
        elif cause is WhyUnused.MISSPELLING:
            message = f"{quoted(name)} is unreachable, probably because of a misspelt name"
            related = _misspellings(snapshot, name)
        elif cause is WhyUnused.DEAD_END:
            message = f"{quoted(name)} is only used where a non-terminating rule is needed too"
        elif name in in_prose:
            message = f"{quoted(name)} is named only in prose"
        elif rule in snapshot.with_examples:
            message = f"{quoted(name)} is used only by its examples"
        else:
            message = _unused(snapshot, name, dependants)
            severity = "hint" if is_named_as_skipped(name) else "warning"
            advice = "Use it, remove it, or make it a start rule."
        fixes = partial(
            _fixes, snapshot, names[root] if cause is WhyUnused.UNREACHABLE_USER else name, cause is WhyUnused.NO_USER
        )
        is_one_of_many = rule in unused_tokens and len(unused_tokens) >= _SEVERAL
        shared = None if severity == "hint" else "no start" if has_no_start else "tokens" if is_one_of_many else None
        if shared == "tokens":
            message += f"\nIt is one of {len(unused_tokens)} tokens that no rule uses."
        span = head_of(snapshot, rule)
        yield Finding("unreachable", severity, span, message, name, advice, related, fixes=fixes, cause=shared)


def _is_a_token(snapshot: Snapshot, rule: int) -> bool:
    """A token rule, or a name for one string."""
    rows = snapshot.grammar.productions[rule]
    return rule in snapshot.tokens.rules or (len(rows) == len(rows[0]) == 1 and rows[0][0] < 0)


def _unused(snapshot: Snapshot, name: str, dependants: int) -> str:
    start = listed([quoted(start) for start in snapshot.start_names], "or")
    lines = [
        headline(f"{quoted(name)} cannot be reached from the start rule {start}", f"{quoted(name)} is unreachable")
    ]
    if dependants:
        lines.append(f"Nor can the {counted(dependants, 'rule') if dependants > 1 else 'rule'} that it uses.")
    if snapshot.start.rules != (0,) and not snapshot.start.is_given:
        lines.append(f"That is the start because {snapshot.start.reason}.")
    return "\n".join(lines)


def _no_single_start(snapshot: Snapshot, roots: list[int]) -> Finding:
    start, names = snapshot.start_names[0], [snapshot.references.names[rule] for rule in roots]
    return Finding(
        "unreachable",
        "warning",
        head_of(snapshot, roots[0]),
        f"The grammar has no single start: {counted(len(roots), 'rule')} are used by no other\n"
        f"They are {listed([quoted(name) for name in names])}.\n"
        f"{quoted(start)} is taken for the start, and reaches {len(snapshot.reachable)} of the "
        f"{len(snapshot.references.names)} rules.",
        names[0],
        "Add a rule that uses them, or name the starts in a comment.",
        fixes=lambda: [set_start.add_starts(snapshot, names), *_fixes(snapshot, names[0], is_root=True)],
        cause="no start",
        is_cause=True,
    )


def _misspellings(snapshot: Snapshot, name: str) -> tuple[Related, ...]:
    return tuple(
        Related(definition.span(use), f"{quoted(undefined.name)} is written here")
        for undefined in snapshot.references.misspellings.get(name, ())
        for definition, use in undefined.uses[:3]
    )


def _fixes(snapshot: Snapshot, name: str, is_root: bool) -> Iterator[Action | None]:
    yield remove_useless.action_for(snapshot, snapshot.references.numbers[name])
    if is_root:
        yield set_start.offer(snapshot, Target(name))
        yield set_start.add_starts(snapshot, [name])


CHECK = Check("unreachable", _find)
