"""Left factoring: of a written prefix, and of one that a little inlining brings to light."""

from collections.abc import Hashable
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.first_tokens import first_tokens
from grammar_ls.rewrites.algebra.helper_rules import put_in_own_notation
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    distinct,
    either,
    replaced,
    same,
    size,
    spliced,
    unfolded,
)
from grammar_ls.syntax.tree import Choice, walk
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_property import lazy_property

#: Beyond these, the result would no longer look like the author's rule.
_MOST_INLININGS = 5
_MOST_NEW_ALTERNATIVES = 4
_LARGEST_CLUSTER = 40


def offer(snapshot: Snapshot, target: Target, spares_dangling_else: bool = False) -> Action | None:
    definitions = snapshot.document.rules[target.rule]
    nodes = (node for definition in definitions for node in walk(definition.rule.body))
    if len(definitions) == 1 and not any(isinstance(node, Choice) and len(node.alternatives) > 1 for node in nodes):
        return None
    run = partial(_factor_rule, name=target.rule, spares_dangling_else=spares_dangling_else)
    trial = Draft(snapshot)
    alternatives = trial.peek(target.rule)
    try:
        if same(_Factoring(trial, target.rule, spares_dangling_else).rule(alternatives), alternatives):
            return None
    except (Refused, RecursionError):
        return None
    return Action(f"Left-factor {quoted(target.rule)}", run, (target.rule,))


def _factor_rule(draft: Draft, name: str, spares_dangling_else: bool) -> None:
    put_in_own_notation(draft, {name: _Factoring(draft, name, spares_dangling_else).rule(draft.get(name))})


class _GiveUp(Exception):
    pass


