"""The tokens that terms can start with."""

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Group, Items


def first_tokens(draft: Draft, items: Items) -> int:
    snapshot = draft.snapshot
    mask = 0
    for item in items:
        if isinstance(item, Group):
            for option in item.alternatives:
                mask |= first_tokens(draft, option.items)
        elif item.rule is None:
            mask |= 1 << ~snapshot.grammar.terminal_symbols.get(item.key, -1)
        elif (number := snapshot.references.numbers.get(item.rule)) is not None:
            mask |= snapshot.prediction.first[snapshot.view.stand_ins.get(number, number)]
        else:
            # A rule made by an earlier rewrite of the same draft.
            mask |= first_tokens(draft, (Group(draft.peek(item.rule)),))
        if not draft.is_nullable(item):
            break
    return mask
