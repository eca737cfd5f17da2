"""Findings, with the two trees of each that has an ambiguous example."""

from grammar_ls.checks.model import Finding
from grammar_ls.explore.drawing.trees import tree_svgs
from grammar_ls.explore.views.markup import code, element, folded, note, prose
from grammar_ls.explore.views.scene import Scene
from grammar_ls.parsing.branches import Branch, leaves_of
from grammar_ls.work.pausing import pause_point

_FINDINGS_ON_A_PAGE = 50
_MARGINS = 70


def findings_view(scene: Scene) -> str:
    wanted = scene.request.filter.strip().casefold()
    matching = [found for found in scene.findings if wanted in f"{found.rule or ''} {found.code}".casefold()]
    own = next((found for found in matching if found.rule == scene.request.rule), None)
    shown, pager = scene.paged(matching, _FINDINGS_ON_A_PAGE, "findings", own)
    shortfalls = "".join(note(f"{shortfall}.") for shortfall in scene.snapshot.shortfalls)
    return shortfalls + pager + "".join(finding_card(scene, finding, with_trees=len(shown) <= 10) for finding in shown)


def finding_card(scene: Scene, finding: Finding, with_trees: bool) -> str:
    """Without `with_trees`, they are folded away."""
    pause_point()
    finding, document = finding.in_full(), scene.snapshot.document
    gist, _, evidence = finding.message.partition("\n")
    line = f"line {document.lines.line_of(finding.span.start) + 1}"
    if finding.rule in document.rules:
        line = element("a", scene.link_attributes(finding.rule, finding.span.start), line)
    elif scene.is_live:
        line = element("a", {"href": "#", **scene.place(finding.span.start)}, line)
    parts = [
        f'<p class="faint"><span class="{finding.severity}">{finding.severity}</span> · {finding.code} · {line}</p>',
        f'<p class="gist">{prose(gist)}</p>',
        f"<p>{prose(evidence)}</p>" * bool(evidence),
        note(finding.advice) * bool(finding.advice),
    ]
    if trees := list(finding.trees()):
        sentence = code(words) if (words := " ".join(leaves_of(trees[0]))) else "the empty sentence"
        parts.append(folded(f"The two trees of {sentence}", tree_figures(scene, trees), is_open=with_trees))
    current = "true" * (finding.rule == scene.request.rule)
    return element("div", {"class": f"finding {finding.severity}-edge", "aria-current": current}, "".join(parts))


def tree_figures(scene: Scene, trees: list[Branch]) -> str:
    figures = "".join(
        f'<figure tabindex="0">{svg}</figure>' for svg in tree_svgs(trees, scene.request.width - _MARGINS)
    )
    key = '<p class="faint">The difference is <span class="differs">marked</span>. A triangle is a shared subtree.</p>'
    return f'<div class="trees">{figures}</div>' + key * (len(trees) > 1)
