"""The comment of an alternative that was merged into another goes with the one that starts as it did."""

from collections.abc import Collection, Hashable
from dataclasses import replace

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.lifting import comments_after, lifted
from grammar_ls.rewrites.terms import Alternative, Alternatives, Comments, Group, rows_in
from grammar_ls.syntax.document import Definition
from grammar_ls.text.edits import Span


def with_lost_comments(old: Alternatives, new: Alternatives, claimed: Collection[Span]) -> Alternatives:
    placed: set[Span] = set()
    # An alternative also lists the comments inside it, so the innermost come first.
    for row in reversed(rows_in(old)):
        lost = tuple(one for one in row.above + row.beside if one not in claimed and one not in placed)
        if lost and (heir := _heir_of(row.key, new if row in old else rows_in(new))):
            new = _with_comments(new, heir, lost)
            placed.update(lost)
    return new


def merged_rules(draft: Draft) -> dict[Alternative, list[Definition]]:
    """A removed rule with a comment may have no symbol left. An alternative in its user now starts as it did."""
    found: dict[Alternative, list[Definition]] = {}
    document = draft.snapshot.document
    for name in sorted(draft.removed.intersection(document.rules)):
        home = document.rules[name][0]
        if not comments_after(document, home):
            continue
        first, *others = lifted(draft.snapshot, name)
        users = (user for user in draft.original_users(name) if user not in draft.removed and not others)
        rows = (row for user in users for row in draft.changed.get(user, ()))
        if heir := next((row for row in rows if row.key[:1] == first.key[:1] and not row.source), None):
            found.setdefault(heir, []).append(home)
    return found


def _heir_of(key: tuple[Hashable, ...], rows: Collection[Alternative]) -> Alternative | None:
    """Where a choice follows the shared start, the search goes on inside it."""
    heir = next((row for row in rows if row.key[:1] == key[:1]), None)
    if heir is None:
        return None
    at = next((index for index, (one, two) in enumerate(zip(heir.key, key, strict=False)) if one != two), None)
    choice = None if at is None else heir.items[at]
    if isinstance(choice, Group) and len(choice.alternatives) > 1 and not choice.source:
        return _heir_of(key[at:], choice.alternatives) or heir
    return heir


def _with_comments(rows: Alternatives, heir: Alternative, comments: Comments) -> Alternatives:
    def changed(row: Alternative) -> Alternative:
        if row is heir:
            return replace(row, beside=tuple(sorted(row.beside + comments)))
        return row.holding(
            item.holding(_with_comments(item.alternatives, heir, comments)) if isinstance(item, Group) else item
            for item in row.items
        )

    return tuple(map(changed, rows))
