"""The findings about tokens that take each other's text."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from grammar_ls.analysis.rivalry import Rivalry, rivalries
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding, Related
from grammar_ls.checks.phrases import LONGEST_EVIDENCE, headline, part_span
from grammar_ls.grammar.model import mask_of
from grammar_ls.lexical.readings import is_always_skipped, stray_kind
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.rewrites.actions import Action
from grammar_ls.syntax.tree import CharSet, Except, Name
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted

_MOST_WITH_A_SENTENCE, _MOST_SENTENCES, _STEPS_FOR_A_SENTENCE = 20, 3, 100_000


def shadowed(snapshot: Snapshot) -> Iterator[Finding]:
    yield from _skipped_and_used(snapshot)
    for rivalry in (one for one in snapshot.derived(rivalries) if one.is_total):
        loser, winner, text, _ = rivalry
        if _is_given_otherwise(snapshot, loser):
            continue
        opening = f"The lexer never gives {_name(loser)}"
        if rivalry.is_about_a_start:
            taker = _takes_the_start(rivalry)
        elif loser.string:
            taker = f"{_name(winner)} takes its text"
        else:
            taker = f"other tokens take all its texts, as {_name(winner)} takes {quoted(text)}"
        first = headline(f"{opening}: {taker}", opening)
        lines = [first, *[f"{taker[0].upper()}{taker[1:]}."] * (first == opening), _why(snapshot, rivalry)]
        advice = "Let it come first, or give it other texts."
        is_a_part = not _is_used(snapshot, loser) and loser.rule in snapshot.references.used
        if is_a_part:
            advice = "Only other tokens use it, so make it a fragment."
        if finding := _finding(snapshot, "shadowed-token", rivalry, lines, advice):
            yield finding._replace(severity="info") if is_a_part else finding


def _skipped_and_used(snapshot: Snapshot) -> Iterator[Finding]:
    lexicon = snapshot.lexicon
    terminals = lexicon.syntax_terminals if snapshot.skipped.is_given and snapshot.skipped.names else ()
    named = [one for one in terminals if lexicon.grammar.terminals[~one].label in snapshot.skipped.names]
    for token in lexicon.used_by(named):
        if is_always_skipped(lexicon, token) and not _is_given_otherwise(snapshot, token):
            for symbol, index, at in _uses(snapshot, token)[:1]:
                origin = snapshot.grammar.origins[symbol][index]
                message = f"The parser never gets {_name(token)}, because the lexer skips it"
                advice = "Take it out of the rules, or do not skip it."
                span, name = part_span(origin, at), origin.definition.name
                yield Finding("shadowed-token", "warning", span, message, name, advice, tokens=(token.label,))


def _takes_the_start(rivalry: Rivalry) -> str:
    start = rivalry.text[: rivalry.winner.automaton.longest(rivalry.text, 0)]
    return f"{_name(rivalry.winner)} takes the {quoted(start)} of {quoted(rivalry.text)}"


def overlaps(snapshot: Snapshot) -> Iterator[Finding]:
    is_ahead = snapshot.lexicon.manner == "ahead"
    for rivalry in (one for one in snapshot.derived(rivalries) if not one.is_total):
        loser, winner, text, _ = rivalry
        if is_ahead and winner.string and _stands_beside(snapshot, rivalry):
            continue
        if not is_ahead and rivalry.is_about_a_start:
            first, advice = _takes_the_start(rivalry), f"Give {_name(loser)} a higher priority."
        elif is_ahead or winner.string:
            first = f"{_name(winner)} takes the text {quoted(text)} from {_name(loser)}"
            advice = f"Allow {_name(winner)} wherever {_name(loser)} can stand, or let the two match different texts."
        else:
            first = f"{_name(winner)} and {_name(loser)} both match {quoted(text)}"
            advice = "Let the two match different texts, or use one token for both."
        lines = [first, _why(snapshot, rivalry)]
        yield from filter(None, [_finding(snapshot, "token-overlap", rivalry, lines, advice)])


def comes_of_an_overlap(snapshot: Snapshot, choice: int, indexes: list[int]) -> bool:
    """Whether these alternatives compete only through tokens that have a `token-overlap`."""
    if not snapshot.prediction.twins or not snapshot.settings.reports("token-overlap"):
        return False
    rows, seen = snapshot.view.productions[choice], 0
    for predicted in (snapshot.prediction.predict(choice, rows[index]) for index in indexes):
        if predicted & seen:
            return False
        seen |= predicted
    reported = (kind for one in snapshot.derived(rivalries) for kind in (*one.loser.kinds, *one.winner.kinds))
    return not snapshot.prediction.conflicts.get(choice, -1) & ~mask_of(reported)


def _name(token: LexicalToken) -> str:
    return f"the string {quoted(token.label)}" if token.is_literal else quoted(token.label)


def _why(snapshot: Snapshot, rivalry: Rivalry) -> str:
    manner, (loser, winner, _, _) = snapshot.lexicon.manner, rivalry
    if manner == "ahead":
        order = "A string in a parser rule comes before every token." if winner.is_literal else ""
        return f"Of the tokens that match the longest text, the lexer takes the first. {order}".rstrip()
    if winner.traits.priority != loser.traits.priority:
        return f"Where both can stand, the higher priority of {_name(winner)} decides."
    if rivalry.is_about_a_start:
        return "The lexer takes the first token that matches, not the longest, and tries the widest first."
    if manner == "fitting" and not winner.string:
        return "Both can stand at the same place, so a scanner cannot tell which is meant."
    return "Both can stand at the same place, and " + (
        "a string wins its own text." if winner.string else "a lexer gives the text to only one."
    )


def _finding(snapshot: Snapshot, code: str, rivalry: Rivalry, lines: list[str], advice: str) -> Finding | None:
    span, other = _place(snapshot, rivalry.loser), _place(snapshot, rivalry.winner)
    if span is None and rivalry.winner.is_literal:
        span = other
    if span is None:
        return None
    definition = snapshot.document.definition_at(span.start)
    return Finding(
        code,
        "warning",
        span,
        "\n".join([lines[0][0].upper() + lines[0][1:], *lines[1:]]),
        definition.name if definition else None,
        advice,
        tuple(
            Related(other, f"This matches {quoted(rivalry.text)} too") for other in [other] if other and other != span
        ),
        tokens=tuple(sorted({rivalry.loser.label, rivalry.winner.label})),
        example=(rivalry.text,),
        details=partial(_with_a_sentence, snapshot, rivalry),
        fixes=partial(_fixes, snapshot, rivalry),
    )


def _place(snapshot: Snapshot, token: LexicalToken) -> Span | None:
    """Its rule, or else its first use."""
    if token.rule is not None:
        return snapshot.document.rules[snapshot.grammar.names[token.rule]][0].head
    origins = snapshot.grammar.origins
    return next((part_span(origins[symbol][index], at) for symbol, index, at in _uses(snapshot, token)), None)


def _uses(snapshot: Snapshot, token: LexicalToken) -> list[tuple[int, int, int]]:
    """In the syntax, in the order of the file. A wildcard is none."""
    nodes, is_ahead = snapshot.lexicon.nodes, snapshot.lexicon.manner == "ahead"
    kinds = (kind for kind in token.kinds if not (is_ahead and isinstance(nodes.get(kind), CharSet | Except)))
    return [use for kind in kinds for use in snapshot.derived(_uses_by_terminal).get(kind, ())]


def _uses_by_terminal(snapshot: Snapshot) -> dict[int, list[tuple[int, int, int]]]:
    grammar, view = snapshot.grammar, snapshot.view
    terminals, found = dict(grammar.stand_ins.values()), dict[int, list[tuple[int, int, int]]]()
    for symbol in sorted(range(len(view.productions)), key=grammar.rank):
        for index, rhs in enumerate(
            view.productions[symbol] if view.is_syntax[symbol] and grammar.sources[symbol] else ()
        ):
            for position, item in enumerate(rhs):
                found.setdefault(terminals.get(item, item), []).append((symbol, index, position))
    return found


def _is_used(snapshot: Snapshot, token: LexicalToken) -> bool:
    return token.kinds[:1] != (stray_kind(snapshot.lexicon),)


def _is_given_otherwise(snapshot: Snapshot, token: LexicalToken) -> bool:
    """Another rule or some code may give its type, and the rule is then only its declaration."""
    lexicon = snapshot.lexicon
    pieces = (piece for document in lexicon.documents for _, piece in document.unusual_pieces)
    return lexicon.manner == "ahead" and any(one.name == token.label for piece in pieces for one in piece.mentions)


def _stands_beside(snapshot: Snapshot, rivalry: Rivalry) -> bool:
    """Whether each use of the loser is an alternative, beside one that is just the winner."""
    rows = snapshot.view.productions
    allowed = {symbol for symbol, index, _ in _uses(snapshot, rivalry.winner) if len(rows[symbol][index]) == 1}
    return all(
        symbol in allowed and len(rows[symbol][index]) == 1 for symbol, index, _ in _uses(snapshot, rivalry.loser)
    )


def _with_a_sentence(snapshot: Snapshot, rivalry: Rivalry, finding: Finding) -> Finding:
    from grammar_ls.parsing.spelling import Speller  # Most grammars have no such finding.
    from grammar_ls.parsing.trying import CannotTry, try_sentence

    loser, shortest, contexts = rivalry.loser, snapshot.shortest, snapshot.contexts
    # Each try parses a sentence, so where findings are many, only the first get one.
    is_early = rivalry in snapshot.derived(rivalries)[:_MOST_WITH_A_SENTENCE]
    uses = [use for use in _uses(snapshot, loser) if use[0] in contexts.costs and is_early]
    for symbol, index, position in sorted(uses, key=lambda use: contexts.costs[use[0]])[:_MOST_SENTENCES]:
        (left, right), rhs = contexts.around(symbol), snapshot.view.productions[symbol][index]
        before, after = shortest.sentence(left + rhs[:position]), shortest.sentence(rhs[position + 1 :] + right)
        if before is None or after is None:
            continue
        speller = snapshot.derived(Speller)
        words = [*map(speller.word, before), rivalry.text, *map(speller.word, after)]
        with suppress(CannotTry):
            text = speller.joined(words)
            trial = try_sentence(snapshot, text, snapshot.start.rules[0], _STEPS_FOR_A_SENTENCE, takes_names=False)
            # It must fail at this token or later, and the others must be read as they are meant.
            is_read = [word.text for word in trial.words if word.text] == list(filter(None, words))
            if not trial.is_accepted and is_read and trial.offset >= len(speller.joined(words[: len(before)])):
                evidence = f"So the parser refuses {quoted(text, LONGEST_EVIDENCE)}, which the rules seem to allow."
                return finding.with_evidence(evidence)._replace(example=tuple(filter(None, words)))
    return finding


def _fixes(snapshot: Snapshot, rivalry: Rivalry) -> Iterator[Action | None]:
    from grammar_ls.rewrites.transforms import reorder_tokens

    loser, winner, _, is_total = rivalry
    if snapshot.lexicon.manner == "ahead" and is_total and not _is_used(snapshot, loser):
        yield reorder_tokens.make_fragment(snapshot, loser) if loser.rule in snapshot.references.used else None
    if is_total and not winner.string:
        yield reorder_tokens.put_first(snapshot, loser, winner)
    if not is_total and winner.kinds and loser.kinds and snapshot.lexicon.manner != "fitting":
        origins = ((snapshot.grammar.origins[symbol][index], at) for symbol, index, at in _uses(snapshot, loser))
        uses = {one.definition.span(one.parts[at]) for one, at in origins if isinstance(one.parts[at], Name)}
        if winner.string and uses and (other := _place(snapshot, winner)):
            yield reorder_tokens.allow_beside(snapshot, sorted(uses), other)
