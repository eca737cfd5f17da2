from collections.abc import Iterator
from functools import cache, partial

from grammar_ls.analysis.ll.dangling import DanglingElse
from grammar_ls.analysis.ll.flat_productions import as_written
from grammar_ls.analysis.lr.open_conflicts import with_precedence
from grammar_ls.analysis.sentences.ambiguity import proof_budget, prove
from grammar_ls.analysis.sentences.shortest import ENDLESS, LONGEST_EXAMPLE
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related, under_lr, unless_settled
from grammar_ls.checks.on_demand import factoring
from grammar_ls.checks.phrases import headline, part_span, rule_name, token_list, two_readings
from grammar_ls.grammar.model import Symbols
from grammar_ls.parsing.branches import Branch, bracketed, readable, symbol_text
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import match_else, suppress
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    origins = snapshot.grammar.origins
    reported: set[object] = set()
    for found in snapshot.dangling_elses:
        # The else part may be a rule of its own; the finding belongs where it is made optional.
        holder = found.holder
        span = part_span(origins[holder.parent][holder.alternative], holder.position)
        place = (holder.parent, found.tokens)
        if {span, place} & reported or not found.tokens & ~snapshot.derived(with_precedence):
            continue
        reported |= {span, place}
        name = rule_name(snapshot, holder.parent)
        keyword = token_list(snapshot, found.tokens)
        end, opener = found.short_end, _opener(snapshot, found)
        yield Finding(
            "dangling-else",
            "warning",
            span,
            "\n".join(
                [
                    headline(
                        f"Dangling {keyword} in {quoted(name)}: it can belong to the inner or the outer {opener}",
                        f"Dangling {keyword} in {quoted(name)}",
                        f"Dangling else in {quoted(name)}",
                    ),
                    *_readings(snapshot, found),
                ]
            ),
            name,
            "Split the statements into matched and open ones, close the construct with a keyword, or accept "
            "that it binds to the nearest.",
            (
                Related(
                    part_span(origins[end.parent][end.alternative], end.position),
                    f"This can itself end in an inner {opener} with no {keyword}",
                ),
            ),
            tuple(snapshot.label_set(found.tokens)),
            fixes=partial(_fixes, snapshot, found, name),
            details=partial(_with_example, snapshot, found),
            cause=(name, found.tokens, opener),
        )


def _parts(snapshot: Snapshot, found: DanglingElse) -> list[Symbols]:
    """The outer construct up to the inner one, the inner one's short form, and the else part."""
    # Empty statements would make the example hard to read.
    statement = snapshot.shortest.not_empty(found.statement)
    parts = (found.opening + found.between, (*found.opening, found.statement), found.else_part)
    return [sum((statement if item == found.statement else (item,) for item in part), ()) for part in parts]


def _opener(snapshot: Snapshot, found: DanglingElse) -> str:
    """The keyword that the construct opens with, such as `if`."""
    opening = snapshot.shortest.sentence(found.opening or found.between) or ()
    label = "".join(snapshot.labels(opening[:1]))
    return quoted(label, 20) if label[:1].isalpha() else "construct"


def _readings(snapshot: Snapshot, found: DanglingElse) -> list[str]:
    if any(snapshot.shortest.length(part) > LONGEST_EXAMPLE for part in _parts(snapshot, found)):
        return []
    short, rest = found.forms
    opening, tail = (
        _sketch(snapshot, found, part, shows_keyword=True) for part in (as_written(short)[:-1], as_written(rest))
    )
    outer = opening + _sketch(snapshot, found, found.between, shows_keyword=not opening)
    inner = opening + _sketch(snapshot, found, (found.statement,), shows_keyword=False)
    return two_readings([*outer, "⟦", *inner, *tail, "⟧"], [*outer, "⟦", *inner, "⟧", *tail])


def _sketch(snapshot: Snapshot, found: DanglingElse, symbols: Symbols, shows_keyword: bool) -> list[str]:
    """Rules go by their names. With `shows_keyword`, the first is opened as far as its first word."""
    shortest, grammar = snapshot.shortest, snapshot.grammar
    words: list[str] = []
    pending = list(reversed(symbols))
    while pending:
        symbol = pending.pop()
        if symbol == found.statement:
            # It need not be a rule itself: Wirth's statements are one option.
            words.append(rule_name(snapshot, symbol))
        elif symbol < 0 or (grammar.is_rule(symbol) and (words or not shows_keyword)):
            words.append(symbol_text(snapshot, symbol))
        elif shortest.lengths[symbol]:
            pending += reversed(shortest.productions[symbol][shortest.best[symbol]])
    return words


def _with_example(snapshot: Snapshot, found: DanglingElse, finding: Finding) -> Finding:
    """A whole sentence with two parse trees, if the start leads here."""
    if snapshot.contexts.costs.get(found.construct, ENDLESS) > LONGEST_EXAMPLE:
        return finding
    left, right = snapshot.contexts.around(found.construct)
    sentence = snapshot.shortest.sentence(sum(_parts(snapshot, found), left) + right)

    @cache
    def trees() -> list[Branch]:
        everything = range(len(snapshot.view.productions))
        proof = prove(snapshot, sentence, everything, budget=proof_budget(len(snapshot.dangling_elses)))
        # As in the message, the reading whose inner construct closes last comes first.
        found = readable(snapshot, *proof.trees) if proof else []
        return sorted(found, key=lambda tree: [word == "⟧" for word in bracketed(tree) if word != "⟦"])

    return finding._replace(example=None if sentence is None else tuple(snapshot.labels(sentence)), trees=trees)


def _fixes(snapshot: Snapshot, found: DanglingElse, name: str) -> Iterator[Action | None]:
    yield match_else.action_for(snapshot, found)
    keyword = token_list(snapshot, found.tokens)
    title = f"Accept that {keyword} binds to the nearest {_opener(snapshot, found)}"
    yield suppress.offer(snapshot, Target(name, argument="dangling-else"), title, "it binds to the nearest")
    yield factoring(snapshot, rule_name(snapshot, found.choice))


CHECK = Check(
    "dangling-else",
    _find,
    targets=("ll1", "top-down", "lr", "any"),
    matters_to=unless_settled,
    needs_automaton=under_lr,
)
