"""The grammar as a parser sees it, after a lexer has turned each token rule into one terminal."""

from dataclasses import dataclass

from grammar_ls.grammar.model import Grammar, Productions, Terminal
from grammar_ls.grammar.token_rules import TokenRules


@dataclass
class ParserView:
    """Symbols keep their numbers and productions their places, so origins still apply.

    Where a syntax rule names a token rule, it has a stand-in: a new nonterminal that derives the token's
    terminal, or nothing if the token can be empty. Inside token rules nothing changes.
    """

    productions: Productions
    terminals: list[Terminal]
    nullable: list[bool]
    stand_ins: dict[int, int]
    #: For each nonterminal, whether it is a syntax rule or a helper of one.
    is_syntax: list[bool]


def parser_view(grammar: Grammar, tokens: TokenRules, nullable: list[bool]) -> ParserView:
    is_syntax = [owner not in tokens.rules for owner in grammar.owners]
    view = ParserView(list(grammar.productions), list(grammar.terminals), list(nullable), {}, is_syntax)
    for rule in sorted(tokens.rules):
        view.stand_ins[rule] = len(view.productions)
        view.productions.append([(~len(view.terminals),), *[()] * nullable[rule]])
        view.terminals.append(Terminal(grammar.names[rule], tokens.characters.get(rule, ())))
        view.nullable.append(nullable[rule])
        view.is_syntax.append(False)
    stand_ins, untouched = view.stand_ins, tokens.rules.isdisjoint
    for symbol, alternatives in enumerate(grammar.productions if stand_ins else ()):
        if is_syntax[symbol]:
            view.productions[symbol] = [
                symbols if untouched(symbols) else tuple(stand_ins.get(item, item) for item in symbols)
                for symbols in alternatives
            ]
    return view
