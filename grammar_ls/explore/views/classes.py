"""Which kinds of parser take the grammar as it stands."""

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.classes import lr_classes
from grammar_ls.analysis.lr.states import Production
from grammar_ls.explore.views.lr_machine import METHODS, machine_of
from grammar_ls.explore.views.markup import header, note, table
from grammar_ls.explore.views.scene import Scene
from grammar_ls.text.wording import counted, listed

_VERDICTS = {True: '<span class="good">yes</span>', False: '<span class="warning">no</span>', None: "unknown"}


def classes_view(scene: Scene) -> str:
    snapshot = scene.snapshot
    verdicts = snapshot.derived(lr_classes)
    rows = [(title, verdicts[key], "" if verdicts[key] else _why_not_lr(scene, key)) for key, title in METHODS.items()]
    reasons = {
        True: "",
        False: "No table with one token of lookahead is free of conflicts.",
        None: "The search stopped at its limit.",
    }
    rows.append(("LR(1)", verdicts["lr1"], reasons[verdicts["lr1"]]))
    rows.insert(len(rows) if snapshot.target == "lr" else 0, ("LL(1)", snapshot.is_ll1, _why_not_ll1(scene)))
    lines = (f"<tr><th>{name}</th><td>{_VERDICTS[verdict]}</td><td>{why}</td></tr>" for name, verdict, why in rows)
    caveat = note("Choice is ordered here, and these classes take no account of that.") * snapshot.has_ordered_choice
    return caveat + table("list classes", "Classes", header("Class", "Is it?", "Why not"), lines)


def _why_not_ll1(scene: Scene) -> str:
    snapshot = scene.snapshot
    recursive = [rule for rule in snapshot.left_recursion.rules if rule not in snapshot.tokens.rules]
    others = sorted(snapshot.conflicts_by_rule.keys() - set(recursive))
    return " ".join(
        f"{what} in {listed([scene.link(snapshot.grammar.names[rule]) for rule in rules])}."
        for what, rules in (("Left recursion", recursive), ("Conflicts", others))
        if rules
    )


def _why_not_lr(scene: Scene, method: str) -> str:
    if (machine := machine_of(scene, method)) is None:
        return "The automaton is larger than the limit."
    if not machine.conflicts:
        is_settled = bool(machine.contested)
        return (
            "It has conflicts, but the file settles them."
            if is_settled
            else "The start rule can end where it can go on."
        )

    def rule_of(production: Production) -> str:
        return origin_of(scene.snapshot, machine.automaton, production).definition.name

    names = dict.fromkeys(rule_of(conflict.reduction) for own in machine.conflicts.values() for conflict in own)
    links = listed(list(map(scene.link, names)))
    return f"Conflicts in {counted(len(machine.conflicts), 'state')}, when reducing {links}."
