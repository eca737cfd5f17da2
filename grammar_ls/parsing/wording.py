"""What a trial shows, in words."""

from grammar_ls.lexical.guesses import guessed_pattern, looks_like_a_token
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.parsing.branches import drawn
from grammar_ls.parsing.trying import Trial
from grammar_ls.runtime.results import Rejected
from grammar_ls.text.escapes import double_quoted
from grammar_ls.text.lines import LINE_END, LineIndex
from grammar_ls.text.wording import printable, quoted

_WIDEST_BEFORE, _WIDEST_AFTER = 60, 40


def position_of(trial: Trial) -> tuple[int, int]:
    """The line and column of the failure, from 1."""
    line, column = LineIndex(trial.text[: trial.offset + 1]).position(trial.offset)
    return line + 1, column + 1


def failure(trial: Trial) -> str:
    assert isinstance(trial.result, Rejected)
    found = f"Unexpected {quoted(trial.found)}" if trial.found else "The sentence ends too soon"
    language = trial.language._replace(labels={kind: trial.label(kind) for kind in trial.language.labels})
    wanted = language.in_words(trial.result.expected, quoted, quotes_all=True)
    cause = _unknown_token(trial, trial.result)
    return found + f": expected {wanted}" * bool(wanted) + f". {cause}" * bool(cause)


def _unknown_token(trial: Trial, result: Rejected) -> str:
    """A token that could have come, and whose text the grammar does not give."""
    tokens = [token for token in trial.compiled.plans[0].tokens if not result.expected.isdisjoint(token.kinds)]
    causes = (cause for token in tokens if trial.found and (cause := _cause(trial, token)))
    return min(causes, key=lambda cause: "guess" in cause, default="")


def _cause(trial: Trial, token: LexicalToken) -> str:
    name, notation = quoted(token.label), trial.snapshot.document.notation
    home = trial.snapshot.outside.homes.get(token.label)
    if home and not token.label.lstrip("_")[:1].isupper():
        return f"The cause may be that {name} is a rule of {quoted(home.path.name)}, and is matched here as one token"
    if token.unknowns:
        label, reason = token.unknowns[0]
        part = quoted(label) + f" in {name}" * (label != token.label)
        cure = "Give it a rule" if reason == "has no rule" else "Write a class, strings or a pattern in its place"
        return f"The cause may be that {part} {reason}, so it matches no real text. {cure}"
    if token.is_literal:
        if looks_like_a_token(token.label) and guessed_pattern(token.label) and token.label not in trial.text:
            return f"The cause may be that {name} is in quotes, so it is only that word. Drop them, and define it"
        return ""
    if not token.is_guessed or token.rule is not None:
        return ""
    if token.source:
        return f"{name} has no rule, so its text is a guess from its name. Give it a rule if that is wrong"
    is_declared, text = notation.token_case == "declared", double_quoted(trial.found)
    line = f"%token {token.label} {text}" if is_declared else f"{token.label} {notation.operator} {text}"
    example = f"{'an alias' if is_declared else 'a rule'}, as in {quoted(line)}"
    return f"The cause may be that {name} has no rule, so it matches only its own name. Give it {example}"


def marked_line(trial: Trial) -> list[str]:
    text, offset = trial.text, trial.offset
    before = printable(LINE_END.split(text[max(offset - _WIDEST_BEFORE, 0) : offset])[-1])
    after = printable(LINE_END.split(text[offset : offset + _WIDEST_AFTER])[0])
    pointer = " " * len(before) + "^" * max(min(len(printable(trial.found)), _WIDEST_AFTER), 1)
    return [f"  {before}{after}", f"  {pointer}"]


def describe(trial: Trial, compact: bool = False) -> str:
    name = quoted(trial.snapshot.grammar.names[trial.rule])
    if not trial.is_accepted:
        line, column = position_of(trial)
        place = f"At line {line}, column {column}."
        return "\n".join([f"Rejected by {name}. {failure(trial)}.", "", *marked_line(trial), place])
    doubt = ", but ambiguous: it has more than one parse tree" * trial.is_ambiguous
    trees = trial.branches(compact=True) if compact else trial.trees
    return "\n\n".join([f"Accepted by {name}{doubt}.", *("\n".join(drawn(tree)) for tree in trees)])
