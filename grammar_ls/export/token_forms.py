"""Token rules in a form that the target's lexer takes, and that matches the same texts."""

from collections.abc import Collection
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.export.portable import Portable, choice, grouped, sequence
from grammar_ls.grammar.graphs import cyclic_components, spread
from grammar_ls.grammar.written_patterns import expression_of
from grammar_ls.lexical.searching import same_texts
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.lexical.writing import as_pattern, pattern_of_paths
from grammar_ls.runtime.automata import Automaton
from grammar_ls.runtime.expressions import Expression, parts_of, row
from grammar_ls.syntax.characters import character
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.tree import CharSet, Choice, Except, Literal, Lookahead, Name, Node, Opaque, Repeat, Sequence


def token_of(snapshot: Snapshot, name: str) -> LexicalToken:
    return snapshot.lexicon.rule_token((snapshot.document, name), name, ())


def prepare_tokens(snapshot: Snapshot, source: Portable, style: Style, wrong: Collection[str]) -> set[str]:
    """The rules that stay tokens. Those that recurse, can be empty or came out `wrong` are written anew."""
    references, graph = snapshot.references, list(snapshot.references.graph)
    skipped = {references.numbers[name] for name in snapshot.skipped.names if name in references.numbers}
    tokens = (snapshot.tokens.rules | skipped) - {*snapshot.start.rules}
    recursive = {rule for group in cyclic_components(graph) for rule in group}
    unfit, optional = [int(rule not in tokens) for rule in range(len(graph))], set()
    for rule in sorted(tokens):
        name, is_optional = references.names[rule], snapshot.nullable[rule]
        token = token_of(snapshot, name)
        if style.declares_tokens:
            graph[rule] = set()
        elif token.unknowns or token.is_guessed or (style.lexer == "needed" and _lists_strings(snapshot, rule, token)):
            unfit[rule] = 1
        elif is_optional or rule in recursive or name in wrong or (token.source and not style.pattern):
            solid = ("minus", token.expression, row()) if is_optional else token.expression
            if body := in_the_target(token.translator.automaton(solid), style):
                source.rules[name], graph[rule] = choice(body), set()
            else:
                unfit[rule] = is_optional or (rule in recursive and style.lexer != "needed")
        optional.update([name] * is_optional)
    kept = {name for name, is_unfit in zip(references.names, spread(graph, unfit), strict=True) if not is_unfit}
    if optional & kept:
        source.rules = {name: choice(_optional(body, optional & kept)) for name, body in source.rules.items()}
    return kept


def _lists_strings(snapshot: Snapshot, rule: int, token: LexicalToken) -> bool:
    """A rule for one digit, where the syntax has the string `0` too. As a token it would lose that text."""
    lexicon, tokens = snapshot.lexicon, snapshot.tokens
    if rule not in tokens.characters or not tokens.rules.isdisjoint(snapshot.references.users[rule]):
        return False
    return any(one.is_literal and token.takes(one.label) for one in lexicon.used_by(lexicon.syntax_terminals))


def in_the_target(automaton: Automaton, style: Style) -> Node | None:
    """As a pattern, or where the target has none, as the body of a rule that takes its longest text."""
    if style.pattern:
        pattern = as_pattern(automaton)
        return None if pattern is None else Opaque(0, 0, f"/{pattern}/")
    expression = expression_of(as_pattern(automaton))
    if expression is None or automaton.has_probes:
        return None
    if not _is_its_language(automaton, expression[1]):
        expression = expression_of(pattern_of_paths(automaton))
    return _node(expression[1]) if expression else None


def _is_its_language(automaton: Automaton, expression: Expression) -> bool:
    is_lazy = any(part[0] == "loop" and part[4] for part in parts_of(expression, {}))
    return not is_lazy and same_texts(automaton, Automaton(expression, {})) is True


def _node(expression: Expression) -> Node:
    kind, *inside = expression
    if kind == "set":
        (low, high), *others = inside[0] or ((1, 0),)
        return CharSet(0, 0, "", inside[0]) if others or low != high else Literal(0, 0, character(low))
    if kind == "loop":
        return Repeat(0, 0, _node(inside[0]), inside[1], inside[2])
    if kind == "any":
        return grouped(*map(_node, inside))
    items: list[Node] = []
    for item in map(_node, inside):
        if isinstance(item, Literal) and items and isinstance(last := items[-1], Literal):
            last.text += item.text
        else:
            items.append(item)
    return sequence(*items)


def _optional(node: Node, names: set[str]) -> Node:
    """A lexer gives no empty token, so each use of one that was becomes an option."""
    match node:
        case Name(name=name) if name in names:
            return Repeat(node.start, node.end, node, 0, 1)
        case Sequence(items=items):
            return sequence(*(_optional(item, names) for item in items))
        case Choice(alternatives=options):
            return choice(*(_optional(option, names) for option in options))
        case Repeat() | Lookahead():
            return replace(node, body=_optional(node.body, names))
        case Except(base=base):
            return replace(node, base=base and _optional(base, names), excluded=_optional(node.excluded, names))
    return node
