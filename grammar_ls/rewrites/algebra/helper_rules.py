"""Groups and loops as rules of their own, for the files that have no such operators."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.algebra.choices import with_operands_once, with_plus
from grammar_ls.rewrites.draft import Draft, obstacle
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    distinct,
    lone_group,
    rest_of,
    rule_of,
    spliced,
)
from grammar_ls.syntax.reading.resolution import EMPTY_WORDS

#: In BNF, more alternatives than this get a rule of their own, so that what follows them is written once.
MOST_TAILED = 5
_KEYWORD = re.compile(r"[A-Za-z]{2,12}")
_FARTHEST_LEAD = 3
_MARKS = {"=": "assign", ":=": "assign", ",": "comma", ".": "dot", "(": "open", ")": "call", "]": "index"}


def _opening_keyword(option: Alternative) -> str:
    word = "" if option.first_rule else word_for(option.items[0])
    return word if _KEYWORD.fullmatch(word) else ""


def word_for(term: Term) -> str:
    """The `int` of `"int"`, `DECL_INT` or `<short int>`."""
    words = words_of(term.rule or term.unquoted) if isinstance(term, Atom) else []
    return words[-1] if words and words[-1].isascii() and words[-1].isalpha() else ""


def _word_or_name_of_mark(term: Term) -> str:
    return word_for(term) or (_MARKS.get(term.unquoted, "") if isinstance(term, Atom) else "")


def _groups_in(option: Alternative) -> Iterator[Group]:
    for item in option.items:
        if isinstance(item, Group):
            yield item
            yield from (group for inner in item.alternatives for group in _groups_in(inner))


def _rule_for_empty(snapshot: Snapshot) -> str:
    references = snapshot.references
    # A rule called `lambda` may only be waiting for its body, and one with an action does more than match.
    named = (name for name in references.numbers if name.lower() in EMPTY_WORDS and name.lower() != "lambda")
    used = (name for name in named if references.users[references.numbers[name]])
    return next((name for name in used if not obstacle(snapshot, name)), "")


class HelperRules:
    """Makes a rule for each new group that the file has no brackets for, or for every group. Equal groups share one."""

    def __init__(self, draft: Draft, every_group: bool = False) -> None:
        self.draft = draft
        self.every_group = every_group
        self.made: dict[Hashable, Atom] = {}
        self.keywords: dict[Hashable, str] = {}
        #: For each group, the words for what stands before it, nearest first.
        self.leads: dict[Hashable, list[str]] = {}

    def put(self, name: str, alternatives: Alternatives) -> None:
        """Set a rule. A group that is its whole body needs no other rule."""
        only = lone_group(alternatives)
        if only and self.applies_to(only) and (only.most == 1 or (only.least, only.most) == (0, None)):
            self.made.setdefault(only.key, self.draft.reference(name))
            if only.most is None and len(only.alternatives) > MOST_TAILED and not self.every_group:
                only = only.holding((Alternative((Group(only.alternatives, role="item"),)),))
            alternatives = self.body(only, self.draft.reference(name))
        self.keywords = {} if self.every_group else self.keywords_before(alternatives)
        self.draft.put(name, self.alternatives(alternatives, name))

    def keywords_before(self, alternatives: Alternatives) -> dict[Hashable, str]:
        """Where several alternatives get a rest, the keyword that each starts with tells them apart."""
        leads: dict[Hashable, set[str]] = {}
        for option in alternatives:
            for group in filter(self.applies_to, _groups_in(option)):
                if group.most == 1 and not group.role:
                    leads.setdefault(group.key, set()).add(_opening_keyword(option))
        are_several = len(set().union(*leads.values())) > 1
        return {key: next(iter(words)) for key, words in leads.items() if are_several and len(words) == 1}

    def applies_to(self, group: Group) -> bool:
        return self.every_group or (group.brackets is None and (group.is_plain or not self.draft.is_extended))

    def alternatives(self, alternatives: Alternatives, owner: str) -> Alternatives:
        self.leads |= {
            item.key: list(map(_word_or_name_of_mark, option.items[max(index - _FARTHEST_LEAD, 0) : index][::-1]))
            for option in alternatives
            for index, item in enumerate(option.items)
            if index and isinstance(item, Group)
        }
        # Without its source, an alternative also loses the brackets that group nothing.
        options = [replace(old, source=None) for old in spliced(alternatives)] if self.every_group else alternatives
        return tuple(old.holding(new for item in old.items for new in self.items(item, owner)) for old in options)

    def items(self, term: Term, owner: str) -> Items:
        if isinstance(term, Atom):
            return (term,)
        if not self.applies_to(term):
            return (term.holding(self.alternatives(term.alternatives, owner)),)
        if term.most == 0:
            return ()
        if term.most == 1 or (term.least, term.most) == (0, None):
            return (self.rule_for(term, owner),)
        first = term.alternatives[0].items if len(term.alternatives) == 1 else (Group(term.alternatives),)
        counted = Alternative(first + rest_of(term, body_is_nullable=False).items)
        written = counted.items if term.least else (Group((counted,), 0, 1),)
        return self.alternatives((Alternative(written),), owner)[0].items

    def rule_for(self, group: Group, owner: str) -> Atom:
        if group.key not in self.made:
            owner = group.owner or owner
            items = group.alternatives[0].items
            stem = rule_of(items[0]) if len(group.alternatives) == len(items) == 1 and self.every_group else None
            if self.every_group:
                pattern = "* list" if group.most is None else "* opt" if group.least == 0 else "* choice"
            else:
                pattern = f"* {group.role or ('tail' if group.most is None else 'rest')}"
                pattern = pattern.replace("*", f"* {self.keywords.get(group.key, '')}")
                leads = (lead for lead in self.leads.get(group.key, ()) if lead not in f"{owner} {pattern}".lower())
                patterns = [pattern, *(f" {lead} ".join(pattern.rsplit(maxsplit=1)) for lead in leads)]
                patterns += ["* suffix"] * (group.most == 1 and not group.role)
                pattern = next(filter(partial(self.draft.has_free_name, owner), patterns), pattern)
            atom = self.made[group.key] = self.draft.create(owner, pattern, self.draft.is_nullable(group), stem or "")
            body = tuple(one if one.items else self.in_place_of_empty(one) for one in self.body(group, atom))
            self.draft.put(atom.rule or "", self.alternatives(body, owner))
        return self.made[group.key]

    def in_place_of_empty(self, option: Alternative) -> Alternative:
        """Who has a rule for the empty string, such as `<empty> ::=`, writes no other."""
        name = self.draft.snapshot.derived(_rule_for_empty)
        is_usable = name and name not in self.draft.removed and self.draft.is_only_empty(self.draft.reference(name))
        return option.holding((self.draft.reference(name),)) if is_usable else option

    def body(self, group: Group, itself: Atom) -> Alternatives:
        options = group.alternatives
        if group.most is None:
            options = tuple(option.holding((*option.items, itself)) for option in options if option.items)
        return distinct((*options, *[EMPTY] * (group.least == 0)))


def put_in_own_notation(draft: Draft, rules: dict[str, Alternatives]) -> None:
    helpers = HelperRules(draft)
    for name, alternatives in rules.items():
        if draft.is_extended and not draft.habits.has_only_literal_parentheses:
            shorter = with_operands_once(alternatives)
            draft.put(name, map(with_plus, shorter) if draft.habits.has_plus else shorter)
        else:
            helpers.put(name, alternatives)
