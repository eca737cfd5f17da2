"""The two checks that every rewrite passes before it is handed out."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress

from grammar_ls.analysis.sentences.enumeration import Sentences
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Productions, Symbols
from grammar_ls.grammar.repetition import as_productions
from grammar_ls.rewrites.draft import Draft, Refused, keeping_mark
from grammar_ls.rewrites.lifting import EMPTY_REMARK, lift
from grammar_ls.rewrites.terms import Alternatives, Atom, Term, keys
from grammar_ls.settings.directives import MARK
from grammar_ls.syntax.document import Document
from grammar_ls.text.wording import quoted
from grammar_ls.work.budget import OutOfBudget

_BUDGET = 20_000
_LONGEST = 12


class Unfaithful(Refused):
    """A check failed. That is a limit of the notation, or a bug in the rewrite."""


def check_language(draft: Draft) -> None:
    """Each rule that the step changed has the same short sentences as before.

    Rules that the step never looked into count as terminals, which makes short sentences say much more.
    """
    names = [name for name, alternatives in draft.before.items() if alternatives is not None]
    if names and draft.keeps_only is not None:
        names = draft.keeps_only
    if not names or draft.changes_the_language:
        return

    def is_open(name: str) -> bool:
        if name in draft.opened or not draft.relies_on_dead_or_empty:
            return name in draft.opened
        number = draft.snapshot.references.numbers.get(name)
        return number is None or draft.snapshot.nullable[number] or not draft.snapshot.terminating[number]

    if name := _changed_rule(draft, names, is_open):
        raise Unfaithful(f"the result would change the language of {quoted(name)}")
    document = draft.snapshot.document
    marks = {keeping_mark(document, document.rules[name][0]): name for name in draft.opened if name in document.rules}
    if len(marks) > 1:
        raise Refused(f"{quoted(marks[max(marks)])} keeps its strings in the tree, and {quoted(marks[''])} does not")
    # Spaces may stand between the items of a syntax rule, and not between those of a token.
    syntax = [name for name in names if not draft.is_token(name)]
    tokens = sorted(name for name in draft.opened if syntax and draft.is_whole_token(name))
    if tokens and _changed_rule(draft, syntax, lambda name: is_open(name) and name not in tokens):
        raise Refused(f"it would take the token {quoted(tokens[0])} apart, which changes the text that is accepted")


def _changed_rule(draft: Draft, names: list[str], is_open: Callable[[str], bool]) -> str | None:
    terminals: dict[Hashable, int] = {}
    spell = _letters if draft.splits_strings else _whole
    old = _Plain(is_open, lambda name: draft.before.get(name) or draft.peek(name), spell, terminals, names)
    new = _Plain(is_open, draft.peek, spell, terminals, names)
    sentences = [Sentences(grammar.productions, _BUDGET) for grammar in (old, new)]
    with suppress(OutOfBudget):
        for length in range(_LONGEST + 1):
            for symbol, name in enumerate(names):
                if sentences[0].of(symbol, length) != sentences[1].of(symbol, length):
                    return name
    return None


def _whole(key: Hashable) -> list[Hashable]:
    return [key]


def _letters(key: Hashable) -> list[Hashable]:
    match key:
        case ("literal" | "any case" as kind, str(text)):
            return [(mark, kind == "any case" and mark.lower() != mark.upper()) for mark in text]
    return [key]


def check_reading(draft: Draft, after: Snapshot) -> None:
    """The new text reads back as the draft, with nothing else changed or lost."""
    old, new = draft.snapshot.document, after.document
    expected = (old.rules.keys() | draft.anchors.keys()) - draft.removed
    if new.rules.keys() != expected or _count_problems(new) > _count_problems(old):
        raise Unfaithful("the result cannot be written in this file's notation")
    if new.prose != old.prose:
        raise Unfaithful("the text outside the fences would change")
    for name in new.rules:
        is_read_anew = name in draft.changed or _pieces(old, name) != _pieces(new, name)
        if is_read_anew and keys(draft.peek(name)) != keys(lift(new, name)):
            raise Unfaithful(f"the new text of {quoted(name)} would be read differently")
    if _comments(old) - _comments(new):
        raise Unfaithful("a comment would be lost")


def _count_problems(document: Document) -> int:
    return sum(len(piece.problems) for piece in document.pieces)


def _pieces(document: Document, name: str) -> list[object]:
    return [definition.piece for definition in document.rules[name]]


def _comments(document: Document) -> Counter[str]:
    """Without the settings, which a rewrite may add to."""
    texts = (" ".join(document.source(comment).split()) for comment in document.comments)
    return Counter(text for text in texts if not EMPTY_REMARK.fullmatch(text) and MARK not in text)


class _Plain:
    """Terms as plain productions. The roots get the first numbers."""

    def __init__(
        self,
        is_open: Callable[[str], bool],
        rule: Callable[[str], Alternatives],
        spell: Callable[[Hashable], list[Hashable]],
        terminals: dict[Hashable, int],
        roots: Iterable[str],
    ) -> None:
        self.is_open, self.spell = is_open, spell
        self.terminals = terminals
        self.productions: Productions = []
        self.numbers: dict[str, int] = {}
        self.pending: list[str] = []
        for root in roots:
            self.named(root)
        while self.pending:
            name = self.pending.pop()
            self.productions[self.numbers[name]] = self.choice(rule(name))

    def fresh(self, alternatives: list[Symbols]) -> int:
        self.productions.append(alternatives)
        return len(self.productions) - 1

    def named(self, name: str) -> int:
        if name not in self.numbers:
            self.numbers[name] = self.fresh([])
            self.pending.append(name)
        return self.numbers[name]

    def choice(self, alternatives: Alternatives) -> list[Symbols]:
        return [tuple(symbol for item in option.items for symbol in self.term(item)) for option in alternatives]

    def term(self, term: Term) -> Symbols:
        if isinstance(term, Atom):
            if term.rule is not None and self.is_open(term.rule):
                return (self.named(term.rule),)
            return tuple(~self.terminals.setdefault(part, len(self.terminals)) for part in self.spell(term.key))
        body = self.fresh(self.choice(term.alternatives))
        return as_productions(self.productions, (body,), term.least, term.most)
