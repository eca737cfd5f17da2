"""A textbook's rewrite, step by step. Nothing is changed."""

from grammar_ls.explore.views.markup import note, prose, setter, text
from grammar_ls.explore.views.scene import Scene
from grammar_ls.rewrites.catalogue import REWRITES
from grammar_ls.rewrites.draft import Refused
from grammar_ls.rewrites.working import everywhere, steps_of
from grammar_ls.text.lines import LINE_END

ALGORITHMS = {
    "eliminate-left-recursion-textbook": "Left recursion",
    "left-factor": "Left factoring",
    "remove-empty": "Empty rules",
    "remove-units": "Unit rules",
    "remove-useless": "Useless rules",
    "to-cnf": "Chomsky",
    "to-gnf": "Greibach",
}
_MOST_RULES, _STEPS_ON_A_PAGE = 60, 20


def working_view(scene: Scene) -> str:
    snapshot, chosen = scene.snapshot, scene.request.rewrite
    buttons = "".join(setter("rewrite", name, title, name == chosen) for name, title in ALGORITHMS.items())
    controls = f'<p class="controls">{buttons}</p>'
    if len(snapshot.document.rules) > _MOST_RULES:
        return note(f"The steps are shown for up to {_MOST_RULES} rules. For more, run `grammar-ls transform --steps`.")
    repair = everywhere(REWRITES[chosen], snapshot)
    refusals = "".join(note(f"This cannot be done, because {reason}.") for reason in repair.withheld.values())
    try:
        steps = steps_of(repair)
    except Refused as reason:
        return controls + note(f"They cannot be shown: {reason}.")
    if not steps:
        return controls + (refusals or note("There is nothing to do."))
    texts = [snapshot.document.text, *(step.text for step in steps)]
    shown, pager = scene.paged(range(len(steps)), _STEPS_ON_A_PAGE, "steps")
    items = (f'<li value="{n + 1}"><p>{prose(steps[n].what)}</p>{_changed(*texts[n : n + 2])}</li>' for n in shown)
    return f'{controls}{pager}<ol class="working">{"".join(items)}</ol>{refusals}'


def _changed(before: str, after: str) -> str:
    old = set(LINE_END.split(before))
    lines = (line.expandtabs(4) for line in LINE_END.split(after.rstrip()))
    marked = (text(line) if line in old or not line.strip() else f"<mark>{text(line)}</mark>" for line in lines)
    return "<pre>" + "\n".join(marked) + "</pre>"
