"""Parses as a PEG does: the first alternative that matches counts, and lookaheads apply."""

import re
from functools import cache

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parse_trees import Branch
from grammar_ls.explore.lexicon import END_NAMES
from grammar_ls.explore.patterns import Unsupported
from grammar_ls.explore.scanner import Matcher
from grammar_ls.syntax import tree

#: What has matched so far, last first: a branch or an alternative that was taken, and what came before it.
Trail = tuple["Branch | tree.Sequence | Trail", "Trail"] | None
_Match = tuple[int, Trail] | None
_SPACE = re.compile(r"\s*")
#: pest marks a rule inside which nothing is skipped with `@` or `$`, and one where it is again with `!`.
_ATOMIC_MARKS = {"@": False, "$": False, "!": True}


class OrderedParser:
    def __init__(self, snapshot: Snapshot, text: str, skips_spaces: bool) -> None:
        self.snapshot = snapshot
        self.document = document = snapshot.document
        self.text = text
        self.skips_spaces = skips_spaces
        self.matcher = Matcher(snapshot, text)
        has_implicit_rules = document.notation.strings_match == "text between spaces"
        self.gaps = [name for name in ("WHITESPACE", "COMMENT") if has_implicit_rules and name in document.rules]
        self.known: dict[tuple[str, int, bool], tuple[int, Branch, Trail] | None] = {}
        #: The furthest place where a terminal failed, and what was wanted there.
        self.furthest = 0
        self.expected: set[str] = set()
        self._in_lookahead = 0
        self._keywords = {
            node.text for one in document.trees for node in tree.walk(one.body) if isinstance(node, tree.Literal)
        }
        self._mark_of = cache(self._atomic_mark)

    def run(self, name: str) -> tuple[Branch, Trail] | None:
        found = self.rule(name, 0, is_loose=True)
        if found and (end := self._after_spaces(found[0])) < len(self.text):
            self._fail(end, "$end")
            return None
        return found and found[1:]

    def _atomic_mark(self, name: str) -> bool | None:
        definition = self.document.rules[name][0]
        operator = self.document.source(definition.span(definition.rule.operator)) if self.gaps else ""
        return False if name in self.gaps else next((v for mark, v in _ATOMIC_MARKS.items() if mark in operator), None)

    def rule(self, name: str, at: int, is_loose: bool) -> tuple[int, Branch, Trail] | None:
        """A left-recursive rule grows from its base case until it stops."""
        is_loose = is_loose if (mark := self._mark_of(name)) is None else mark
        key = (name, at, is_loose)
        if key in self.known:
            return self.known[key]
        group = self.snapshot.left_recursion.component_of.get(self.snapshot.references.numbers[name], ())
        others = [
            (self.snapshot.grammar.names[one], at, is_loose) for one in group if self.snapshot.grammar.is_rule(one)
        ]
        fresh = [other for other in others if other not in self.known and other != key]
        best = self.known[key] = None
        while True:
            found = None
            for definition in self.document.rules[name]:
                found = found or self.match(definition.rule.body, at, None, is_loose)
            if found is None or (best and found[0] <= best[0]):
                return best
            best = self.known[key] = (found[0], Branch(name, branches(found[1])), found[1])
            if not group:
                return best
            for other in fresh:
                self.known.pop(other, None)

    def match(self, node: tree.Node, at: int, trail: Trail, is_loose: bool) -> _Match:
        self.matcher.budget.spend()
        match node:
            case tree.Choice():
                for option in node.alternatives:
                    if found := self.match(option, at, (option, trail), is_loose):
                        return found
                return None
            case tree.Sequence():
                for index, item in enumerate(node.items):
                    if not (found := self.match(item, self._after_gap(at, is_loose and index > 0), trail, is_loose)):
                        return None
                    at, trail = found
                return at, trail
            case tree.Repeat():
                return self._repeated(node, at, trail, is_loose)
            case tree.Lookahead():
                self._in_lookahead += 1
                is_there = self.match(node.body, at, None, is_loose) is not None
                self._in_lookahead -= 1
                return (at, trail) if is_there == node.positive else self._fail(at, "")
            case tree.Empty():
                return at, trail
            case tree.Name() if (name := self.document.resolve(node)) is not None:
                whole = self.rule(name, at, is_loose)
                return whole and (whole[0], (whole[1], (whole[2], trail)))
        return self._terminal(node, self._after_spaces(at), trail)

    def _repeated(self, node: tree.Repeat, at: int, trail: Trail, is_loose: bool) -> _Match:
        rounds = 0
        while rounds != node.most:
            start: _Match = (self._after_gap(at, is_loose and rounds > 0), trail)
            if start and node.separator and rounds:
                start = self.match(node.separator, *start, is_loose)
            found = start and self.match(node.body, *start, is_loose)
            if not found:
                break
            if found[0] == at:
                return found
            (at, trail), rounds = found, rounds + 1
        return (at, trail) if rounds >= node.least else None

    def _after_spaces(self, at: int) -> int:
        spaces = _SPACE.match(self.text, at) if self.skips_spaces else None
        return spaces.end() if spaces else at

    def _after_gap(self, at: int, applies: bool) -> int:
        self._in_lookahead += 1
        while applies:
            ends = [found[0] for name in self.gaps if (found := self.rule(name, at, is_loose=False))]
            at, applies = max([at, *ends]), max([at, *ends]) > at
        self._in_lookahead -= 1
        return at

    def _terminal(self, node: tree.Node, at: int, trail: Trail) -> _Match:
        label = node.name if isinstance(node, tree.Name) else getattr(node, "text", "")
        if isinstance(node, tree.Name | tree.Opaque) and label in END_NAMES:
            return (at, trail) if at == len(self.text) else self._fail(at, "$end")
        if isinstance(node, tree.Opaque) and label.startswith(("&", "!")):
            # A predicate is code, and is taken to hold.
            return at, trail
        if isinstance(node, tree.Opaque) and label.endswith("|"):
            raise Unsupported("it is a count with a separator or a variable")
        ends = self.matcher.ends(node, at)
        if not ends and self.skips_spaces:
            ends = {end for end in self.matcher.guessed(node, at) if self.text[at:end] not in self._keywords}
        end = max(ends, default=None)
        is_word = self.document.notation.strings_match in ("words", "tokens") and isinstance(node, tree.Literal)
        if end is None or (is_word and len(label) > 1 and re.fullmatch(r"\w\w", self.text[end - 1 : end + 1])):
            return self._fail(at, label)
        return end, (Branch(self.text[at:end]), trail) if end > at else trail

    def _fail(self, at: int, label: str) -> _Match:
        if at > self.furthest and not self._in_lookahead:
            self.furthest, self.expected = at, set()
        if at == self.furthest and label and not self._in_lookahead:
            self.expected.add(label)
        return None


def branches(trail: Trail) -> tuple[Branch, ...]:
    found = []
    while trail:
        part, trail = trail
        found += [part] if isinstance(part, Branch) else []
    return tuple(found[::-1])


def alternatives_taken(trail: Trail) -> set[tree.Node]:
    found: set[tree.Node] = set()
    pending = [trail]
    while pending:
        if link := pending.pop():
            part, before = link
            pending.append(before)
            if isinstance(part, tree.Sequence):
                found.add(part)
            elif not isinstance(part, Branch):
                pending.append(part)
    return found
