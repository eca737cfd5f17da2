"""The grammar as a parser sees it, after a lexer has turned each token rule into one terminal."""

from dataclasses import dataclass

from grammar_ls.grammar.model import Grammar, Productions, Terminal


@dataclass
class ParserView:
    """Only the stand-ins differ from the grammar: each derives its token's terminal, or nothing if it can be empty."""

    productions: Productions
    terminals: list[Terminal]
    nullable: list[bool]
    stand_ins: dict[int, int]
    #: For each nonterminal, whether it is a syntax rule or a helper of one.
    is_syntax: list[bool]


def parser_view(grammar: Grammar, nullable: list[bool], earlier: ParserView | None) -> ParserView:
    productions = list(grammar.productions)
    is_syntax = [True] * len(productions)
    for rule, (stand_in, terminal) in grammar.stand_ins.items():
        row = [(terminal,), *[()] * nullable[rule]]
        is_known = earlier and earlier.productions[stand_in : stand_in + 1] == [row]
        productions[stand_in] = earlier.productions[stand_in] if earlier and is_known else row
        for symbol in (rule, stand_in, *grammar.helpers_of[rule]):
            is_syntax[symbol] = False
    stand_ins = {rule: stand_in for rule, (stand_in, _) in grammar.stand_ins.items()}
    return ParserView(productions, grammar.terminals, nullable, stand_ins, is_syntax)
