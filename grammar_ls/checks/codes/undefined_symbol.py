from collections.abc import Iterator
from functools import cache, partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.grammar.references import KEYWORDS, Undefined
from grammar_ls.rewrites.actions import Action, Target, text_action
from grammar_ls.rewrites.transforms import create_rule, declare_token
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import quoted

_MANY = 8


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    for request in snapshot.outside.missing:
        message = (
            f"The grammar {quoted(request.module)} is not found\nThere is no {quoted(request.file)} beside this file."
        )
        yield Finding(
            "undefined-symbol",
            "warning",
            request.span,
            message,
            advice="Its names are not checked.",
            cause=request.file,
            is_tolerated=True,
        )
    for name, span, request in snapshot.outside.lacking:
        yield Finding("undefined-symbol", "error", span, f"{quoted(name)} is not defined in {quoted(request.file)}")
    notation = snapshot.document.notation
    tokens = {one.name for one in snapshot.references.undefined if not one.meant and _looks_like_a_token(one.name)}
    if len(tokens) < _MANY or notation.exact or not notation.has_lexer:
        tokens = set()
    for undefined in snapshot.references.undefined:
        # Such a tool takes a token that has no rule, though nothing can ever match it.
        is_allowed = notation.dialect.declarations.takes_unknown_tokens and undefined.name[0].isupper()
        guess = undefined.meant or snapshot.references.suggestion(undefined.name)
        message = f"{quoted(undefined.name)} is not defined"
        related: tuple[Related, ...] = ()
        if guess:
            message += f"; did you mean {quoted(f'<{guess}>' if guess == undefined.name else guess)}?"
            related = (Related(snapshot.document.rules[guess][0].head, f"{quoted(guess)} is defined here"),)
        is_one_of_many = not guess and undefined.name in tokens
        message += f"\nIt is one of {len(tokens)} such names, which look like tokens." * is_one_of_many
        is_keyword = not guess and undefined.name in KEYWORDS and not undefined.uses[0][1].angled
        advice = "If it is a keyword, put it in quotes." if is_keyword else "Define it, or declare it as a token."
        fixes = cache(partial(_fixes, snapshot, undefined, guess))
        for definition, use in undefined.uses:
            yield Finding(
                "undefined-symbol",
                "error" if undefined.meant and not is_allowed else "warning",
                definition.span(use),
                message,
                definition.name,
                "" if undefined.meant else advice,
                related,
                fixes=fixes,
                is_tolerated=is_allowed,
                cause=("keywords",) if is_keyword else ("tokens",) if is_one_of_many else undefined.name,
            )


def _looks_like_a_token(name: str) -> bool:
    return sum(map(str.isupper, name)) > max(sum(map(str.islower, name)), 1)


def _fixes(snapshot: Snapshot, undefined: Undefined, guess: str | None) -> list[Action | None]:
    definition, use = undefined.uses[0]
    creation = create_rule.action_for(definition, use)
    declaration = declare_token.offer(snapshot, Target(definition.name, argument=use.name))
    return [
        _replacement(snapshot, undefined, guess) if guess else None,
        *(
            [declaration, creation]
            if snapshot.document.is_for_its_tool and use.name.isupper()
            else [creation, declaration]
        ),
    ]


def _replacement(snapshot: Snapshot, undefined: Undefined, guess: str) -> Action:
    is_angled = undefined.uses[0][1].angled or snapshot.document.rules[guess][0].rule.head.angled
    edits = [Edit(*definition.span(use), f"<{guess}>" if is_angled else guess) for definition, use in undefined.uses]
    title = f"Replace {quoted(undefined.name)} with {quoted(guess)}" + f" at its {len(edits)} uses" * (len(edits) > 1)
    return text_action(title, *edits, is_automatic=bool(undefined.meant))


CHECK = Check("undefined-symbol", _find)
