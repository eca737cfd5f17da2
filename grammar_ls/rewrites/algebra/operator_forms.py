"""The alternatives of an expression, told apart as operands and as prefix, suffix and binary operators."""

from collections.abc import Iterator, Sequence
from itertools import filterfalse

from grammar_ls.rewrites.algebra.brackets import is_a_cast
from grammar_ls.rewrites.algebra.covered_forms import Coverage
from grammar_ls.rewrites.algebra.heirs import with_heirs
from grammar_ls.rewrites.algebra.hidden_operands import with_operand_in_front
from grammar_ls.rewrites.algebra.loops import one_round
from grammar_ls.rewrites.algebra.operators import DEEPEST_WRAPPER
from grammar_ls.rewrites.algebra.ranking import by_operator, is_assignment, levels_of, mark_of
from grammar_ls.rewrites.algebra.spaces import is_space
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Atom,
    Group,
    Term,
    atoms,
    can_be_left_out,
    keys,
    loops_among,
    rule_of,
    spliced,
)
from grammar_ls.work.lazy_pattern import lazy_pattern

#: By custom, what follows one of these is a whole expression.
_OPENER = lazy_pattern(
    r"(?i)<?(?:return|yield|throw|raise|break|print(?:ln)?|echo|assert|defer|spawn|go|lambda|fn|fun|func(?:tion)?|do)>?"
    r"|[-=]>"
)
#: Each ends the parameters of a lambda.
_HEAD_ENDS = frozenset({"|", "->", "=>", "→", "."})


def is_prefixed(draft: Draft, name: str, form: Alternative, is_tight: bool) -> bool:
    """`"-" e` or a cast. `"if" e "then" e` stays an operand, so that it can still reach as far as it will."""
    if form.last_rule != name or form.first_rule == name:
        return False
    first, *others = form.items[:-1]
    if rule_of(first) is None:
        others = [item for item in others if rule_of(item) == name or not is_space(item)]
    mark = mark_of(Alternative((first,)))
    required = list(filterfalse(can_be_left_out, others))
    is_one_mark = (not required or _is_one_operator(draft, first, required)) and not _OPENER.fullmatch(mark)
    # The head of a lambda is no operator, though it is one symbol, or two marks round an option.
    has_parameters = len(others) > len(required) and any(mark_of(Alternative((one,))) in _HEAD_ENDS for one in required)
    is_one_mark = is_one_mark and _is_a_mark(draft, first) and not has_parameters
    return is_tight or is_one_mark or is_a_cast(form.items[:-1])


def _is_one_operator(draft: Draft, first: Term, others: list[Term]) -> bool:
    """`"&" "mut"`, but not `name "="`."""
    marks = list(atoms(draft.peek(rule) if (rule := rule_of(first)) else [Alternative((first,))]))
    is_a_sign = all(mark.text != mark.unquoted and not any(map(str.isalnum, mark.unquoted)) for mark in marks)
    return is_a_sign and len(others) == 1 and isinstance(others[0], Atom) and others[0].text != others[0].unquoted


def _is_a_mark(draft: Draft, term: Term, depth: int = DEEPEST_WRAPPER) -> bool:
    """A token, or a choice of them."""
    if isinstance(term, Atom) and (term.rule is None or draft.is_token(term.rule)):
        return True
    options = term.alternatives if isinstance(term, Group) else draft.peek(term.rule or "")
    return depth > 0 and all(
        len(one.items) < 3 and all(_is_a_mark(draft, item, depth - 1) for item in one.items) for one in options
    )


def is_operand(draft: Draft, name: str, form: Alternative, is_tight: bool) -> bool:
    return form.first_rule != name and not is_prefixed(draft, name, form, is_tight)


def operator_forms(draft: Draft, name: str, is_tight: bool) -> Alternatives:
    """The alternatives, with a rule such as `binary: expr op expr` written out, and `("+" | "*")` taken apart."""
    written = _written_out(Coverage(draft, name), draft.peek(name), DEEPEST_WRAPPER, is_tight)
    forms = tuple(form for form in written if form.only_rule != name)
    return tuple(one for form in _with_whole_targets(draft, name, forms) for one in by_operator(draft, name, form))


