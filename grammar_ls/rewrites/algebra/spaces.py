"""The white space that a grammar without a lexer spells out between its tokens."""

from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.rewrites.terms import Alternative, Term, atoms


def is_space(term: Term) -> bool:
    """A rule is known by what it matches, and a terminal by its spelling."""
    return all(
        atom.is_blank if atom.rule else SPACES.fullmatch(atom.unquoted.strip("<>") or atom.text)
        for atom in atoms([Alternative((term,))])
    )
