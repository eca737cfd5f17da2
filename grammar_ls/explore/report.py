"""The views of a grammar as one page that needs no script and no other file."""

from collections.abc import Callable

from grammar_ls.explore.views import markup
from grammar_ls.explore.views.catalogue import View, facts, whole_grammar_views
from grammar_ls.explore.views.rule import all_rules_view
from grammar_ls.explore.views.scene import Scene

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
#: In a larger grammar, each view but the rules starts folded.
_MOST_RULES_UNFOLDED = 100


def report(scene: Scene, title: str, progress: Callable[[str], None] = lambda _: None) -> str:
    rules, others = View("rules", "Rules", all_rules_view), whole_grammar_views(scene.snapshot)
    is_large = len(scene.snapshot.document.rules) > _MOST_RULES_UNFOLDED
    views = [*others, rules] if is_large or scene.snapshot.target == "lr" else [rules, *others]
    parts = [
        f'<header><h1>{markup.text(title)}</h1><p class="faint">{facts(scene)}</p></header>',
        "<nav>" + "".join(f'<a href="#{view.name}">{view.title}</a>' for view in views) + "</nav>",
    ]
    for view in views:
        progress(view.title)
        # A browser unfolds a section only for a link to what is inside it.
        content = f'<div id="{view.name}" class="view">{view.html(scene)}</div>'
        parts.append(markup.folded(f"<h2>{view.title}</h2>", content, is_open=view is rules or not is_large))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<title>{markup.text(title)}</title>\n<style>\n{markup.style()}</style>\n</head>\n<body class="report">\n'
        + "\n".join(parts)
        + "\n</body>\n</html>\n"
    )
