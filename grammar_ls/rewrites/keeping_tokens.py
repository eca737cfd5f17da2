"""In a plain file, which rules are tokens is a guess. It was made for the author's text, and no edit may change it."""

from collections.abc import Mapping

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.printing.directives import add_to_tokens
from grammar_ls.rewrites.verification import Unfaithful
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.wording import listed, quoted

#: Saying what one rule is can change the guess for its users.
_MOST_ROUNDS = 4


def with_tokens_kept(
    before: Snapshot, after: Snapshot, edits: list[Edit], origins: Mapping[str, str]
) -> tuple[Snapshot, list[Edit], str]:
    """The result, its edits with a comment where one is needed, and a remark on that.

    `origins` has, for each new name, the rule that it is the same kind as.
    """
    old_names = {new: old for new, old in origins.items() if old not in after.document.rules}
    skipped = {old_names.get(name, name) for name in after.skipped.names}
    if changed := sorted(skipped.symmetric_difference(before.skipped.names)):
        raise Unfaithful(f"it would change whether {quoted(changed[0])} is skipped between tokens")
    entries: list[str] = []
    every = edits
    for _ in range(_MOST_ROUNDS):
        if not (wrong := _misjudged(before, after, origins)):
            return after, every, _remark(entries)
        if before.document.notation.token_case or "tokens" in before.configuration.flags:
            break
        entries += wrong
        add_to_tokens(draft := Draft(before), entries)
        every = draft.edits + edits
        after = before.edited(apply_edits(before.document.text, every))
    raise Unfaithful(f"it would change whether {quoted(wrong[0].lstrip('!'))} is a token")


def _misjudged(before: Snapshot, after: Snapshot, origins: Mapping[str, str]) -> list[str]:
    """As entries of the setting `tokens`."""
    old, new = ({one.references.names[rule] for rule in one.tokens.rules} for one in (before, after))

    def should_be(name: str) -> bool:
        while name in origins and name not in before.document.rules:
            name = origins[name]
        return name in old

    references, found = after.references, []
    for name in sorted(old | new | origins.keys()):
        if (rule := references.numbers.get(name)) is None or (name in new) == should_be(name):
            continue
        every_user = (references.names[user] for user in references.users[rule])
        users = [user for user in every_user if name not in (user, origins.get(user))]
        # A part of a token follows it, and one character is the same text either way.
        is_new_character = name not in before.document.rules and rule in after.tokens.characters
        is_a_part = users and (all(map(should_be, users)) or (name in new and new.issuperset(users)))
        if not is_a_part and not is_new_character and rule not in after.start.rules:
            found.append("!" * (name in new) + name)
    return found


def _remark(entries: list[str]) -> str:
    names = listed([quoted(entry.lstrip("!")) for entry in entries])
    return f", and say in a comment whether {names} {'is a token' if len(entries) == 1 else 'are tokens'}" * bool(
        entries
    )
