"""Which doubts apply in which notation, and in what order."""

from grammar_ls.syntax.doubts import bars, brackets, marks, words
from grammar_ls.syntax.extent import IsDefined
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tokens import Token


def doubt_about(name: str, tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> str:
    """Empty if there is none."""
    if notation.bare_symbols:
        return (
            bars.bar_may_be_text(name, tokens, text)
            or brackets.brackets_may_hold_an_action(tokens, text)
            or bars.last_bar_may_be_text(tokens)
            or bars.bar_touches_a_mark(tokens, text)
            or brackets.bracket_may_be_text(tokens)
            or bars.bar_parts_bare_brackets(tokens)
            or marks.dots_stand_for_items(tokens)
            or marks.dots_follow_a_comma(tokens)
            or bars.option_may_group(tokens)
            or bars.bar_may_be_missing(tokens, text)
            or marks.dollar_may_mark_a_rule(tokens, is_defined)
            or brackets.angle_is_glued(tokens, notation)
            or bars.bar_stands_between_quotes(tokens)
            or brackets.option_is_doubled(tokens)
            or brackets.number_may_be_a_weight(tokens, text)
            or marks.name_may_be_empty(name, tokens, is_defined)
        )
    if notation.exact or not notation.dialect.spelling.borrows or not notation.has_lexer:
        return ""
    return (
        brackets.mark_is_glued(tokens, is_defined)
        or marks.dot_may_be_text(tokens, is_defined)
        or marks.dollar_may_mark_a_rule(tokens, is_defined)
        or bars.option_may_group(tokens)
        or marks.operator_may_be_text(tokens)
        or marks.mark_stands_between_names(tokens, text, notation)
        or marks.plus_may_join(tokens, text)
        or marks.comma_may_be_text(tokens, notation)
        or marks.comma_may_be_a_bar(tokens, text, notation)
        or marks.dots_stand_for_items(tokens)
        or marks.dots_fill_brackets(tokens)
        or bars.operators_lack_brackets(tokens)
        or bars.bodies_lack_brackets(name, tokens, text)
        or bars.empty_string_has_a_neighbour(tokens)
        or brackets.braces_may_group(name, tokens)
        or bars.bar_parts_quoted_brackets(tokens)
        or bars.bar_parts_quoted_bars(tokens)
        or brackets.option_holds_only_an_option(tokens)
        or brackets.braces_hold_a_body(tokens)
        or brackets.braces_hold_only_a_loop(tokens)
        or words.holds_prose(tokens, notation, is_defined)
        or marks.space_may_be_empty(name, tokens)
        or marks.name_may_be_empty(name, tokens, is_defined)
        or words.word_may_be_a_keyword(tokens, notation, is_defined)
        or words.line_stands_apart(tokens, text)
        or brackets.number_may_be_a_weight(tokens, text)
        or marks.empty_strings_touch(tokens)
        or marks.comment_may_join(tokens, text, is_defined)
        or brackets.brackets_may_hold_an_action(tokens, text)
        or bars.bar_may_be_missing(tokens, text)
    )
