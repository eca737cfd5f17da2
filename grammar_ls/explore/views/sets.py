"""Nullable, FIRST and FOLLOW of all rules in one table."""

from grammar_ls.explore.views.markup import header, table
from grammar_ls.explore.views.scene import Scene
from grammar_ls.work.pausing import pause_point

_RULES_ON_A_PAGE = 200


def sets_view(scene: Scene) -> str:
    snapshot = scene.snapshot
    rules, pager = scene.paged_rules(scene.rules(), _RULES_ON_A_PAGE)
    # The view of one rule has all of a long set.
    most = 60 if len(rules) <= 60 else 12

    def row(rule: int) -> str:
        pause_point()
        first, follow = (
            scene.terminals(mask, most) for mask in (snapshot.prediction.first[rule], snapshot.follow(rule))
        )
        nullable = "yes" if snapshot.nullable[rule] else '<span class="faint">no</span>'
        name = scene.link(snapshot.grammar.names[rule])
        return scene.row(rule, f"<th>{name}</th><td>{nullable}</td><td>{first}</td><td>{follow}</td>")

    return pager + table("list sets", "Sets", header("Rule", "Nullable", "FIRST", "FOLLOW"), map(row, rules)) * bool(
        rules
    )
