"""A sentence's tree, or where it fails, and the steps of a predictive parser."""

from contextlib import suppress
from itertools import islice

from grammar_ls.explore.drawing.labels import label
from grammar_ls.explore.views.findings import tree_figures
from grammar_ls.explore.views.markup import element, folded, header, note, prose, setter, table, text
from grammar_ls.explore.views.scene import Scene
from grammar_ls.parsing.shift_reduce import Move, shift_reduce_steps
from grammar_ls.parsing.tracing import predictive_steps
from grammar_ls.parsing.trying import CannotTry, Trial, rule_to_try, try_sentence
from grammar_ls.parsing.wording import failure, position_of
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import quoted

_LONGEST_TRACED = 2000
_MOST_STEPS, _SYMBOLS_IN_A_CELL, _LONGEST_ACTION, _LONGEST_EXAMPLE = 500, 10, 140, 30


def sentence_view(scene: Scene) -> str:
    snapshot, request = scene.snapshot, scene.request
    try:
        rule = rule_to_try(snapshot, request.rule if request.from_rule else None)
        trial = try_sentence(snapshot, request.sentence, rule)
    except CannotTry as reason:
        return note(f"The sentence cannot be tried: {reason}.")
    name = scene.link(snapshot.grammar.names[rule])
    if not request.sentence:
        return _invitation(scene, trial)
    if not trial.is_accepted:
        problem = prose(failure(trial))
        result = f'<p><span class="warning">Rejected</span> by {name}. {problem}.</p>'
        result += _underlined(request.sentence, trial)
    else:
        doubt = ', but <span class="warning">ambiguous</span>: it has more than one tree' * (len(trial.trees) > 1)
        result = f'<p><span class="good">Accepted</span> by {name}{doubt}.</p>'
    adding = {"data-example": "true", "data-rule": snapshot.grammar.names[rule]}
    title = f"Add as an example that must be {'accepted' if trial.is_accepted else 'rejected'}"
    button = f'<p class="controls">{element("button", adding, title)}</p>'
    trees = tree_figures(scene, trial.trees) if trial.trees else ""
    return f'<div role="status">{result}</div>{button}{_steps(scene, trial)}{trees}'


def _invitation(scene: Scene, trial: Trial) -> str:
    snapshot = scene.snapshot
    shortest = snapshot.shortest.sentence((trial.rule,)) or ()
    example = (" " * snapshot.document.notation.has_lexer).join(snapshot.labels(shortest))
    html = note(f"Type plain text, or tokens with spaces between, for {quoted(snapshot.grammar.names[trial.rule])}.")
    if trial.is_accepted:
        return html + note("It accepts the empty sentence.")
    with suppress(CannotTry):
        if len(shortest) <= _LONGEST_EXAMPLE and try_sentence(snapshot, example, trial.rule).is_accepted:
            button = setter("sentence", example, example)
            html += f'<p class="controls"><span class="faint">A shortest one:</span>{button}</p>'
    return html


def _underlined(sentence: str, trial: Trial) -> str:
    start = trial.offset
    word = trial.found
    before = LINE_END.split(sentence[max(start - 120, 0) : start])[-1]
    after = LINE_END.split(sentence[start + len(word) : start + len(word) + 60])[0]
    line = f'<span class="faint">{position_of(trial)[0]}: </span>' * bool(LINE_END.search(sentence))
    return f'<pre>{line}{text(before)}<u class="failure">{text(word) or "&nbsp;&nbsp;"}</u>{text(after)}</pre>'


def _steps(scene: Scene, trial: Trial) -> str:
    is_lr = (scene.request.parser or scene.snapshot.target) == "lr"
    rows = []
    with suppress(CannotTry):
        moves = shift_reduce_steps(trial)[:_MOST_STEPS] if is_lr and len(trial.text) < _LONGEST_TRACED else []
        steps = [(_with_states(move), move.rest, move.action) for move in moves] if is_lr else predictive_steps(trial)
        for stack, rest, action in islice(steps, _MOST_STEPS):
            style = ' class="conflict"' * (action.startswith(("error", "left recursion")) or "conflict" in action)
            move = text(label(action, _LONGEST_ACTION))
            rows.append(f"<tr><td>{_cut(stack)}</td><td>{_cut(rest)}</td><td{style}>{move}</td></tr>")
    parsers = setter("parser", "ll1", "Predictive", not is_lr) + setter("parser", "lr", "Shift-reduce", is_lr)
    buttons = "".join(
        f'<button data-step="{title.lower()}">{title}</button>' for title in ("Start", "Back", "Next", "End")
    )
    html = f'<p class="controls">{parsers}</p>'
    html += f'<p class="controls">{buttons}<span class="faint" id="step" role="status"></span></p>'
    html += table(
        "list steps",
        "Steps",
        header("Stack, top last" if is_lr else "Stack, top first", "Input", "Action"),
        ["<tbody>", *rows, "</tbody>"],
    )
    html += note(f"Only the first {_MOST_STEPS} steps are shown.") * (len(rows) == _MOST_STEPS)
    return folded("Step through a parser", html)


def _with_states(move: Move) -> list[str]:
    words = [
        str(move.states[0]),
        *(f"{symbol} {state}" for symbol, state in zip(move.stack, move.states[1:], strict=True)),
    ]
    return ["…", *words[1 - _SYMBOLS_IN_A_CELL :]] if len(words) > _SYMBOLS_IN_A_CELL else words


def _cut(symbols: list[str]) -> str:
    return text(" ".join(symbols[:_SYMBOLS_IN_A_CELL]) + " …" * (len(symbols) > _SYMBOLS_IN_A_CELL))
