"""What a check is, and what it finds."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.parsing.branches import Branch
from grammar_ls.rewrites.actions import Action
from grammar_ls.settings.model import TARGETS
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.text.edits import Span


class Related(NamedTuple):
    span: Span
    message: str


class Finding(NamedTuple):
    code: str
    severity: str
    span: Span
    #: The first line stands alone, and evidence follows on lines of its own.
    message: str
    #: The rule that it lies in.
    rule: str | None = None
    advice: str = ""
    related: tuple[Related, ...] = ()
    tokens: tuple[str, ...] = ()
    example: tuple[str, ...] | None = None
    #: Worked out on demand, best first. None stands for a fix that does not apply.
    fixes: Callable[[], Iterable[Action | None]] = tuple
    #: The only one that `fix` need look at, where the others are costly to work out.
    automatic_fix: Callable[[], Action | None] | None = None
    #: Gives the two parse trees of an ambiguous example.
    trees: Callable[[], Sequence[Branch]] = tuple
    #: Adds the evidence that is costly to find, such as an example.
    details: "Callable[[Finding], Finding] | None" = None
    #: For a conflict, the way out. It is costly, so `judge` adds it only when asked.
    verdict: str | None = None
    judge: "Callable[[Finding], Finding] | None" = None
    #: Findings of one check with the same cause make one warning. The first speaks for them, and the rest are echoes.
    cause: Hashable = None
    #: Whether it only marks the place of a cause, and has nothing to say once all its effects are ignored.
    is_cause: bool = False
    #: Whether the file's tool takes it, though it refuses other findings of this code.
    is_tolerated: bool = False
    #: A hint that repeats another finding, at a place which an editor should mark too.
    is_echo: bool = False

    def as_echo(self) -> "Finding":
        return self._replace(severity="hint", is_echo=True)

    def with_evidence(self, *lines: str) -> "Finding":
        return self._replace(message="\n".join([self.message, *lines]))

    def in_full(self) -> "Finding":
        return self.details(self._replace(details=None)) if self.details else self


@dataclass(frozen=True)
class Check:
    code: str
    run: Callable[[Snapshot], Iterable[Finding]]
    targets: tuple[str, ...] = TARGETS
    #: Where the file's tool decides whether it matters: True or False overrules the targets.
    matters_to: Callable[[Notation], bool | None] = lambda _: None
    #: False if it holds however a doubtful rule is read.
    rests_on_reading: bool = True
    #: A costly search that finds more. It runs in place of `run`, and only when asked for.
    search: Callable[[Snapshot], Iterable[Finding]] | None = None
    #: Whether it needs the LR automaton, which an editor does not wait for in a large grammar.
    needs_automaton: Callable[[Snapshot], bool] = lambda _: False
    #: Like `run`, where it saves much to look only at some rules.
    run_in: Callable[[Snapshot, Collection[str]], Iterable[Finding]] | None = None

    @property
    def page(self) -> Path:
        """Its explanation: a title, a summary, a grammar that has the finding, and the same cured."""
        return Path(__file__).with_name("codes") / f"{self.code.replace('-', '_')}.md"

    @property
    def explanation(self) -> str:
        return self.page.read_text("utf-8")

    @property
    def summary(self) -> str:
        return " ".join(self.explanation.split("\n\n")[1].split())


def unless_settled(notation: Notation) -> bool | None:
    return False if notation.settles_ambiguity else None


def under_lr(snapshot: Snapshot) -> bool:
    return snapshot.target == "lr"
