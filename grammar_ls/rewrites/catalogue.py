"""Every named rewrite, in the order in which an editor lists them."""

from grammar_ls.rewrites import (
    declarations,
    empty_productions,
    extraction,
    inlining,
    left_factoring,
    left_recursion,
    matched_open,
    plain_bnf,
    precedence,
    repeats,
    repetition,
    unit_productions,
    useless,
)

#: These change rules, and keep the language.
REFACTORINGS = (
    extraction.EXTRACT,
    left_recursion.ELIMINATE,
    left_recursion.ELIMINATE_WITH_TAIL,
    left_factoring.LEFT_FACTOR,
    matched_open.MATCHED_OPEN,
    precedence.SPLIT_LEFT,
    precedence.SPLIT_RIGHT,
    unit_productions.REMOVE_CYCLES,
    repeats.MERGE_HEADS,
    repetition.TO_REPETITION,
    inlining.INLINE,
    plain_bnf.TO_BNF,
    unit_productions.REMOVE_UNITS,
    empty_productions.REMOVE_EMPTY,
    useless.REMOVE_USELESS,
)
DECLARATIONS = (
    declarations.CREATE_RULE,
    declarations.DECLARE_TOKEN,
    declarations.SET_START,
    declarations.SUPPRESS,
)
REWRITES = {rewrite.name: rewrite for rewrite in (*REFACTORINGS, *DECLARATIONS)}
