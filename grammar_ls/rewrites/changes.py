"""Which rules a rewrite adds, renames and removes, in words."""

from dataclasses import dataclass

from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import rules_in
from grammar_ls.text.wording import listed, quoted

_MOST_NAMED = 40


@dataclass
class Change:
    """What one step of a draft did. Which rules it left unused is only known once the draft is finished."""

    added: list[str]
    renamed: dict[str, str]
    #: The rules that it looked into or removed.
    touched: set[str]

    @classmethod
    def of_last_step(cls, draft: Draft, removed_before: set[str]) -> "Change":
        added = [name for name, old in draft.before.items() if old is None]
        return cls(added, draft.renamed, draft.opened | (draft.removed - removed_before))


def described(draft: Draft, changes: list[Change]) -> list[str]:
    """For each step, such as " (adds `list_tail`; removes `item`)". Empty if it only changed the insides of rules."""
    rules = draft.snapshot.document.rules
    gone = draft.removed & rules.keys()
    numbers = {name: rules[name][0].number for name in gone}
    heir_of = {
        old: new for step in changes for old, new in step.renamed.items() if old in gone and new not in draft.removed
    }
    # An earlier rewrite may have split off its rest, for another user.
    earlier = {old: rest for old in gone - heir_of.keys() if (rest := _rest_of(draft, old))}
    gone -= heir_of.keys()
    texts = []
    for change in changes:
        removed = gone & change.touched if change is not changes[-1] else gone
        gone = gone - removed
        renamed = {old: new for old, new in change.renamed.items() if heir_of.get(old) == new}
        renamed |= {old: earlier[old] for old in removed & earlier.keys()}
        removed = removed - earlier.keys()
        heirs = set(renamed.values())
        parts = {
            "adds": [quoted(name) for name in change.added if name not in draft.removed and name not in heirs],
            "renames": [f"{quoted(old)} to {quoted(renamed[old])}" for old in sorted(renamed, key=numbers.__getitem__)],
            "removes": [quoted(name) for name in sorted(removed, key=numbers.__getitem__)],
        }
        text = "; ".join(f"{verb} {listed(names, limit=_MOST_NAMED)}" for verb, names in parts.items() if names)
        texts.append(f" ({text})" if text else "")
    return texts


def _rest_of(draft: Draft, name: str) -> str | None:
    rests = (rule for rule in rules_in(draft.peek(name)) if words_of(rule) == [*words_of(name), "rest"])
    return next((rule for rule in rests if rule not in draft.removed), None)