class _Factoring:
    def __init__(self, draft: Draft, name: str, spares_dangling_else: bool) -> None:
        self.draft = draft
        self.snapshot = draft.snapshot
        self.name = name
        self.number = self.snapshot.references.numbers[name]
        self.spared = self.dangling_spans() if spares_dangling_else else set()
        #: For the cluster at hand, each item that was opened and how much that brought in.
        self.inlined: list[tuple[Hashable, int]] = []
        self.heights: dict[tuple[Hashable, int], int] = {}

    @lazy_property
    def inlines(self) -> bool:
        return self.number in self.snapshot.conflicts_by_rule and self.can_inline_around(self.number)

    def can_inline_around(self, number: int) -> bool:
        return number not in self.snapshot.left_recursion.component_of and self.snapshot.terminating[number]

    def dangling_spans(self) -> set[object]:
        """Factoring would only move a dangling else, so its alternatives stay as the author wrote them."""
        grammar = self.snapshot.grammar
        return {
            grammar.origins[found.choice][rival].span
            for found in self.snapshot.dangling_elses
            if grammar.owners[found.choice] == self.number
            for rival in found.rivals
        }

    def rule(self, alternatives: Alternatives) -> Alternatives:
        factored = self.choice(alternatives, self.snapshot.follow(self.number))
        return alternatives if same(factored, alternatives) else replaced(factored, self.with_suffix_outside)

    def with_suffix_outside(self, term: Term) -> Items:
        """`(x ";" | y ";")` as `(x | y) ";"`. In BNF, where textbooks do not, only a tail rule is moved."""
        if not isinstance(term, Group) or term.brackets or not term.is_plain:
            return (term,)
        options = term.alternatives
        length = _prefix_length(tuple(Alternative(option.items[::-1]) for option in options))
        if length and not self.draft.is_extended:
            length = int(self.draft.is_nullable(options[0].items[-1]))
        # Until the first tokens differ, more may be factored from the left.
        if not length or len(self.clusters(options)) < len(options):
            return (term,)
        fronts = either((option.holding(option.items[:-length]) for option in options), term.owner)
        return fronts.items + options[0].items[-length:]

    def choice(self, alternatives: Alternatives, follow: int) -> Alternatives:
        result = self.common_prefixes(alternatives)
        result = tuple(self.inside(alternative, follow) for alternative in result)
        return self.hidden_prefixes(result, follow) if self.inlines else result

    def inside(self, alternative: Alternative, follow: int) -> Alternative:
        items: list[Term] = []
        for item in reversed(alternative.items if any(isinstance(i, Group) for i in alternative.items) else ()):
            first = first_tokens(self.draft, (item,)) if self.inlines else 0
            if isinstance(item, Group):
                inner = self.choice(item.alternatives, follow | (first if item.most != 1 else 0))
                is_changed = not same(inner, item.alternatives)
                is_no_choice = len(inner) == 1 or not all(option.items for option in inner)
                regrouped = is_changed and item.is_plain and is_no_choice
                items += reversed(either(inner, self.name).items if regrouped else (item.holding(inner),))
            else:
                items.append(item)
            follow = first | (follow if self.draft.is_nullable(item) else 0)
        return alternative.holding(reversed(items)) if items else alternative

    def common_prefixes(self, alternatives: Alternatives) -> Alternatives:
        """Each set of alternatives with the same first item becomes one, where the first of them stood."""
        sets: dict[Hashable, list[Alternative]] = {}
        for alternative in alternatives:
            sets.setdefault(alternative.key[:1], []).append(alternative)
        if len(sets) == len(alternatives):
            return alternatives
        kept = {key for key, members in sets.items() if all(member.source in self.spared for member in members)}
        return tuple(
            alternative if alternative.key[:1] in kept else self.joined(distinct(sets[alternative.key[:1]]))
            for alternative in alternatives
            if alternative.key[:1] in kept or alternative is sets[alternative.key[:1]][0]
        )

    def joined(self, members: Alternatives) -> Alternative:
        if len(members) == 1:
            return members[0]
        length = _prefix_length(members)
        rests = self.common_prefixes(spliced(member.without_first(length) for member in members))
        return Alternative(members[0].items[:length]).then(either(rests, self.name))

    def hidden_prefixes(self, alternatives: Alternatives, follow: int) -> Alternatives:
        replacements: dict[Alternative, Alternatives] = {}
        for cluster in self.clusters(alternatives):
            if 1 < len(cluster) <= _LARGEST_CLUSTER and not any(member.source in self.spared for member in cluster):
                self.inlined = []
                try:
                    result = self.resolved(cluster, follow)
                except _GiveUp:
                    continue
                copies_little = size(result) <= size(cluster) + sum(dict(self.inlined).values())
                # Where rules are only other names for one thing, merging them would erase what the names say.
                erases_names = len(result) == 1 and size(result) == 1
                if copies_little and not erases_names and len(result) <= len(cluster) + _MOST_NEW_ALTERNATIVES:
                    replacements |= dict.fromkeys(cluster, ()) | {cluster[0]: result}
        return tuple(new for old in alternatives for new in replacements.get(old, (old,)))

    def clusters(self, alternatives: Alternatives) -> list[Alternatives]:
        """The alternatives in sets that share no first token."""
        common = self.snapshot.prediction.overlaps.common
        clusters: list[tuple[int, Alternatives]] = []
        seen = 0
        for alternative in alternatives:
            mask = first_tokens(self.draft, alternative.items)
            members: Alternatives = (alternative,)
            met = (
                [index for index, (other, _) in enumerate(clusters) if common(mask, other)]
                if common(mask, seen)
                else []
            )
            seen |= mask
            for index in reversed(met):
                other, others = clusters.pop(index)
                mask, members = mask | other, others + members
            clusters.insert(met[0] if met else len(clusters), (mask, members))
        return [members for _, members in clusters]

    def resolved(self, alternatives: Alternatives, follow: int) -> Alternatives:
        """The same choice with no conflict left in it."""
        result: list[Alternative] = []
        for cluster in self.clusters(distinct(spliced(alternatives))):
            length = _prefix_length(cluster)
            if len(cluster) == 1:
                result += cluster
            elif length:
                rests = self.resolved(tuple(member.without_first(length) for member in cluster), follow)
                result.append(Alternative(cluster[0].items[:length]).then(either(rests, self.name)))
            else:
                result += self.resolved(self.with_one_inlined(cluster), follow)
        nullable = [option for option in result if self.draft.is_nullable(*option.items)]
        others = first_tokens(self.draft, (Group(tuple(option for option in result if option not in nullable)),))
        if len(nullable) > 1 or (nullable and self.snapshot.prediction.overlaps.common(others, follow)):
            raise _GiveUp
        return tuple(result)

    def with_one_inlined(self, cluster: Alternatives) -> Alternatives:
        """Open the first item that is furthest from a terminal, since another may be what it starts with."""
        height, first = max(
            ((self.height(option.items[0]), option.items[0]) for option in cluster), key=lambda pair: pair[0]
        )
        if not height or len(self.inlined) == _MOST_INLININGS or len(cluster) > _LARGEST_CLUSTER:
            raise _GiveUp
        starts = unfolded(first) if isinstance(first, Group) else self.draft.get(first.rule or "")
        self.inlined.append((first.key, size(starts) if isinstance(first, Atom) else 0))
        return tuple(
            new
            for old in cluster
            for new in ([start.then(old.without_first()) for start in starts] if old.key[0] == first.key else [old])
        )

    def height(self, term: Term, depth: int = 0) -> int:
        """How many inlinings lie below an item. Zero if it must stay."""
        if depth > _MOST_INLININGS or (isinstance(term, Atom) and not self.can_inline(term.rule)):
            return 0
        options = term.alternatives if isinstance(term, Group) else self.draft.peek(term.rule or "")
        firsts = {option.key[0]: option.items[0] for option in options[:_LARGEST_CLUSTER] if option.items}
        return 1 + max((self.cached_height(first, depth + 1) for first in firsts.values()), default=0)

    def cached_height(self, term: Term, depth: int) -> int:
        if (term.key, depth) not in self.heights:
            self.heights[term.key, depth] = self.height(term, depth)
        return self.heights[term.key, depth]

    def can_inline(self, name: str | None) -> bool:
        """A rule with a conflict of its own is not copied, so every inlining leaves fewer conflicts."""
        number = self.snapshot.references.numbers.get(name or "")
        if name is None or number is None or number in self.snapshot.tokens.rules:
            return False
        if name in self.snapshot.document.doubts:
            return False
        # One that this draft has factored into plain alternatives brings no choice but its own, which is resolved.
        was_factored = name in self.draft.changed and all(
            isinstance(item, Atom) for option in self.draft.peek(name) for item in option.items
        )
        is_clean = was_factored or number not in self.snapshot.conflicts_by_rule
        return is_clean and self.can_inline_around(number) and self.draft.can_open(name)


def _prefix_length(alternatives: Alternatives) -> int:
    columns = zip(*(alternative.key for alternative in alternatives), strict=False)
    shortest = min(len(alternative.key) for alternative in alternatives)
    return next((index for index, column in enumerate(columns) if len(set(column)) > 1), shortest)


LEFT_FACTOR = Rewrite("left-factor", "Write a prefix that alternatives share only once", offer)
