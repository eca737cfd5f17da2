"""Rules that are lists of themselves, as `block: statement*` is with `statement: block | ...`."""

from collections.abc import Collection, Iterator

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Group, atoms, loop


def closure_of(draft: Draft, members: Collection[str]) -> Alternatives:
    """One loop for the language that the members of a cycle share. Nothing unless any two sentences make a third."""
    is_nullable = draft.is_nullable(draft.reference(next(iter(members))))
    options = [found for name in members for found in _opened(draft.peek(name), is_repeated=False)]
    items, is_closed = [], False
    for option, is_repeated in options:
        if not all(atom.rule in members for atom in atoms([option])):
            items.append(option)
        elif option.only_rule:
            is_closed |= is_repeated
        else:
            is_closed |= is_nullable and sum(isinstance(item, Atom) for item in option.items) > 1
    corners = draft.left_corners(Group(tuple(items)))
    # In BNF, a loop round something empty would be left recursion again.
    is_hollow = not draft.is_extended and draft.is_nullable(Group(tuple(items)))
    if not is_closed or not items or is_hollow or any(corner in members for corner in corners):
        return ()
    return (Alternative((loop(items, least=0 if is_nullable else 1),)),)


def _opened(alternatives: Alternatives, is_repeated: bool) -> Iterator[tuple[Alternative, bool]]:
    """Without the groups that can be a whole alternative, and with whether one of those was a loop."""
    for option in alternatives:
        only = option.only_group
        if only and only.least <= 1 and only.most in (1, None):
            yield from _opened(only.alternatives, is_repeated or only.most is None)
        elif len(option.items) > 1 and all(isinstance(item, Group) and item.least == 0 for item in option.items):
            yield from _opened(tuple(Alternative((item,)) for item in option.items), is_repeated)
        else:
            yield option, is_repeated
