"""The tokens that can match the empty text, where that is not meant."""

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.lexical.lexicon import sole_item
from grammar_ls.lexical.readings import spaces_read
from grammar_ls.syntax.tree import Repeat


def empty_tokens(snapshot: Snapshot) -> list[int]:
    if snapshot.lexicon.manner == "literal" or snapshot.has_ordered_choice:
        return []
    return [
        rule
        for rule in snapshot.references.in_order(snapshot.tokens.rules)
        if snapshot.nullable[rule] and _is_a_fault(snapshot, rule)
    ]


def _is_a_fault(snapshot: Snapshot, rule: int) -> bool:
    lexicon, name = snapshot.lexicon, snapshot.grammar.names[rule]
    home = (snapshot.document, name)
    if lexicon.manner == "ahead":
        is_scanned = not lexicon.traits(home).is_fragment and not lexicon.traits(home).has_code
    else:
        is_used = bool(snapshot.structure.parents[snapshot.grammar.stand_ins[rule][0]])
        is_scanned = is_used or (name in snapshot.skipped.names and snapshot.skipped.is_given)
    if (
        not is_scanned
        or not any(snapshot.grammar.productions[rule])
        or (token := lexicon.rule_token(home, name, ())).automaton.has_probes
    ):
        return False
    if rule not in snapshot.tokens.inferred:
        return True
    # It was only guessed to be a token, and its author may have meant an optional part or optional white space.
    only = sole_item(home)
    has_an_empty_way = () in snapshot.grammar.productions[rule] and rule not in snapshot.references.graph[rule]
    is_optional = has_an_empty_way or (isinstance(only, Repeat) and only.most == 1)
    return not (is_optional or SPACES.fullmatch(name) or spaces_read([token]))