def _with_whole_targets(draft: Draft, name: str, forms: Alternatives) -> Alternatives:
    """Where every `e` ends in a `unary`, `unary "=" e` adds just what `e "=" e` does, which gets the loosest level."""
    closed = [form for form in forms if form.last_rule != name and not _as_assignment(draft, name, form)]
    if len(closed) != 1 or not (target := closed[0].only_rule) or all(form.first_rule != name for form in forms):
        return forms

    def widened(form: Alternative) -> Alternative:
        assignment = _as_assignment(draft, name, form)
        if not assignment or assignment.first_rule != target:
            return form
        return form.holding((draft.reference(name), *assignment.items[1:]))

    # One with another target stays an operand, and still ends in an `e`.
    result = tuple(map(widened, forms))
    if result == forms or all(level.word != "assignment" for level in levels_of(draft, name, result, right=False)):
        # Beside `<`, it would be ranked as an equality.
        return forms
    for old in forms:
        if old.only_rule and old not in result:
            draft.get(old.only_rule)
    return result


def _as_assignment(draft: Draft, name: str, form: Alternative) -> Alternative | None:
    """The form, or the one alternative of the rule that it names, if that is like `target "=" e`."""
    body = draft.peek(rule) if (rule := form.only_rule) and draft.can_open(rule) else (form,)
    is_one = len(body) == 1 and len(body[0].items) == 3 and body[0].last_rule == name
    return body[0] if is_one and is_assignment(draft, body[0].items[1]) else None


def _without_repetition(name: str, form: Alternative) -> Alternatives:
    """In the rule `e`, `e ("+" e)*` and `e "+" e ("+" e)*` each add just what `e "+" e` does."""
    once, more = form.holding(form.items[:-1]), loops_among(form.items[-1:])
    is_repeated = more and not more[0].least and keys(more[0].alternatives) == (once.key[1:],)
    if is_repeated and once.first_rule == once.last_rule == name:
        return (once,)
    last = form.items[-1] if len(form.items) == 2 and form.first_rule == name else None
    if not isinstance(last, Group) or last.least > 1 or last.most == 0:
        return (form,)
    is_operator = all(option.last_rule == name for option in last.alternatives)
    return tuple(form.holding(form.items[:1]).then(option) for option in last.alternatives) if is_operator else (form,)


def _written_out(coverage: Coverage, alternatives: Alternatives, depth: int, is_tight: bool) -> Iterator[Alternative]:
    """A rule with the expression as an operand at either end is opened, since that operand must change."""
    draft, name = coverage.draft, coverage.name
    for option in filterfalse(coverage.covers, spliced(alternatives)):
        rule = option.only_rule
        if rule and holds_operator(draft, name, rule, depth, is_tight):
            if inside := list(_written_out(coverage, draft.get(rule), depth - 1, is_tight)):
                first, *others = _keeping_its_name(draft, name, rule, inside, is_tight)
                yield from (option.without_first().then(first) if option.above + option.beside else first, *others)
        else:
            for form in with_operand_in_front(draft, name, option):
                yield from _without_repetition(name, one_round(name, form))


def _keeping_its_name(
    draft: Draft, name: str, rule: str, forms: list[Alternative], is_tight: bool
) -> Sequence[Alternative]:
    """Operators go to their levels. A rule's operands, or its postfix part, live on under its name."""
    operands = [form for form in forms if is_operand(draft, name, form, is_tight)]
    is_postfix = all(form.first_rule == name != form.last_rule for form in forms)
    is_shared = draft.is_entry(rule) or len(draft.users(rule)) > 1 or rule in draft.renamed
    if is_shared or not (operands or is_postfix):
        return forms
    operators = [form for form in forms if form not in operands and not is_postfix]
    return [*operators, *with_heirs(draft, rule, tuple(operands or forms), [name])]


def holds_operator(draft: Draft, name: str, rule: str, depth: int, is_tight: bool) -> bool:
    if rule == name or not depth or not draft.can_open(rule):
        return False
    options = (new for old in spliced(draft.peek(rule)) for new in with_operand_in_front(draft, name, old))
    return any(
        not is_operand(draft, name, option, is_tight)
        or (option.only_rule and holds_operator(draft, name, option.only_rule, depth - 1, is_tight))
        for option in options
    )
