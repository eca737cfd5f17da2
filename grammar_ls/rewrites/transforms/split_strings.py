"""Where there is no lexer, `"=" / "=/"` becomes `"=" / "=" "/"`, so that the shared start can be factored."""

import re
from collections.abc import Hashable
from functools import partial

from grammar_ls.analysis.ll.conflicts import clashes_in
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import members
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft, obstacle
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.terms import Atom, Items, Term, atoms, replaced
from grammar_ls.syntax.tree import Literal
from grammar_ls.text.wording import listed, quoted

#: A string with no escape in it, and what stands before it, as `%s` does.
_PLAIN_STRING = re.compile(r"""(%?\w?)(["'])([^\\"']+)\2""")


def action_for(snapshot: Snapshot, name: str) -> Action | None:
    """For the strings that compete in a rule, wherever they are written."""
    if snapshot.document.notation.has_lexer:
        return None
    grammar, lengths, holders = snapshot.grammar, dict[Hashable, int](), set[str]()
    keys = {symbol: key for key, symbol in grammar.terminal_symbols.items()}
    for clash in clashes_in(snapshot, name):
        strings = {
            grammar.terminals[~one].label: one for one in members(clash.tokens) if grammar.terminals[~one].is_literal
        }
        for text, symbol in strings.items():
            if length := next((length for length in range(1, len(text)) if text[:length] in strings), 0):
                lengths[keys[symbol]] = length
                holders.update(
                    grammar.names[grammar.owners[one]] for one in reach(snapshot.structure.corners, [clash.symbol])
                )
    rules = tuple(
        rule
        for rule in snapshot.document.rules
        if rule in holders and rule not in snapshot.document.doubts and not obstacle(snapshot, rule)
        if any(len(_halves(lengths, atom)) > 1 for atom in atoms(lifted(snapshot, rule)))
    )
    if not rules:
        return None

    def run(draft: Draft) -> None:
        draft.splits_strings = True
        for rule in rules:
            draft.put(rule, replaced(draft.get(rule), partial(_halves, lengths)))

    return Action(f"Split the strings of {listed(list(map(quoted, rules)))} that start with another", run, rules)


def _halves(lengths: dict[Hashable, int], term: Term) -> Items:
    match = _PLAIN_STRING.fullmatch(term.text) if isinstance(term, Atom) and term.key in lengths else None
    if not match:
        return (term,)
    prefix, quote, text = match.groups()
    ignores_case = term.key != Literal(0, 0, text).shape()
    return tuple(
        Atom(Literal(0, 0, part, ignores_case and part.lower() != part.upper()).shape(), prefix + quote + part + quote)
        for part in (text[: lengths[term.key]], text[lengths[term.key] :])
    )
