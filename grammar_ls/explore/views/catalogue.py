"""The views, in the order that suits a grammar."""

from collections.abc import Callable
from typing import NamedTuple

from grammar_ls.analysis.lr.classes import known_classes, unread_rule
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.views.classes import classes_view
from grammar_ls.explore.views.findings import findings_view
from grammar_ls.explore.views.ll_table import ll_view
from grammar_ls.explore.views.lr_states import states_view
from grammar_ls.explore.views.lr_table import table_view
from grammar_ls.explore.views.markup import code, note, prose
from grammar_ls.explore.views.rule import rule_view
from grammar_ls.explore.views.scene import Scene
from grammar_ls.explore.views.sentence import sentence_view
from grammar_ls.explore.views.sets import sets_view
from grammar_ls.explore.views.working import working_view
from grammar_ls.text.wording import counted, listed, quoted


class View(NamedTuple):
    name: str
    title: str
    draw: Callable[[Scene], str]
    is_about_lr: bool = False
    #: Whether it takes `Request.filter`.
    has_filter: bool = False

    def html(self, scene: Scene) -> str:
        has_content = scene.snapshot.document.rules or self.draw is findings_view
        if not has_content:
            return note("There is no rule yet. One looks like `list ::= item item`.")
        name = unread_rule(scene.snapshot) if self.draw is not findings_view else None
        caveat = (
            f"{quoted(name or '')} has a syntax error, so it counts as one terminal here, and the answer is unknown."
        )
        return f'<p class="warning">{prose(caveat)}</p>' * bool(name) + self.draw(scene)


RULE = View("rule", "Rule", rule_view)
SENTENCE = View("sentence", "Sentence", sentence_view)
WORKING = View("working", "Rewriting", working_view)
_OF_THE_GRAMMAR = (
    View("findings", "Findings", findings_view, has_filter=True),
    View("sets", "Sets", sets_view, has_filter=True),
    View("ll", "LL(1) table", ll_view, has_filter=True),
    View("classes", "Classes", classes_view, is_about_lr=True),
    View("states", "LR states", states_view, is_about_lr=True, has_filter=True),
    View("lr", "LR table", table_view, is_about_lr=True, has_filter=True),
)
VIEWS = {view.name: view for view in (RULE, SENTENCE, WORKING, *_OF_THE_GRAMMAR)}


def whole_grammar_views(snapshot: Snapshot) -> list[View]:
    return sorted(_OF_THE_GRAMMAR, key=lambda view: snapshot.target == "lr" and not view.is_about_lr)


def facts(scene: Scene) -> str:
    """The line under the file's name."""
    snapshot = scene.snapshot
    parts = [counted(len(snapshot.document.rules), "rule"), code(snapshot.document.notation.dialect.name)]
    if snapshot.start_names:
        parts.append(f"start {listed(list(map(scene.link, snapshot.start_names)), limit=2)}")
        is_ll1 = {True: "LL(1)", False: "not LL(1)", None: "LL(1) unknown"}[
            known_classes(snapshot, with_lr=False)["ll1"]
        ]
        parts.append(is_ll1 if snapshot.target == "ll1" else f"target {code(snapshot.target)}")
    return " · ".join(parts)
