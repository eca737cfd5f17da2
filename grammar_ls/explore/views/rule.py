"""One rule: its diagram with conflicts marked, its text, sets, users and findings."""

from bisect import bisect_left

from grammar_ls.checks.model import Finding
from grammar_ls.explore.drawing.railroads import Drawing, boxes_in
from grammar_ls.explore.views.findings import finding_card
from grammar_ls.explore.views.ll_table import choices_of, listed_table
from grammar_ls.explore.views.markup import element, folded, note, text
from grammar_ls.explore.views.scene import Scene
from grammar_ls.ide.hover import comment_of
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import counted
from grammar_ls.work.pausing import pause_point

_MOST_LINES, _LINES_IN_SIGHT, _LONGEST_LINE = 200, 12, 400
_MOST_FINDINGS, _MOST_USERS, _TERMINALS_IN_SIGHT = 10, 40, 24
#: Their places are whole alternatives, of which only the first symbols compete.
_ABOUT_THE_FIRST_SYMBOL = ("ll1-conflict",)


def rule_view(scene: Scene) -> str:
    snapshot, name = scene.snapshot, scene.request.rule
    rule = snapshot.references.numbers[name]
    extents = [definition.extent for definition in snapshot.document.rules[name]]
    near = [
        found
        for found in scene.findings
        if found.rule == name or any(extent.contains(other.span) for other in found.related for extent in extents)
    ]
    near.sort(key=lambda found: found.rule != name)
    cards = [finding_card(scene, found, with_trees=index < 2) for index, found in enumerate(near[:_MOST_FINDINGS])]
    cards += [note(f"{counted(len(near) - len(cards), 'more finding')} are under Findings.")] * (len(near) > len(cards))
    has_table = snapshot.target == "ll1" and (choices := choices_of(snapshot, rule, only_real=True))
    table = folded("The tokens that choose each alternative", listed_table(scene, choices)) if has_table else ""
    return _section(scene, rule, near, _source(scene, name)) + "".join(cards) + table


def all_rules_view(scene: Scene) -> str:
    """For the report, where findings have a part of their own."""
    document, names = scene.snapshot.document, scene.snapshot.references.numbers
    near: dict[str | None, list[Finding]] = {}
    for found in scene.findings:
        others = (document.definition_at(other.span.start) for other in found.related)
        for name in {found.rule, *(definition.name for definition in others if definition)}:
            near.setdefault(name, []).append(found)
    index = folded(
        f"Index of {counted(len(names), 'rule')}", f'<p class="index">{" ".join(map(scene.link, names))}</p>'
    )
    sections = (_section(scene, rule, near.get(name, []), _source(scene, name)) for name, rule in names.items())
    return index * (len(names) > 8) + "".join(sections)


def _section(scene: Scene, rule: int, findings: list[Finding], source: str) -> str:
    pause_point()
    snapshot = scene.snapshot
    document, name = snapshot.document, snapshot.grammar.names[rule]
    tags = {
        "start": rule in snapshot.start.rules,
        "token": rule in snapshot.tokens.rules,
        "nullable": snapshot.nullable[rule],
        "left-recursive": rule in snapshot.left_recursion.component_of,
        "unreachable": rule not in snapshot.reachable,
        "non-terminating": not snapshot.terminating[rule],
    }
    comment = list(filter(str.strip, comment_of(document, document.rules[name][0]).splitlines()))
    drawing = Drawing(document, scene.request.width, scene.link_attributes, _marks(scene, name, findings))
    parts = [
        f"<h3>{scene.link(name)}{''.join(f' <small>{tag}</small>' for tag, holds in tags.items() if holds)}</h3>",
        f'<p class="faint">{"<br>".join(map(text, comment[:6]))}</p>' * bool(comment),
        '<figure class="diagram"' + ' tabindex="0"' * scene.is_live + f">{drawing.svg(name)}</figure>",
        source,
        f"<dl>{''.join(f'<dt>{key}</dt><dd>{value}</dd>' for key, value in _facts(scene, rule).items())}</dl>",
    ]
    return element(
        "section",
        {"id": f"rule-{snapshot.grammar.places[rule]}", **scene.place(document.rules[name][0].head.start)},
        "".join(parts),
    )


def _facts(scene: Scene, rule: int) -> dict[str, str]:
    snapshot = scene.snapshot
    names, users = snapshot.grammar.names, snapshot.references.users[rule]
    facts = {
        "FIRST": scene.first_set(rule, _TERMINALS_IN_SIGHT),
        "FOLLOW": scene.terminals(snapshot.follow(rule), _TERMINALS_IN_SIGHT),
    }
    if any(definition.rule.damaged for definition in snapshot.document.rules[names[rule]]):
        facts["FIRST"] = "unknown, because the rule has a syntax error"
    return facts | {
        "Used by": scene.some_of(users, _MOST_USERS, lambda user: f"{scene.link(names[user])} ") or "no rule"
    }


def _source(scene: Scene, name: str) -> str:
    document = scene.snapshot.document
    lines = []
    for definition in document.rules[name][:_MOST_LINES]:
        margin = document.text[max(definition.offset - 80, 0) : definition.offset].rpartition("\n")[2]
        lines += LINE_END.split(margin * margin.isspace() + document.source(definition.extent))
    shown = [line[:_LONGEST_LINE].expandtabs(4) + "…" * (len(line) > _LONGEST_LINE) for line in lines[:_MOST_LINES]]
    html = "<pre>" + "\n".join(map(text, shown + ["…"] * (len(lines) > _MOST_LINES))) + "</pre>"
    return html if len(lines) <= _LINES_IN_SIGHT else folded(f"Its text, {len(lines):,} lines", html)


def _marks(scene: Scene, name: str, findings: list[Finding]) -> dict[int, str]:
    definitions = scene.snapshot.document.rules[name] if findings else ()
    starts = [one.span(box).start for one in definitions for box in boxes_in(one.rule.body)]
    marks: dict[int, str] = {}
    for finding in findings:
        is_opening = finding.code in _ABOUT_THE_FIRST_SYMBOL
        for span in (finding.span, *(other.span for other in finding.related)) if finding.severity != "info" else ():
            inside = starts[bisect_left(starts, span.start) : bisect_left(starts, span.end)]
            for start in inside[:1] if is_opening else inside:
                marks.setdefault(start, finding.message.partition("\n")[0].replace("`", ""))
    return marks
