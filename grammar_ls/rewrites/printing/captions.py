"""The comment above a dissolved rule goes above the rule that has taken its place, or it would stand over nothing."""

import re
from itertools import islice

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.lifting import comments_in, line_tail_end
from grammar_ls.rewrites.terms import atoms
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.text.edits import Span

_SPACE = re.compile(r"\s*")
#: A row of marks makes a heading.
_BANNER = re.compile(r"([-=*#/~_])\1{3}")


def captions_to_move(draft: Draft) -> dict[Definition, tuple[str, Span]]:
    """For each such definition, that rule and the text of the comments. A new rule with its symbols comes first."""
    document, found = draft.snapshot.document, {}
    dissolved = draft.removed.intersection(document.rules).difference(draft.anchors.values())
    captions = {
        definition: caption
        for name in dissolved
        for definition in document.rules[name]
        if (caption := _caption_left_alone(document, definition, dissolved))
    }
    # Above an old list of alternatives, it would seem to speak of them all.
    short = (name for name, body in draft.changed.items() if len(body) == 1)
    hosts = [name for name in (*draft.anchors, *short) if name not in draft.removed] if captions else []
    takers: dict[Definition | None, dict[str, None]] = {}
    for name in hosts:
        for source in filter(None, (atom.source for atom in atoms(draft.changed[name]))):
            takers.setdefault(document.definition_at(source.start), {})[name] = None
    for home, caption in captions.items():
        names = [*takers.get(home, ()), *(name for name in draft.original_users(home.name) if name in hosts)]
        # Operators that went to several levels are described above the first.
        top = draft.anchors.get(names[0]) if len(takers.get(home, ())) > 1 else None
        if names:
            found[home] = top if top in hosts else names[0], caption
    return found


def _caption_left_alone(document: Document, definition: Definition, dissolved: set[str]) -> Span | None:
    """None if it may be a heading for the rules that follow, or is a directive."""
    comments = document.comments_above(definition)
    if not comments or document.prose is not None or definition is document.definitions[0]:
        return None
    caption, following = Span(comments[0].start, comments[-1].end), _after(document, definition)
    for later in islice(document.definitions, definition.number + 1, None):
        if later.offset != following or later.name not in dissolved:
            break
        following = _after(document, later)
    heads_nothing = following == len(document.text) or bool(comments_in(document, Span(following, following + 1)))
    text = document.source(caption)
    return caption if heads_nothing and not _BANNER.search(text) and "grammar-ls" not in text else None


def _after(document: Document, definition: Definition) -> int:
    """Where the next text starts."""
    space = _SPACE.match(document.text, line_tail_end(document, definition))
    return space.end() if space else len(document.text)
