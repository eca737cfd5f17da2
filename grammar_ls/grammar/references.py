"""Which rule refers to which, and what the names that are no rule stand for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import translate
from itertools import compress, count, starmap, zip_longest
from operator import ne, not_

from grammar_ls.grammar.numbering import Numbering, numbered
from grammar_ls.grammar.outside import Outside
from grammar_ls.grammar.reuse import differing, put_if_new, resized
from grammar_ls.grammar.spelling import NameIndex
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.mentions import DECLARING, KEEPING
from grammar_ls.syntax.tree import Name, Rule
from grammar_ls.work.lazy_property import lazy_property

#: Words that an author who leaves them undefined means as terminals.
KEYWORDS = frozenset(
    [
        "if",
        "then",
        "else",
        "elif",
        "while",
        "do",
        "for",
        "return",
        "break",
        "continue",
        "begin",
        "end",
        "var",
        "let",
        "const",
        "true",
        "false",
        "nil",
        "null",
    ]
)


@dataclass
class Undefined:
    """A name that should be a rule and is not."""

    name: str
    uses: list[tuple[Definition, Name]]
    #: The rule that it is a near miss of.
    meant: str | None


def _stands_for_its_own_rule(definition: Definition, use: Name) -> bool:
    """`<NUMBER> ::= number` leaves the matter to the lexer."""
    body = definition.rule.body
    return (
        not use.angled
        and (body.start, body.end) == (use.start, use.end)
        and use.name.lower() == definition.name.lower()
    )


def _trees(document: Document, name: str) -> list[Rule]:
    return [definition.rule for definition in document.rules.get(name, ())]


def _is_angled(document: Document, name: str) -> bool:
    return name in document.rules and document.rules[name][0].rule.head.angled


class References:
    """`spare` is as `numbering` has it."""

    def __init__(
        self,
        document: Document,
        token_patterns: tuple[str, ...],
        outside: Outside,
        spare: int,
        earlier: "References | None",
    ) -> None:
        self.document = document
        self.outside = outside
        self.token_patterns = token_patterns
        # The last entry that fits a name decides.
        entries = (
            f"{translate(entry.removeprefix('!'))}(?P<{'no' if entry[:1] == '!' else 'yes'}{n}>)"
            for n, entry in enumerate(token_patterns[::-1])
        )
        self._token_pattern = re.compile("|".join(entries) or "(?!)")
        old = earlier.document if earlier else document
        # The names in a template are in no rule's tree.
        is_alike = old.notation == document.notation and not document.notation.template_rules
        is_named_alike = old.vocabulary == document.vocabulary
        known = earlier.numbering if earlier and (is_alike or is_named_alike) else None
        self.numbering: Numbering = (
            known if known and is_named_alike and known.suits(spare) else numbered(list(document.rules), spare, known)
        )
        self.names, self.numbers = self.numbering.names, self.numbering.numbers
        speller = earlier.speller if earlier else None
        self.speller: NameIndex = speller if speller and self.numbering is known else NameIndex(self.names, speller)
        if earlier and earlier.numbering.lineage is not self.numbering.lineage:
            earlier = None
        self.graph: list[set[int]] = resized(earlier.graph if earlier else (), len(self.names), set())
        #: For each rule, an object that is new whenever its text or the meaning of a name in it is.
        self.readings: list[object] = resized(earlier.readings if earlier else (), len(self.names), None)
        #: For each rule that has any, the names in each of its definitions that are no rule.
        self._strangers: dict[int, list[list[Name]]] = dict(earlier._strangers) if earlier else {}
        for gone in range(len(self.names), len(earlier.names) if earlier else 0):
            self._strangers.pop(gone, None)
        if earlier and is_named_alike:
            stale = {document.definitions[number].name for number in differing(old.trees, document.trees)}
        else:
            stale = self._touched_by_new_heads(earlier) if earlier else set(self.names)
        for name in stale:
            self._read_rule(name)
        self._latest_users: tuple[object, list[list[int]]] = earlier._latest_users if earlier else (None, [])
        #: Rules that another rule refers to.
        self.used: set[int] = (
            earlier.used
            if earlier and earlier.graph == self.graph
            else set().union(*(row - {number} if number in row else row for number, row in enumerate(self.graph)))
        )

    def _touched_by_new_heads(self, earlier: "References") -> set[str]:
        """The rules with a new text or number, and those in which a name has a new meaning."""
        old, new = earlier.document, self.document
        rewritten = set(compress(new.definitions, map(not_, map(set(old.trees).__contains__, new.trees))))
        names = {definition.name for definition in rewritten}.union(old.repeated.keys() & new.rules.keys())
        names = {name for name in names.union(new.repeated) if _trees(old, name) != _trees(new, name)}
        pairs = zip_longest(earlier.names, self.names)
        moved = set(compress(count(), starmap(ne, pairs)))
        moved.update(self.numbers[name] for name in names if _is_angled(old, name) != _is_angled(new, name))
        spellings = {self.names[rule].lower() for rule in moved if rule < len(self.names)}
        rules = moved.union(compress(count(), map(not_, map(moved.isdisjoint, self.graph))))
        rules.update(
            rule
            for rule, rows in self._strangers.items()
            if any(use.name.lower() in spellings for uses in rows for use in uses)
        )
        return names.union(self.names[rule] for rule in rules if rule < len(self.names))

    def _read_rule(self, name: str) -> None:
        number, successors = self.numbers[name], set()
        strangers: list[list[Name]] = []
        for definition in self.document.rules[name]:
            strangers.append([])
            for use in definition.rule.references:
                if (rule := self.document.resolve(use)) is not None:
                    successors.add(self.numbers[rule])
                else:
                    strangers[-1].append(use)
        self._strangers.pop(number, None)
        if any(strangers):
            self._strangers[number] = strangers
        put_if_new(self.graph, number, successors)
        self.readings[number] = object()

    def in_order(self, rules: Iterable[int]) -> list[int]:
        return sorted(rules, key=self.numbering.places.__getitem__)

    @lazy_property
    def strangers(self) -> list[tuple[Definition, Name]]:
        """The uses of names that are no rule, in the order of the file. Not those in rules that could not be read."""
        found = (
            (definition, use)
            for rule, rows in self._strangers.items()
            for definition, uses in zip(self.document.rules[self.names[rule]], rows, strict=True)
            if not definition.rule.damaged
            for use in uses
        )
        return sorted(found, key=lambda pair: pair[0].number)

    @lazy_property
    def _unresolved(self) -> dict[tuple[str, bool], list[tuple[Definition, Name]]]:
        found: dict[tuple[str, bool], list[tuple[Definition, Name]]] = {}
        for definition, use in self.strangers:
            found.setdefault((use.name, use.angled), []).append((definition, use))
        return found

    def is_used(self, name: str) -> bool:
        """For a name that is no rule."""
        return (name, False) in self._unresolved or (name, True) in self._unresolved

    def is_set_as_token(self, name: str) -> bool:
        return self.token_setting(name) is True

    def token_setting(self, name: str) -> bool | None:
        """Whether the setting `tokens` says that it is one, or that it is none."""
        entry = self._token_pattern.match(name)
        return entry and (entry.lastgroup or "").startswith("yes")

    @lazy_property
    def users(self) -> list[list[int]]:
        """For each rule, those that refer to it, or mean to, in the order of the file."""
        basis, found = self._latest_users
        graph, order = self.intended_graph, self.numbering.order
        if basis != (graph, order):
            found = [[] for _ in self.names]
            for user in order:
                for successor in graph[user]:
                    found[successor].append(user)
        self._latest_users = ((graph, order), found)
        return found

    @lazy_property
    def externally_used(self) -> set[int]:
        """Rules that a directive or attribute names, or whose head marks them as used by the tool itself."""
        document = self.document
        names = [document.resolve(Name(0, 0, name, angled=True)) for name in document.mentioned(*KEEPING)]
        names += document.marked_rules(document.notation.dialect.declarations.entry_marks)
        names += (self.outside.uses | self.outside.wanted) & self.numbers.keys()
        if (pattern := document.notation.dialect.declarations.entry_rule) != "(?!)":
            is_entry = re.compile(pattern).match
            names += [one.name for one in document.definitions if is_entry(document.text, *one.extent)]
        return {self.numbers[name] for name in names if name is not None}

    @lazy_property
    def intended_graph(self) -> list[set[int]]:
        """The graph as it would be with every misspelling mended."""
        graph = list(self.graph)
        for undefined in self.undefined:
            for definition, _ in undefined.uses if undefined.meant else ():
                user = self.numbers[definition.name]
                graph[user] = graph[user] | {self.numbers[undefined.meant or ""]}
        return graph

    @lazy_property
    def undefined(self) -> list[Undefined]:
        found = []
        for (name, angled), uses in self._unresolved.items():
            if self._is_declared(name) or all(_stands_for_its_own_rule(*use) for use in uses):
                continue
            is_terminal = self._is_terminal(name, angled)
            meant = self._near_miss(name, angled, is_terminal, {definition.name for definition, _ in uses})
            if meant or not is_terminal:
                found.append(Undefined(name, uses, meant))
        return found

    @lazy_property
    def misspellings(self) -> dict[str, list[Undefined]]:
        found: dict[str, list[Undefined]] = {}
        for undefined in self.undefined:
            if undefined.meant:
                found.setdefault(undefined.meant, []).append(undefined)
        return found

    @lazy_property
    def rules_with_misspellings(self) -> set[str]:
        return {definition.name for undefined in self.undefined if undefined.meant for definition, _ in undefined.uses}

    def suggestion(self, name: str) -> str | None:
        """An unused rule whose name holds all the words of this one: `block_stmt` for `block`. A guess."""
        close = self.speller.extensions(name)
        users = {
            definition.name for angled in (False, True) for definition, _ in self._unresolved.get((name, angled), ())
        }
        unused = [
            other
            for other in close
            if self.numbers[other] and self.numbers[other] not in self.used and other not in users
        ]
        return unused[0] if len(unused) == 1 else None

    @lazy_property
    def _declared(self) -> set[str]:
        names = self.document.mentioned(*DECLARING)
        for _, piece in self.document.unusual_pieces:
            names.update(piece.half_defined)
            if self.document.notation.attributes and not piece.rule:
                names.update(re.findall(r"(\w+)\s*=", " ".join(token.text for token in piece.tokens)))
        return names | ({"error"} if self.document.notation.target == "lr" else set())

    def _is_declared(self, name: str) -> bool:
        declarations = self.document.notation.dialect.declarations
        is_builtin = name.upper() in declarations.builtins or re.fullmatch(declarations.builtin_name, name) is not None
        is_builtin |= name in declarations.special_names
        return is_builtin or self.outside.defines(name) or name in self._declared or self.is_set_as_token(name)

    def _is_terminal(self, name: str, angled: bool) -> bool:
        notation = self.document.notation
        rules_are_upper_case, rules_are_capitalised, names_hold_spaces = self.speller.habits
        if notation.dialect.declarations.takes_unknown_tokens:
            # A parser with no lexer in sight gets its tokens from the grammar that imports it.
            return name[0].isupper() and not self.outside.homes and not any(rule[0].isupper() for rule in self.names)
        if not notation.has_lexer or (notation.exact and (not name.isupper() or self.document.is_for_its_tool)):
            return False
        if name == "$end" or (name == "error" and not angled and self._has_upper_case_tokens):
            # The file was copied out of one for yacc or CUP.
            return True
        if name[0].isdigit() or (notation.angle_names and not angled and (notation.bare_words or name.isupper())):
            return True
        if name.isupper() and len(name.rstrip("'0123456789")) > 1:
            has_such_rules = rules_are_upper_case or (angled and self.speller.has_upper_case_names)
            return not has_such_rules or name in ("EOF", "EOL") or (not angled and name.lower() in KEYWORDS)
        if angled:
            return name.count(" ") >= (5 if names_hold_spaces else 1)
        if notation.token_case == "lower":
            return not name[0].isupper()
        if notation.bare_words:
            is_capital = name.isupper() if rules_are_upper_case else name[0].isupper()
            is_rule_like = is_capital if rules_are_capitalised else "-" in name and notation.hyphenated_names
            return notation.attributes or not is_rule_like
        if name[0].isupper() and not name.isupper() and not self.speller.has_capitalised_names:
            # As in ANTLR, the case tells tokens from rules.
            return not self.speller.drifts(name) and not self.speller.slips(name)
        return name.isupper() and not rules_are_capitalised and not any(map(str.isupper, self.names[:1]))

    def _near_miss(self, name: str, angled: bool, is_terminal: bool, users: set[str]) -> str | None:
        is_keyword = self.document.notation.angle_names and not angled and is_terminal
        candidates = self.speller.drifts(name) if len(name) > 1 or not is_terminal else []
        if not candidates and not is_keyword:
            # A token is no misspelling of a rule that is written in another case.
            candidates = [
                other for other in self.speller.slips(name) if not is_terminal or other.isupper() == name.isupper()
            ]
        unused = [other for other in candidates if self.numbers[other] not in self.used]
        for other in [*unused, *candidates]:
            number = self.numbers[other]
            if other not in unused and (other == name + "s" or name == other + "s"):
                # A list and its item are two rules, and this one has its own users.
                return None
            if not is_terminal:
                return other
            # `label: LABEL name`, or one rule with both spellings, shows that the author tells them apart.
            is_beside = other in users or any(number in self.graph[self.numbers[user]] for user in users)
            if is_beside and (is_keyword or name.isupper() or len(name) < 5 or self.speller.drifts(name)):
                continue
            if is_keyword and all(len(self.graph[self.numbers[user]]) == 0 for user in users):
                # It stands in a list of keywords.
                continue
            if self._terminal_is_a_slip(name, other, is_keyword, is_unused=other in unused and number > 0):
                return other
        return None

    @lazy_property
    def _has_upper_case_tokens(self) -> bool:
        return sum(name.isupper() for name, _ in self._unresolved) > 1

    def _terminal_is_a_slip(self, name: str, rule: str, is_keyword: bool, is_unused: bool) -> bool:
        """Keywords are often named like rules, so a bare word needs more evidence than a token does."""
        if is_keyword:
            return is_unused and name == rule
        if is_unused or not self.document.notation.bare_words:
            return is_unused or (name.isupper() and (rule.isupper() or not self._has_upper_case_tokens))
        is_plural = rule in (name + "s", name + "es")
        return (
            len(name) >= 4
            and not is_plural
            and not self.speller.drifts(name)
            and len(self._unresolved.get((name, False), ())) == 1
        )
