"""Every named rewrite, in the order in which an editor lists them."""

from grammar_ls.rewrites.textbook import left_recursion, normal_forms
from grammar_ls.rewrites.transforms import (
    create_rule,
    declare_token,
    eliminate_left_recursion,
    extract,
    inline,
    left_factor,
    make_direct,
    make_ll1,
    match_else,
    merge_heads,
    remove_cycles,
    remove_empty,
    remove_units,
    remove_useless,
    set_start,
    split_precedence,
    suppress,
    to_bnf,
    to_repetition,
)

#: These change rules, and keep the language.
REFACTORINGS = (
    extract.EXTRACT,
    eliminate_left_recursion.ELIMINATE,
    eliminate_left_recursion.ELIMINATE_WITH_TAIL,
    make_direct.MAKE_DIRECT,
    left_factor.LEFT_FACTOR,
    make_ll1.MAKE_LL1,
    match_else.MATCHED_OPEN,
    split_precedence.SPLIT_LEFT,
    split_precedence.SPLIT_RIGHT,
    remove_cycles.REMOVE_CYCLES,
    merge_heads.MERGE_HEADS,
    to_repetition.TO_REPETITION,
    inline.INLINE,
    to_bnf.TO_BNF,
    remove_units.REMOVE_UNITS,
    remove_empty.REMOVE_EMPTY,
    remove_useless.REMOVE_USELESS,
)
DECLARATIONS = (
    create_rule.CREATE_RULE,
    declare_token.DECLARE_TOKEN,
    set_start.SET_START,
    suppress.SUPPRESS,
)
#: These rewrite the whole grammar, so an editor has them in the preview.
TEXTBOOK = (left_recursion.ELIMINATE, normal_forms.TO_CNF, normal_forms.TO_GNF)
REWRITES = {rewrite.name: rewrite for rewrite in (*REFACTORINGS, *TEXTBOOK, *DECLARATIONS)}
