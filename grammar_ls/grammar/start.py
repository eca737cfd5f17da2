"""Chooses the start rule."""

from dataclasses import dataclass

from grammar_ls.grammar.graphs import reach, sources, spread
from grammar_ls.grammar.references import References
from grammar_ls.grammar.reuse import History
from grammar_ls.syntax.cutting.heads import name_of
from grammar_ls.syntax.tree import CharSet, Name, walk
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_DECLARED_NAME = lazy_pattern(r"[\s=]*(<[^>]+>|\w+)")
_MANY_MORE = 8
_USUAL_NAMES = frozenset({"s", "start", "root", "program", "goal", "grammar", "file"})


@dataclass(frozen=True)
class Start:
    rules: tuple[int, ...]
    reason: str
    #: A message for each name in the setting that is no rule.
    problems: tuple[str, ...] = ()
    #: False if it is inferred.
    is_given: bool = False


def choose_start(references: References, setting: tuple[str, ...], history: History) -> Start:
    def number(name: str) -> int | None:
        return references.numbers.get(references.document.resolve(Name(0, 0, name_of(name), angled=True)) or "")

    if not references.names:
        return Start((), "there is no rule")
    unknown = tuple(
        f"The start rule {quoted(name)} is not defined, so it is ignored" for name in setting if number(name) is None
    )
    if chosen := tuple(dict.fromkeys(rule for name in setting if (rule := number(name)) is not None)):
        return Start(chosen, "it is set", unknown, is_given=True)
    name, reason = _given_by_the_file(references)
    if (declared := number(name)) is not None:
        return Start((declared,), reason, unknown, is_given=True)
    if references.document.notation.dialect.declarations.has_many_starts:
        unused = (rule for rule in references.numbering.order if rule not in references.used)
        if roots := tuple(rule for rule in unused if not references.names[rule].isupper()):
            return Start(roots, "no other rule uses it", unknown, is_given=True)
    if references.document.notation.exact:
        return Start((_first_whole_input(references),), "it is the first rule that can be a whole input", unknown)
    if (widest := _wider_than_the_first(references, history)) is not None:
        return Start((widest,), "it reaches more of the grammar than the first rule does", unknown)
    return Start((0,), "it is the first rule", unknown)


def _first_whole_input(references: References) -> int:
    """Such a tool lets a program start anywhere. One of its entry rules that is no token is the likeliest."""
    has_tokens = references.document.notation.token_case == "upper"
    syntax = [rule for rule in references.numbering.order if not (has_tokens and references.names[rule][0].isupper())]
    special = references.document.notation.dialect.declarations.special_names
    syntax = [rule for rule in syntax if references.names[rule] not in special]
    entries = (rule for rule in syntax if rule in references.externally_used and rule not in references.used)
    return next(entries, next(iter(syntax), 0))


def _given_by_the_file(references: References) -> tuple[str, str]:
    """The name, if there is one, and the reason."""
    document = references.document
    declarations = document.notation.dialect.declarations
    for opener in declarations.start:
        for directive in document.directives((opener,)):
            if name := _DECLARED_NAME.match(directive):
                return name[1], f"{quoted(opener)} names it"
    if marked := document.marked_rules((declarations.start_mark,)):
        return marked[0], f"it is marked with {quoted(declarations.start_mark)}"
    if document.notation.token_case == "lower":
        return next((name for name in document.rules if name[0].isupper()), ""), "it is the first syntax rule"
    if document.notation.token_case == "declared":
        return references.names[0], "it is the first rule"
    return document.notation.start_name, "the notation starts from the rule of this name"


def _program_in(references: References) -> int | None:
    """Unless it is the first rule."""
    return next(filter(None, map(references.numbers.get, ("program", "Program", "PROGRAM"))), None)


def _reaches_it_from_inside(references: References, wider: int, inner: int, program: int) -> bool:
    """A rule that nothing uses yet reaches all of a program that can be nested, and little else. Both are masks."""
    extra = wider & ~inner
    is_wrapped = any(extra >> user & 1 for user in references.users[program])
    return bool(wider >> program & 1) and not is_wrapped and extra.bit_count() * 2 < inner.bit_count()


def _wider_than_the_first(references: References, history: History) -> int | None:
    graph = references.intended_graph
    total = len(graph)
    reached = history.kept("reach of the first rule", graph, lambda: reach(graph, [0]))
    is_named_as_start = references.names[0].lower() in _USUAL_NAMES
    body = references.document.definitions[0].rule.body
    is_alphabet = len(body.alternatives) >= 8 or any(isinstance(node, CharSet) for node in walk(body))
    # `PROGRAM ::= "program"` only names a keyword.
    is_keyword = references.names[0] == "PROGRAM" and 0 in references.used and not graph[0]
    if is_named_as_start and not is_keyword:
        return None
    is_most = len(reached) * 2 + (not is_alphabet) > total
    if is_most and not (0 in references.used and total - len(reached) >= max(_MANY_MORE, len(reached) // 2)):
        program = _program_in(references)
        return program if program and program not in references.used and 0 in reach(graph, [program]) else None
    reaches = spread(graph, [1 << number for number in range(total)])
    roots = sources(graph, range(total), references.numbering.places.__getitem__)
    best = max(roots, key=lambda number: reaches[number].bit_count())
    named = [rule for rule in roots if references.names[rule].lower() in _USUAL_NAMES]
    best = next((rule for rule in named if reaches[rule].bit_count() * 2 > reaches[best].bit_count()), best)
    program = _program_in(references)
    if program and _reaches_it_from_inside(references, reaches[best], reaches[program], program):
        best = program
    if named and graph[named[0]] and not is_most and reaches[best].bit_count() <= _MANY_MORE:
        # In a sketch, no rule reaches much, and the name says more.
        return named[0]
    size = reaches[best].bit_count()
    # Rules that lead to each other reach as much, and the most used of them is the one that the others spell out.
    peers = [rule for rule in references.numbering.order if reaches[rule] == reaches[best]]
    best = max(
        peers, key=lambda rule: (references.names[rule].lower() in _USUAL_NAMES, len({*references.users[rule], rule}))
    )
    if is_most and (not reaches[best] & 1 or size - len(reached) < max(_MANY_MORE, len(reached) // 2)):
        return None
    if reaches[best] & 1:
        return best if size * 2 > total or size >= 3 * len(reached) else None
    is_wide = size * 2 > total or (size * 3 > total and size >= 10 * len(reached))
    return best if is_wide and size >= 3 * len(reached) else None
