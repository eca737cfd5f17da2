from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from grammar_ls.analysis.guesses import Guess, guesses_in
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.rewrites.transforms import change_setting
from grammar_ls.syntax.features.notation import MEANINGS
from grammar_ls.syntax.tokens import Kind
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import listed, quoted

IN_WORDS = {
    "terminal": "terminals",
    "option": "an option",
    "class": "a class of characters",
    "group": "a group",
    "repetition": "a repetition",
    "action": "an action",
}


def _marks(guess: Guess) -> str:
    return quoted(f"{guess.pair.opener.text} {guess.pair.closer.text}")


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    turned = snapshot.document.notation.turned
    thin = [guess for guess in guesses_in(snapshot.document) if guess.is_thin or guess.setting in turned]
    if not thin:
        return
    first, *others = thin
    message = f"This file is taken to have {listed([f'{_marks(one)} for {IN_WORDS[one.meaning]}' for one in thin])}"
    reason = (
        "Otherwise a loop would be empty, or a rule would never end." if turned else "It shows too little to be sure."
    )
    yield Finding(
        "guessed-reading",
        "info",
        first.definition.span(first.pair.opener),
        f"{message}\n{reason}",
        first.definition.name,
        f"Settle it with the setting {listed([quoted(one.setting) for one in thin])}.",
        tuple(
            Related(one.definition.span(one.pair.opener), f"This is read as {IN_WORDS[one.meaning]}") for one in others
        ),
        fixes=partial(_fixes, snapshot, thin),
    )


def _fixes(snapshot: Snapshot, guesses: list[Guess]) -> Iterator[Action]:
    from grammar_ls.rewrites.printing.habits import Habits  # Few files need it.

    for guess in guesses:
        others = sorted(MEANINGS[guess.setting][1].keys() - {guess.meaning}, key=list(IN_WORDS).index)
        for meaning in (*others, guess.meaning):
            verb = "Keep reading" if meaning == guess.meaning else "Read"
            yield change_setting.change_setting(
                f"{verb} {_marks(guess)} as {IN_WORDS[meaning]}, with `{guess.setting}={meaning}`",
                guess.setting,
                meaning,
            )
        if guess.pair.opener.kind is Kind.OPEN:
            quote = snapshot.derived(Habits).quote or '"'
            edits = (Edit(*guess.definition.span(mark), quote + mark.text + quote) for mark in guess.pair[:2])
            title = f"Put the {_marks(guess)} in {quoted(guess.definition.name)} in quotes"
            yield replace(text_action(title, *edits, is_automatic=False), can_be_preferred=False)


CHECK = Check("guessed-reading", _find, rests_on_reading=False)
