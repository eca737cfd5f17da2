"""A sentence's tree, or where it fails, and the steps of a predictive parser."""

from contextlib import suppress
from itertools import islice

from grammar_ls.explore import parsing
from grammar_ls.explore.drawing.labels import label
from grammar_ls.explore.tracing import predictive_steps
from grammar_ls.explore.views.findings import tree_figures
from grammar_ls.explore.views.markup import folded, header, note, prose, setter, table, text
from grammar_ls.explore.views.scene import Scene
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import quoted

_MOST_STEPS, _SYMBOLS_IN_A_CELL, _LONGEST_ACTION, _LONGEST_EXAMPLE = 500, 10, 140, 30


def sentence_view(scene: Scene) -> str:
    snapshot, request = scene.snapshot, scene.request
    try:
        rule = parsing.rule_to_try(snapshot, request.rule if request.from_rule else None)
        verdict = parsing.try_sentence(snapshot, request.sentence, rule)
    except parsing.CannotTry as reason:
        return note(f"The sentence cannot be tried: {reason}.")
    name = scene.link(snapshot.grammar.names[rule])
    if not request.sentence:
        return _invitation(scene, verdict)
    if not verdict.is_accepted:
        failure = prose(parsing.failure(request.sentence, verdict))
        result = f'<p><span class="warning">Rejected</span> by {name}. {failure}.</p>'
        result += _underlined(request.sentence, verdict)
    else:
        doubt = ', but <span class="warning">ambiguous</span>: it has more than one tree' * (len(verdict.trees) > 1)
        result = f'<p><span class="good">Accepted</span> by {name}{doubt}.</p>'
    trees = tree_figures(scene, verdict.trees) if verdict.trees else ""
    return f'<div role="status">{result}</div>{_steps(scene, verdict)}{trees}'


def _invitation(scene: Scene, verdict: parsing.Verdict) -> str:
    snapshot = scene.snapshot
    shortest = snapshot.shortest.sentence((verdict.rule,)) or ()
    example = (" " * snapshot.document.notation.has_lexer).join(snapshot.labels(shortest))
    html = note(f"Type plain text, or tokens with spaces between, for {quoted(snapshot.grammar.names[verdict.rule])}.")
    if verdict.is_accepted:
        return html + note("It accepts the empty sentence.")
    with suppress(parsing.CannotTry):
        if len(shortest) <= _LONGEST_EXAMPLE and parsing.try_sentence(snapshot, example, verdict.rule).is_accepted:
            button = setter("sentence", example, example)
            html += f'<p class="controls"><span class="faint">A shortest one:</span>{button}</p>'
    return html


def _underlined(sentence: str, verdict: parsing.Verdict) -> str:
    start = verdict.offset
    word = next((word.text for word in verdict.words if word.start == start), "")
    before = LINE_END.split(sentence[max(start - 120, 0) : start])[-1]
    after = LINE_END.split(sentence[start + len(word) : start + len(word) + 60])[0]
    line = f'<span class="faint">{parsing.position_of(sentence, verdict)[0]}: </span>' * bool(LINE_END.search(sentence))
    return f'<pre>{line}{text(before)}<u class="failure">{text(word) or "&nbsp;&nbsp;"}</u>{text(after)}</pre>'


def _steps(scene: Scene, verdict: parsing.Verdict) -> str:
    snapshot, rows = scene.snapshot, []
    with suppress(parsing.CannotTry):
        steps = predictive_steps(snapshot, parsing.as_tokens(snapshot, scene.request.sentence, verdict))
        for stack, rest, action in islice(steps, _MOST_STEPS):
            style = ' class="conflict"' * action.startswith(("error", "conflict:", "left recursion"))
            move = text(label(action, _LONGEST_ACTION))
            rows.append(f"<tr><td>{_cut(stack)}</td><td>{_cut(rest)}</td><td{style}>{move}</td></tr>")
    buttons = "".join(
        f'<button data-step="{title.lower()}">{title}</button>' for title in ("Start", "Back", "Next", "End")
    )
    html = f'<p class="controls">{buttons}<span class="faint" id="step" role="status"></span></p>'
    html += table("list steps", "Steps", header("Stack, top first", "Input", "Action"), ["<tbody>", *rows, "</tbody>"])
    html += note(f"Only the first {_MOST_STEPS} steps are shown.") * (len(rows) == _MOST_STEPS)
    return folded("Step through a predictive parser", html) * bool(rows)


def _cut(symbols: list[str]) -> str:
    return text(" ".join(symbols[:_SYMBOLS_IN_A_CELL]) + " …" * (len(symbols) > _SYMBOLS_IN_A_CELL))
