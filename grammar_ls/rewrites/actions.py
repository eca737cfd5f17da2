"""An action is a rewrite at a place."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.text.edits import Edit, Span

if TYPE_CHECKING:
    from grammar_ls.rewrites.draft import Draft


@dataclass(frozen=True)
class Target:
    """What a rewrite is asked to work on."""

    rule: str
    selection: Span | None = None
    #: A name or a code, for the rewrites that take one.
    argument: str = ""


@dataclass(frozen=True)
class Action:
    title: str
    run: "Callable[[Draft], None]"
    #: The rules that it takes apart. Actions with the same title and rules are the same action.
    rules: tuple[str, ...] = ()
    #: Whether `fix` may apply it unasked.
    is_automatic: bool = True
    #: False if an editor must not take it for the obvious fix, even where it is the only one.
    can_be_preferred: bool = True
    #: Whether it writes new rules even where the file has groups and loops.
    is_plain: bool = False
    kind: str = "rewrite"
    #: Whether it may add, rename or remove rules that its title does not name.
    changes_names: bool = False
    #: Whether it does so much that the user is told afterwards what it did.
    has_many_steps: bool = False
    #: Set where what it does to the rules would not tell.
    level: str = ""
    #: Its edits, if they were known from the start.
    edits: tuple[Edit, ...] = ()

    def obstacle(self, snapshot: Snapshot) -> str | None:
        """A quick test for the usual reasons to refuse."""
        from grammar_ls.rewrites.draft import obstacle  # Most checks ask for no fix.

        return next(filter(None, (obstacle(snapshot, name) for name in self.rules)), None)


@dataclass(frozen=True)
class Rewrite:
    """A named transformation. `offer` must be quick, and gives None where it makes no sense."""

    name: str
    summary: str
    offer: Callable[[Snapshot, Target], Action | None]
    #: Whether it is only meaningful with a rule named.
    needs_rule: bool = False
    #: Whether one action does the whole grammar, and is not to be done again.
    is_whole: bool = False


def text_action(title: str, *edits: Edit, is_automatic: bool = True) -> Action:
    return Action(title, lambda draft: draft.edits.extend(edits), is_automatic=is_automatic, edits=edits)
