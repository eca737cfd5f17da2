"""Which kinds of parser take the grammar as it stands."""

from grammar_ls.analysis.lr.actions import origin_of
from grammar_ls.analysis.lr.classes import known_classes, repeats_something_empty, unread_rule
from grammar_ls.analysis.lr.states import Production
from grammar_ls.explore.tables.lr import METHODS
from grammar_ls.explore.views.lr_machine import has_room_for_lr1, lr_view
from grammar_ls.explore.views.markup import header, note, table
from grammar_ls.explore.views.scene import Scene
from grammar_ls.text.wording import listed

_VERDICTS = {True: '<span class="good">yes</span>', False: '<span class="warning">no</span>', None: "unknown"}


def classes_view(scene: Scene) -> str:
    snapshot = scene.snapshot
    verdicts, unread = known_classes(snapshot, with_lr=True), unread_rule(snapshot)
    unknown = f"{scene.link(unread)} has a syntax error." if unread else "The search stopped at its limit."
    titles = {**METHODS, "ll1": "LL(1)"} if snapshot.target == "lr" else {"ll1": "LL(1)", **METHODS}
    rows = [
        (title, verdict, unknown if verdict is None else "" if verdict else _why_not(scene, key))
        for key, title in titles.items()
        for verdict in [verdicts[key]]
    ]
    lines = (f"<tr><th>{name}</th><td>{_VERDICTS[verdict]}</td><td>{why}</td></tr>" for name, verdict, why in rows)
    caveat = note("Choice is ordered here, and these classes take no account of that.") * snapshot.has_ordered_choice
    return caveat + table("list classes", "Classes", header("Class", "Is it?", "Why not"), lines)


def _why_not_ll1(scene: Scene) -> str:
    snapshot = scene.snapshot
    recursive = [rule for rule in snapshot.left_recursion.rules if rule not in snapshot.tokens.rules]
    others = snapshot.references.in_order(snapshot.conflicts_by_rule.keys() - set(recursive))
    return " ".join(
        f"{what} in {listed([scene.link(snapshot.grammar.names[rule]) for rule in rules])}."
        for what, rules in (("Left recursion", recursive), ("Conflicts", others))
        if rules
    )


def _why_not(scene: Scene, method: str) -> str:
    if method == "ll1":
        return _why_not_ll1(scene)
    if scene.snapshot.derived(repeats_something_empty):
        return "It repeats something that can be empty, which is ambiguous."
    if (method == "lr1" and not has_room_for_lr1(scene)) or (view := lr_view(scene, method)) is None:
        return "No such table is free of conflicts."
    if not view.conflicts:
        is_settled = bool(view.automaton.conflicts)
        return (
            "It has conflicts, but precedence settles them." if is_settled else "The start can end where it can go on."
        )

    def rule_of(production: Production) -> str:
        return origin_of(scene.snapshot, view.automaton, production).definition.name

    names = dict.fromkeys(rule_of(conflict.reduction) for own in view.conflicts.values() for conflict in own)
    states = listed([view.state_link(state) for state in sorted(view.conflicts)])
    rules = listed(list(map(scene.link, names)))
    return f"Conflicts in state{'s' * (len(view.conflicts) > 1)} {states}, when reducing {rules}."
