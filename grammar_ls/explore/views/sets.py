"""Nullable, FIRST and FOLLOW of all rules in one table."""

from functools import partial

from grammar_ls.explore.views.markup import code, element, header, note, prose, setter, table
from grammar_ls.explore.views.scene import Scene
from grammar_ls.explore.why import Reason, reasons
from grammar_ls.work.pausing import pause_point

_RULES_ON_A_PAGE = 200


def sets_view(scene: Scene) -> str:
    snapshot = scene.snapshot
    rules, pager = scene.paged_rules(scene.rules(), _RULES_ON_A_PAGE)
    most = 60 if len(rules) <= 60 else 12

    def row(rule: int) -> str:
        pause_point()
        first = scene.first_set(rule, most, partial(_member, scene, "FIRST", rule))
        follow = scene.terminals(snapshot.follow(rule), most, partial(_member, scene, "FOLLOW", rule))
        nullable = "yes" if snapshot.nullable[rule] else '<span class="faint">no</span>'
        name = scene.link(snapshot.grammar.names[rule])
        html = scene.row(rule, f"<th>{name}</th><td>{nullable}</td><td>{first}</td><td>{follow}</td>")
        return html + _why(scene, rule)

    hint = note("Click a token to see why it is there.") * scene.is_live
    rows = table("list sets", "Sets", header("Rule", "Nullable", "FIRST", "FOLLOW"), map(row, rules))
    return pager + (hint + rows) * bool(rules)


def _member(scene: Scene, of: str, rule: int, label: str) -> str:
    question = f"{of} {scene.snapshot.grammar.places[rule]} {label}"
    return setter("why", question, label, question == scene.request.why) if scene.is_live else code(label)


def _why(scene: Scene, rule: int) -> str:
    of, number, label = [*scene.request.why.split(" ", 2), "", ""][:3]
    if number != str(scene.snapshot.grammar.places[rule]):
        return ""
    chain = reasons(scene.snapshot, "FIRST" if of == "FIRST" else "FOLLOW", rule, label)

    def item(reason: Reason) -> str:
        line = f"line {scene.snapshot.document.lines.line_of(reason.span.start) + 1}"
        link = element("a", scene.link_attributes(reason.rule, reason.span.start), line)
        return f"<li>{prose(reason.text)} ({link})</li>"

    return f'<tr><td colspan="4"><ol id="why" tabindex="-1">{"".join(map(item, chain))}</ol></td></tr>' * bool(chain)
