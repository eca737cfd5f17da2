"""Keeps one of several rules that have the same body."""

from collections.abc import Sequence

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import replaced, rule_of
from grammar_ls.text.wording import quoted


def offer_for(kept: str, twins: Sequence[str]) -> Action:
    def run(draft: Draft) -> None:
        reference = draft.reference(kept)
        for name in (kept, *twins):
            draft.get(name)
        for user in dict.fromkeys(user for twin in twins for user in draft.users(twin) if user not in twins):
            draft.put(user, replaced(draft.get(user), lambda term: (reference if rule_of(term) in twins else term,)))
        draft.removed.update(twins)

    return Action(f"Share {quoted(kept)}", run, (kept, *twins), is_automatic=False)
