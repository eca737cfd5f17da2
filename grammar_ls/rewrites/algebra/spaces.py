"""The white space that a grammar without a lexer spells out between its tokens."""

from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.rewrites.terms import Alternative, Term, atoms

#: As in the specification of XML.
W3C_SPACE = "S"


def is_space(term: Term) -> bool:
    return all(
        atom.rule == W3C_SPACE or SPACES.fullmatch(atom.rule or atom.unquoted.strip("<>") or atom.text)
        for atom in atoms([Alternative((term,))])
    )
