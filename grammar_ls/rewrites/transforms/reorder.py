"""Moves an alternative of an ordered choice up. Unlike every other rewrite, this changes what is matched."""

from grammar_ls.analysis.peg.shadowing import Shadow
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Choice, Sequence, walk
from grammar_ls.text.edits import Edit, Span


def move_up(snapshot: Snapshot, shadow: Shadow) -> Action | None:
    """The alternatives in between each move down by one, with their labels and actions."""
    choices = (node for node in walk(shadow.definition.rule.body) if isinstance(node, Choice))
    options = next(node.alternatives for node in choices if shadow.later in node.alternatives)
    moved = options[options.index(shadow.earlier) : options.index(shadow.later) + 1]
    # Attributes belong to the whole rule, and can count its items.
    has_attributes = snapshot.document.notation.attributes and shadow.definition.rule.annotated
    if has_attributes or not all(option.items for option in moved):
        return None
    spans = [_with_annotations(shadow.definition, option) for option in moved]
    texts = [snapshot.document.source(span) for span in (spans[-1], *spans[:-1])]
    edits = (Edit(*span, text) for span, text in zip(spans, texts, strict=True))
    return text_action("Try this alternative first, which changes what is matched", *edits, is_automatic=False)


def _with_annotations(definition: Definition, option: Sequence) -> Span:
    tokens = [token for token in definition.piece.tokens if token.kind is not Kind.COMMENT]
    inside = [index for index, token in enumerate(tokens) if option.start <= token.start < option.end]
    first, last = inside[0], inside[-1]
    while tokens[first - 1].kind is Kind.ANNOTATION:
        first -= 1
    while last + 1 < len(tokens) and tokens[last + 1].kind is Kind.ANNOTATION:
        last += 1
    return definition.span(Span(tokens[first].start, tokens[last].end))
