"""Renames a rule, or a token that has no rule."""

import re

from grammar_ls.analysis.refused import new_refusal
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.ide.occurrences import Occurrence, occurrence_at, occurrences_of
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.keeping_tokens import with_tokens_kept
from grammar_ls.rewrites.legal_names import is_legal_name
from grammar_ls.syntax.features.mentions import Role
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Edit, Span, apply_edits
from grammar_ls.text.wording import quoted


def prepare(snapshot: Snapshot, offset: int) -> Span | None:
    """The text that the user is to replace. None if the cursor is on no name."""
    subject = _subject(snapshot, offset)
    return _inside_brackets(snapshot, subject.span) if subject else None


def plain_name(typed: str) -> str:
    name = typed.strip()
    return name[1:-1] if re.fullmatch("<.*>", name) else name


def rename(snapshot: Snapshot, offset: int, new_name: str) -> list[Edit]:
    subject = _subject(snapshot, offset)
    if subject is None:
        raise Refused("there is no name here")
    name = plain_name(new_name)
    if name == subject.name:
        return []
    _check_name(snapshot, subject, name)
    occurrences = occurrences_of(snapshot, subject)
    edits = [edit for one in occurrences if not one.is_alias for edit in _edits(snapshot, one, name)]
    before, after = snapshot.document, snapshot.edited(apply_edits(snapshot.document.text, edits))
    expected = [name if subject.is_rule and old == subject.name else old for old in before.rules]
    renamed = occurrences_of(after, subject._replace(name=name))
    if list(after.document.rules) != expected or _count_outside_code(renamed) != _count_outside_code(occurrences):
        raise Refused(f"{quoted(name)} would not be read as this one name everywhere")
    if reason := new_refusal(snapshot, after):
        raise Refused(reason)
    if subject.name in (*snapshot.configuration.base.tokens, *snapshot.configuration.base.start):
        # The setting follows the name, in another file.
        return edits
    return with_tokens_kept(snapshot, after, edits, {name: subject.name})[1] if subject.is_rule else edits


def _count_outside_code(occurrences: list[Occurrence]) -> int:
    return sum(not one.mention or one.mention.role is not Role.CONSTANT for one in occurrences)


def _subject(snapshot: Snapshot, offset: int) -> Occurrence | None:
    subject = occurrence_at(snapshot, offset)
    if subject is None:
        return None
    notation, name = snapshot.document.notation, subject.name
    declarations = notation.dialect.declarations
    if subject.is_alias:
        raise Refused(f"this is the text of the token {quoted(name)}; rename it where it is declared")
    if not subject.is_rule and notation.bare_words and snapshot.document.text[subject.span.start] != "<":
        raise Refused(f"{quoted(name)} is a terminal, so renaming it would change the language")
    if name == notation.start_name and declarations.needs_start_name:
        raise Refused(f"this notation's tools start from the rule called {quoted(name)}")
    is_builtin = name.upper() in declarations.builtins or re.fullmatch(declarations.builtin_name, name)
    if (is_builtin and not subject.is_rule) or name in declarations.special_names:
        raise Refused(f"{quoted(name)} is one of the notation's own rules")
    return subject


def _check_name(snapshot: Snapshot, subject: Occurrence, name: str) -> None:
    document = snapshot.document
    dialect = document.notation.dialect
    if not is_legal_name(name, document.notation):
        allowed = dialect.spelling.legal_name[1]
        raise Refused(
            f"{quoted(name)} is not a legal name in this notation" + f", which allows {allowed}" * bool(allowed)
        )
    if name in dialect.spelling.reserved or name in dialect.declarations.special_names:
        raise Refused(f"{quoted(name)} is reserved by this notation's tool")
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
    if name in document.mentioned(Role.LABEL):
        raise Refused(f"{quoted(name)} is already used in this grammar, for a label or a parameter")
    if not Draft(snapshot).is_free(name):
        raise Refused(f"{quoted(name)} is already used in this grammar, for a terminal or an undefined name")


def _inside_brackets(snapshot: Snapshot, span: Span) -> Span:
    written = snapshot.document.source(span)
    return Span(span.start + written.startswith("<"), span.end - written.endswith(">"))


def _edits(snapshot: Snapshot, occurrence: Occurrence, name: str) -> list[Edit]:
    span, mention = occurrence.span, occurrence.mention
    if mention and mention.respell:
        if (edits := mention.respell(name)) is None:
            line = snapshot.document.lines.line_of(span.start) + 1
            raise Refused(f"line {line} names it where {quoted(name)} cannot stand")
        shift, line_end = span.start - mention.start, Draft(snapshot).habits.line_end
        return [Edit(start + shift, end + shift, text.replace("\n", line_end)) for start, end, text in edits]
    inside = _inside_brackets(snapshot, span)
    in_directive = any(value.contains(span) for _, value in snapshot.directives.values)
    is_bare = inside == span and snapshot.document.text[span.start - 1] != '"'
    return [Edit(*inside, f"<{name}>" if " " in name and in_directive and is_bare else name)]
