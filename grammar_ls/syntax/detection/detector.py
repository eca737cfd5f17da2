"""Puts the questions, and makes a notation of the answers."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from grammar_ls.syntax.detection import bare_brackets, brackets, names, separators, terminals
from grammar_ls.syntax.detection.sample import sample_of, sections_of
from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Dialect
from grammar_ls.syntax.features.notation import Notation, Preset
from grammar_ls.syntax.notations.catalogue import BY_OTHER_SUFFIX, DIALECTS, FALLBACK


class _Evidence(NamedTuple):
    """All that detection depends on."""

    sample: str
    escapes: bool
    sections: frozenset[str]
    suffix: str
    preset: Preset

    def survey(self, notation: Notation) -> Survey:
        return Survey(self.sample, notation, self.suffix, self.sections)


class Detection:
    """`text` has line feeds only. The preset fixes features whatever the evidence."""

    def __init__(self, text: str, suffix: str, preset: Preset, earlier: "Detection | None") -> None:
        self._evidence = _Evidence(sample_of(text), terminals.uses_escapes(text), sections_of(text), suffix, preset)
        self.is_as_before: bool = earlier is not None and earlier._evidence == self._evidence
        self._found: tuple[Notation, terminals.Words] = (
            earlier._found if earlier and self.is_as_before else _detect(self._evidence)
        )
        #: All that is needed to find the rules.
        self.notation: Notation = self._found[0]
        if declared := self.notation.dialect.declared:
            self.notation = replace(self.notation, **declared(text))
            self.is_as_before &= earlier is not None and earlier.notation == self.notation

    def knowing(self, rules: Collection[str]) -> Notation:
        """The whole notation, once the names of all the rules are known."""
        notation = self.notation
        if notation.exact:
            return notation
        has_bare_words = notation.bare_words or self._found[1].are_keywords(rules, notation.angle_names)
        return replace(notation, bare_words=has_bare_words, hyphenated_names="-" in "".join(rules))


def _detect(evidence: _Evidence) -> tuple[Notation, terminals.Words]:
    text = evidence.sample
    chosen = DIALECTS.get(evidence.preset.notation) or BY_OTHER_SUFFIX.get(evidence.suffix)
    named = chosen or _signed(text)
    if named and "exact" in (fixes := {**named.fixes, **named.when_named}):
        return Notation(named, **fixes, is_strict=named is chosen), terminals.Words(set(), 0)
    guess = Notation(primes=names.has_primes(text), angle_names=names.has_angle_heads(text), escapes=evidence.escapes)
    guess = replace(guess, **evidence.preset.fixes())
    survey = evidence.survey(guess)
    if tool := named or _by_its_suffix(evidence, guess) or _tool(survey):
        is_strict = tool is named or tool.suffix == evidence.suffix
        guess = replace(guess, dialect=tool, is_strict=is_strict, **tool.fixes)
        survey = evidence.survey(guess)
        notation = replace(guess, **{**_features(survey, tool.fixes), **tool.fixes})
    else:
        notation, survey = _hand_written(evidence, guess, survey)
    return replace(notation, **evidence.preset.fixes()), terminals.words_in(survey, notation.angle_names)


def _by_its_suffix(evidence: _Evidence, guess: Notation) -> Dialect | None:
    """A tool's extension decides, unless the rules, without that tool's comments, have another operator."""
    tool = next((one for one in DIALECTS.values() if one.recognise and one.suffix == evidence.suffix != ""), None)
    own = tool and evidence.survey(replace(guess, dialect=tool, **tool.fixes))
    return tool if tool and own and own.operator == tool.fixes.get("operator", own.operator) else None


def _signed(text: str) -> Dialect | None:
    return next((one for one in DIALECTS.values() if one.signature and re.search(one.signature, text)), None)


def _hand_written(evidence: _Evidence, guess: Notation, survey: Survey) -> tuple[Notation, Survey]:
    if templates := names.templates(survey):
        guess = replace(guess, operator=survey.operator, templates=templates)
        survey = evidence.survey(guess)
    if "braces" not in guess.settled and brackets.braces_hold_code(survey):
        guess = replace(guess, has_schemes=True)
        survey = evidence.survey(guess)
    if terminals.has_bar_quotes(survey):
        guess = replace(guess, bar_quotes=True)
        survey = evidence.survey(guess)
    if separators.has_semicolon_comments(survey):
        guess = replace(guess, trailing_comments=(*guess.trailing_comments, ";"))
        survey = evidence.survey(guess)
    features = _features(survey, {})
    family = _family(replace(guess, **features), survey)
    if any(name.split()[0] in family.spelling.modifiers for name in survey.names):
        # They were taken for parts of the names.
        survey = evidence.survey(replace(guess, dialect=family))
        features = _features(survey, {})
    return replace(guess, dialect=family, **features), survey


def _tool(survey: Survey) -> Dialect | None:
    return _strongest({tool: tool.recognise(survey) for tool in DIALECTS.values() if tool.recognise})


def _family(notation: Notation, survey: Survey) -> Dialect:
    signs = {family: family.resembles(notation, survey) for family in DIALECTS.values() if family.resembles}
    return _strongest(signs) or FALLBACK


def _strongest(signs: dict[KnownDialect, Sign]) -> Dialect | None:
    return max(filter(signs.get, signs), key=signs.__getitem__, default=None)


def _features(survey: Survey, fixed: Mapping[str, Any]) -> dict[str, Any]:
    is_bare = fixed.get("bare_symbols")
    plus_joins = not fixed and bool(survey.strings) and separators.joins_with_plus(survey)
    if is_bare is None:
        is_glued = survey.is_arrow and names.are_glued(survey)
        is_bare = is_glued or (not plus_joins and terminals.has_bare_symbols(survey))
    terminator = separators.terminator(survey, is_bare)
    commas = not is_bare and separators.has_commas(survey)
    opens_with_bars = separators.opens_with_bars(survey)
    return {
        "operator": survey.operator,
        "terminator": terminator,
        "commas": commas,
        "plus_joins": plus_joins,
        "aliases": not fixed and separators.has_aliases(survey),
        "angle_names": survey.is_angled,
        "spaced_names": names.has_spaced_names(survey, bool(terminator) or commas),
        "line_alternatives": not terminator and not commas and separators.lists_alternatives_by_line(survey),
        "empty_letters": terminals.empty_letters(survey),
        # After yacc, `a : | b ;` has an empty alternative.
        "leading_bar_is_decoration": opens_with_bars or not (survey.operator == ":" and terminator == ";"),
        "opens_with_bars": opens_with_bars,
        "angle_tokens": names.has_angle_tokens(survey),
        "bare_symbols": is_bare,
        "bare_words": is_bare,
        "trailing_comments": separators.trailing_comments(survey, is_bare, terminator),
        **(_marks_among_bare_terminals(survey) if is_bare else _marks_among_quoted_terminals(survey)),
    }


def _marks_among_bare_terminals(survey: Survey) -> dict[str, Any]:
    is_glued, holds_operands = names.are_glued(survey), bare_brackets.braces_hold_operands(survey)
    repeats = not holds_operands and bare_brackets.braces_repeat(survey)
    curly = "group" if bare_brackets.braces_group(survey) else "repeat" if repeats else ""
    is_extended = curly == "group" or (repeats and bare_brackets.brackets_follow_braces(survey))
    return {
        "slash_bars": separators.has_slash_bars(survey),
        "curly": "operand" if holds_operands else curly or "literal",
        "square": "option" if is_extended or bare_brackets.brackets_are_options(survey) else "literal",
        "postfix": holds_operands or bare_brackets.has_postfix_operators(survey, is_glued),
        "glued": is_glued,
    }


def _marks_among_quoted_terminals(survey: Survey) -> dict[str, Any]:
    square = "group" if brackets.brackets_group(survey) else "option"
    # A file that only borrows lookaheads may well have a lexer.
    strings_match = "text" if survey.operator in ("<-", "←") or survey.suffix == ".peg" else "tokens"
    peg = {"target": "peg", "ordered_choice": True, "strings_match": strings_match}
    curly = "operand" if brackets.braces_need_an_operator(survey) else "repeat"
    return {
        "curly": "group" if brackets.braces_group(survey) else curly,
        "square": "class" if brackets.brackets_are_classes(survey) else square,
        **(peg if separators.has_ordered_choice(survey) else {}),
    }
