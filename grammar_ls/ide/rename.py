"""Renames a rule, or a token that has no rule."""

import re

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.ide.occurrences import Occurrence, occurrence_at, occurrences_of
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.syntax.heads import is_legal_name
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Edit, Span, apply_edits
from grammar_ls.text.wording import quoted


def prepare(snapshot: Snapshot, offset: int) -> Span | None:
    """The text that the user is to replace. None if the cursor is on no name."""
    subject = _subject(snapshot, offset)
    return _inside_brackets(snapshot, subject.span) if subject else None


def rename(snapshot: Snapshot, offset: int, new_name: str) -> list[Edit]:
    subject = _subject(snapshot, offset)
    if subject is None:
        raise Refused("there is no name here")
    name = new_name.strip()
    name = name[1:-1] if re.fullmatch("<.*>", name) else name
    if name == subject.name:
        return []
    _check_name(snapshot, subject, name)
    occurrences = occurrences_of(snapshot, subject)
    edits = [_edit(snapshot, occurrence.span, name) for occurrence in occurrences]
    before, after = snapshot.document, snapshot.edited(apply_edits(snapshot.document.text, edits))
    expected = [name if subject.is_rule and old == subject.name else old for old in before.rules]
    renamed = occurrences_of(after, subject._replace(name=name))
    if list(after.document.rules) != expected or len(renamed) != len(occurrences):
        raise Refused(f"{quoted(name)} would not be read as one name in this notation")
    return edits


def _subject(snapshot: Snapshot, offset: int) -> Occurrence | None:
    subject = occurrence_at(snapshot, offset)
    if (
        subject
        and not subject.is_rule
        and snapshot.document.notation.bare_words
        and snapshot.document.text[subject.span.start] != "<"
    ):
        raise Refused(f"{quoted(subject.name)} is a terminal, so renaming it would change the language")
    notation = snapshot.document.notation
    if subject and subject.name == notation.start_name and notation.dialect.declarations.needs_start_name:
        raise Refused(f"this notation's tools start from the rule called {quoted(subject.name)}")
    if subject and not subject.is_rule and subject.name.upper() in notation.dialect.declarations.builtins:
        raise Refused(f"{quoted(subject.name)} is one of the notation's own rules")
    return subject


def _check_name(snapshot: Snapshot, subject: Occurrence, name: str) -> None:
    document = snapshot.document
    if not is_legal_name(name, document.notation):
        allowed = document.notation.dialect.spelling.legal_name[1]
        raise Refused(
            f"{quoted(name)} is not a legal name in this notation" + f", which allows {allowed}" * bool(allowed)
        )
    if (
        document.notation.token_case in ("upper", "lower")
        and name.lstrip("_")[:1].isupper() != subject.name.lstrip("_")[:1].isupper()
    ):
        raise Refused("in this notation the case of a name tells tokens from other rules")
    if not subject.is_rule or document.resolve(Name(0, 0, name, angled=True)) != subject.name:
        check_is_free(snapshot, name)


def check_is_free(snapshot: Snapshot, name: str) -> None:
    document = snapshot.document
    if home := snapshot.outside.homes.get(name):
        raise Refused(f"{quoted(name)} is already defined, in {quoted(home.path.name)}")
    if (rule := document.resolve(Name(0, 0, name, angled=True))) is not None:
        line = document.lines.line_of(document.rules[rule][0].head.start) + 1
        raise Refused(f"{quoted(rule)} is already defined, on line {line}")
    if not Draft(snapshot).is_free(name):
        raise Refused(f"{quoted(name)} is already used in this grammar, for a terminal or an undefined name")


def _inside_brackets(snapshot: Snapshot, span: Span) -> Span:
    written = snapshot.document.source(span)
    return Span(span.start + written.startswith("<"), span.end - written.endswith(">"))


def _edit(snapshot: Snapshot, span: Span, name: str) -> Edit:
    inside = _inside_brackets(snapshot, span)
    in_directive = any(value.contains(span) for _, value in snapshot.directives.values)
    is_bare = inside == span and snapshot.document.text[span.start - 1] != '"'
    return Edit(*inside, f"<{name}>" if " " in name and in_directive and is_bare else name)
