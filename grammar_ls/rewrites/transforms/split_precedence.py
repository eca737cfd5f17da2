"""Splits ambiguous operators, as in `E → E + E | E * E | id`, into levels of precedence."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.choices import as_rounds, with_operands_once, with_plus, with_suffixes_once
from grammar_ls.rewrites.algebra.heirs import share_operands, share_suffix, with_heirs
from grammar_ls.rewrites.algebra.hidden_operands import with_operand_in_front, without_added_groups
from grammar_ls.rewrites.algebra.loops import one_round
from grammar_ls.rewrites.algebra.operators import DEEPEST_WRAPPER, LEVELS, level_of
from grammar_ls.rewrites.algebra.ranking import Level, by_operator, levels_of, mark_of
from grammar_ls.rewrites.algebra.spaces import is_space
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Term,
    atoms,
    either,
    loop,
    rule_of,
    size,
    spliced,
)
from grammar_ls.text.wording import quoted

_MOST_COPIED_SIGNS = 6
#: By custom, what follows one of these is a whole expression.
_OPENERS = frozenset({"return", "yield", "throw", "raise", "break", "print", "assert", "lambda", "fn", "fun", "do"})
#: Each ends the parameters of a lambda.
_HEAD_ENDS = frozenset({"|", "->", "=>", "→", "."})
#: So many rules named like `call_expr` make a habit.
_LEAST_KINDS = 3
#: For a level's word, those that can stand before the rule's name. The author may have taken the first.
_ADJECTIVES = {
    "sum": ("additive", "sum"),
    "term": ("multiplicative", "product"),
    "comparison": ("comparison", "relational"),
    "binary": ("binary", "infix"),
    "conditional": ("conditional", "ternary"),
    "assignment": ("assignment", "assign"),
    "unary": ("unary", "prefix"),
    "postfix": ("postfix", "suffix"),
    "primary": ("primary", "atomic"),
}


def _offer(snapshot: Snapshot, target: Target, right: bool, is_tight: bool = False) -> Action | None:
    """With `is_tight`, even `lambda x . e` becomes a prefix operator. That leaves no conflict, but few mean it so."""
    number = snapshot.references.numbers[target.rule]
    if number not in snapshot.left_recursion.component_of or not snapshot.terminating[number]:
        return None
    trial = Draft(snapshot)
    alternatives = _operator_forms(trial, target.rule, is_tight)
    levels = levels_of(trial, target.rule, alternatives, right)
    if not levels or not any(target.rule not in (option.first_rule, option.last_rule) for option in alternatives):
        return None
    if any(
        option.only_rule and _holds_operator(trial, target.rule, option.only_rule, DEEPEST_WRAPPER, is_tight)
        for option in alternatives
    ):
        # An operator would stay behind, and be split off again and again.
        return None
    steps = [quoted(str(level).removesuffix(" (right)" if right else "")) for level in levels]
    if prefixed := [option for option in alternatives if _is_prefixed(trial, target.rule, option, is_tight)]:
        looser = levels[:-1] if _member_as_suffix(trial, levels, prefixed, has_suffixes=False) else levels
        steps.insert(len(looser) - _has_power_before_sign(looser, prefixed), f"prefix {_marks_of(prefixed)}")
    if _level_of_suffixes(levels, suffixed := _suffixed(target.rule, alternatives)):
        steps.insert(len(levels), _marks_of([option.without_first() for option in suffixed]))
    elif suffixed:
        steps.append("the suffixes")
    order = ", then ".join(steps)
    side = "right" if right else "left"
    title = f"Split {quoted(target.rule)} into {side}-associative levels, loosest first: {order}"
    if not prefixed and not suffixed and [level.word for level in levels] == ["application"]:
        title = f"Split {quoted(target.rule)} into a {side}-associative list and its items"
    # A rule in doubt may be one more operator, which the levels would lack.
    group = snapshot.left_recursion.rules_of(snapshot.left_recursion.component_of[number])
    in_doubt = {snapshot.grammar.names[rule] for rule in group} & snapshot.document.doubts.keys()
    rules = (target.rule, *sorted((trial.opened | in_doubt) - {target.rule, *trial.anchors}))
    run = partial(_split, name=target.rule, right=right, is_tight=is_tight, trial=trial)
    return Action(title, run, rules, changes_names=True)


def _marks_of(operators: list[Alternative]) -> str:
    return quoted(" ".join(dict.fromkeys(map(mark_of, operators))))


def _suffixed(name: str, forms: Alternatives) -> list[Alternative]:
    return [form for form in forms if form.first_rule == name != form.last_rule]


def _has_power_before_sign(levels: list[Level], prefixed: list[Alternative]) -> bool:
    """By custom, `-x ^ 2` is `-(x ^ 2)`."""
    return bool(prefixed) and levels[-1].word == "power"


def _member_as_suffix(
    draft: Draft, levels: list[Level], prefixed: list[Alternative], has_suffixes: bool
) -> Alternative | None:
    """What leads to the right operand of `e "." e`, if that is to bind as a suffix does: `-a.f(x)` is `-((a.f)(x))`."""
    signs = tuple(one.holding(one.items[:-1]) for one in prefixed)
    if len(levels) < 2 or levels[-1].word != "member" or levels[-1].groups_right or not (signs or has_suffixes):
        return None
    if not draft.is_extended or size(signs) > _MOST_COPIED_SIGNS or draft.is_nullable(Group(signs)):
        return None
    return _as_one(levels[-1].operators).then(Alternative((loop(signs),) if signs else ()))


def offer_in_group(snapshot: Snapshot, target: Target, is_tight: bool = False) -> Action | None:
    """For the first rule with ambiguous operators among those that recurse through this one."""
    recursion = snapshot.left_recursion
    group = recursion.component_of.get(snapshot.references.numbers[target.rule])
    # Where a rule derives just itself through empty operands, levels would only multiply the cycle.
    cyclic = snapshot.cycles.component_of
    rules = [
        rule for rule in recursion.rules_of(group or frozenset()) if not (snapshot.nullable[rule] and rule in cyclic)
    ]
    offers = (_offer(snapshot, Target(snapshot.grammar.names[rule]), False, is_tight) for rule in rules)
    return next((action for action in offers if action and not action.obstacle(snapshot)), None)


def _is_prefixed(draft: Draft, name: str, form: Alternative, is_tight: bool) -> bool:
    """`"-" e` or a cast. `"if" e "then" e` stays an operand, so that it can still reach as far as it will."""
    if form.last_rule != name or form.first_rule == name:
        return False
    first, *others = form.items[:-1]
    if rule_of(first) is None:
        others = [item for item in others if rule_of(item) == name or not is_space(item)]
    mark = mark_of(Alternative((first,)))
    required = [item for item in others if not (isinstance(item, Group) and item.least == 0)]
    is_one_mark = (not required or _is_one_operator(draft, first, required)) and mark.lower() not in _OPENERS
    # The head of a lambda is no operator, though it is one symbol, or two marks round an option.
    has_parameters = len(others) > len(required) and any(mark_of(Alternative((one,))) in _HEAD_ENDS for one in required)
    is_one_mark = is_one_mark and _is_a_mark(draft, first) and not has_parameters
    is_cast = mark == "(" and mark_of(Alternative(form.items[-2:-1])) == ")"
    return is_tight or is_one_mark or is_cast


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


def _is_operand(draft: Draft, name: str, form: Alternative, is_tight: bool) -> bool:
    return form.first_rule != name and not _is_prefixed(draft, name, form, is_tight)


def _operator_forms(draft: Draft, name: str, is_tight: bool) -> Alternatives:
    """The alternatives, with a rule such as `binary: expr op expr` written out, and `("+" | "*")` taken apart."""
    return tuple(
        single
        for option in _written_out(draft, name, draft.peek(name), DEEPEST_WRAPPER, is_tight)
        for form in _without_repetition(name, one_round(name, option))
        for single in by_operator(draft, name, form)
        if single.only_rule != name
    )


def _without_repetition(name: str, form: Alternative) -> Alternatives:
    """In the rule `e`, `e ("+" e)*` adds just what `e "+" e` does."""
    last = form.items[-1] if len(form.items) == 2 and form.first_rule == name else None
    if not isinstance(last, Group) or last.least > 1 or last.most == 0:
        return (form,)
    is_operator = all(option.last_rule == name for option in last.alternatives)
    return tuple(form.holding(form.items[:1]).then(option) for option in last.alternatives) if is_operator else (form,)


def _written_out(
    draft: Draft, name: str, alternatives: Alternatives, depth: int, is_tight: bool
) -> Iterator[Alternative]:
    """A rule with `name` as an operand at either end is opened, since that operand must change."""
    for option in spliced(alternatives):
        rule = option.only_rule
        if rule and _holds_operator(draft, name, rule, depth, is_tight):
            first, *others = _keeping_its_name(
                draft, name, rule, list(_written_out(draft, name, draft.get(rule), depth - 1, is_tight)), is_tight
            )
            yield from (option.without_first().then(first) if option.above + option.beside else first, *others)
        else:
            yield from with_operand_in_front(draft, name, option)


def _keeping_its_name(
    draft: Draft, name: str, rule: str, forms: list[Alternative], is_tight: bool
) -> Sequence[Alternative]:
    """Operators go to their levels. A rule's operands, or its postfix part, live on under its name."""
    operands = [form for form in forms if _is_operand(draft, name, form, is_tight)]
    is_postfix = all(form.first_rule == name != form.last_rule for form in forms)
    if draft.is_entry(rule) or len(draft.users(rule)) > 1 or not (operands or is_postfix):
        return forms
    operators = [form for form in forms if form not in operands and not is_postfix]
    return [*operators, *with_heirs(draft, rule, tuple(operands or forms), [name])]


def _holds_operator(draft: Draft, name: str, rule: str, depth: int, is_tight: bool) -> bool:
    if rule == name or not depth or not draft.can_open(rule):
        return False
    options = (new for old in spliced(draft.peek(rule)) for new in with_operand_in_front(draft, name, old))
    return any(
        not _is_operand(draft, name, option, is_tight)
        or (option.only_rule and _holds_operator(draft, name, option.only_rule, depth - 1, is_tight))
        for option in options
    )


def _split(draft: Draft, name: str, right: bool, is_tight: bool, trial: Draft) -> None:
    """`trial` has the operator forms written out already, and so knows which rules that opens."""
    draft.get(name)
    _share_with_other_users(draft, name, trial.opened - {name, *trial.anchors}, is_tight)
    alternatives = _operator_forms(draft, name, is_tight)
    levels = levels_of(draft, name, alternatives, right)
    nullable = draft.is_nullable(draft.reference(name))
    prefixed = [option for option in alternatives if _is_prefixed(draft, name, option, is_tight)]
    suffixed = _suffixed(name, alternatives)
    operands = [option for option in alternatives if _is_operand(draft, name, option, is_tight)]
    settled, suffixed = (suffixed, []) if (own_word := _level_of_suffixes(levels, suffixed)) else ([], suffixed)
    if member := _member_as_suffix(draft, levels, prefixed, bool(suffixed)):
        levels.pop()
    power = levels.pop() if _has_power_before_sign(levels, prefixed) else None
    tighter_ones = ((own_word, settled), ("unary", prefixed), ("power", power), ("postfix", suffixed or member))
    # The loosest level keeps the rule's own name.
    _, *words = *(level.word for level in levels), *(word for word, part in tighter_ones if part)
    role = "item" if not words and levels[0].word in ("sequence", "application") else "primary"
    *patterns, last = _patterns(draft, name, [*words, role])
    rules = [draft.reference(name), *(draft.create(name, pattern, nullable) for pattern in patterns)]
    # Where the one operand is one symbol, a new rule would only be another name for it.
    only = operands[0].items[0] if len(operands) == len(operands[0].items) == 1 else None
    rules.append(only if isinstance(only, Atom) else draft.add(name, last, tuple(operands)))

    steps = pairwise(Alternative((rule,)) for rule in rules)
    for level in levels:
        this, tighter = next(steps)
        draft.put(this.only_rule or "", _level_body(draft, level, this, tighter))
    if settled:
        this, tighter = next(steps)
        _put_suffixes(draft, this, tighter, tuple(option.without_first() for option in settled))
    if prefixed:
        this, tighter = next(steps)
        draft.put(this.only_rule or "", [*(one.holding(one.items[:-1] + this.items) for one in prefixed), tighter])
        if power:
            # An exponent may have a sign of its own.
            signed, (this, tighter) = this, next(steps)
            draft.put(this.only_rule or "", _level_body(draft, power, signed, tighter))
    if suffixed or member:
        this, tighter = next(steps)
        suffixes = (*(option.without_first() for option in suffixed), *([member.then(tighter)] if member else []))
        _put_suffixes(draft, this, tighter, suffixes)


def _share_with_other_users(draft: Draft, name: str, opened: set[str], is_tight: bool) -> None:
    """An opened rule may stay for the sake of another user. The levels then refer to its parts, and copy none."""
    for rule in sorted(opened):
        share_suffix(draft, rule, name, opened | {name})
        stays = not set(draft.users(rule)) <= opened | {name}
        if stays and _holds_operator(draft, name, rule, DEEPEST_WRAPPER, is_tight):
            own = (one for one in spliced(draft.peek(rule)) if one.first_rule not in opened)
            share_operands(draft, rule, tuple(one for one in own if _is_operand(draft, name, one, is_tight)))


def _level_of_suffixes(levels: list[Level], suffixed: list[Alternative]) -> str:
    """The author has ranked `e "+" term` already. If that is tighter than the other operators, it is a level too."""
    marks = [one.items[1] if len(one.items) == 3 and one.last_rule else None for one in suffixed]
    word, *others = {level_of(mark) if isinstance(mark, Atom) else None for mark in marks} or {None}
    if others or word is None or word not in ("sum", "term"):
        return ""
    ranks = list(LEVELS)
    return "" if any(level.word in ranks[ranks.index(word) :] for level in levels) else word


def _put_suffixes(draft: Draft, this: Alternative, tighter: Alternative, suffixes: Alternatives) -> None:
    looped: Alternatives = (tighter.then(Alternative((loop(as_rounds(suffixes)),))),)
    looped = looped if draft.habits.has_only_literal_parentheses else with_operands_once(looped)
    draft.put(this.only_rule or "", looped if draft.is_extended else [*map(this.then, suffixes), tighter])
    for rule in list(draft.before):
        draft.put(rule, without_added_groups(draft.peek(rule)))


def _patterns(draft: Draft, name: str, words: list[str]) -> list[str]:
    """`expr_and`, or `and_expr` among rules such as `call_expr`, if all the levels can have such names."""
    own = words_of(name)
    kinds = sum(
        len(other) > len(own) and other[-len(own) :] == own for other in map(words_of, draft.snapshot.document.rules)
    )
    if kinds >= _LEAST_KINDS and "item" not in words:
        choices = [[f"{one} *" for one in _ADJECTIVES.get(word, (word,))] for word in words]
        free = [next(filter(partial(draft.has_free_name, name), patterns), "") for patterns in choices]
        if all(free):
            return free
    return [f"* {word}" for word in words]


def _level_body(draft: Draft, level: Level, this: Alternative, tighter: Alternative) -> list[Alternative]:
    if not draft.is_extended:
        left, right = (tighter, this) if level.groups_right else (this, tighter)
        return [*(left.then(operator).then(right) for operator in spliced(level.operators)), tighter]
    operators = spliced(level.operators) if draft.habits.has_only_literal_parentheses else [_as_one(level.operators)]
    if level.groups_right:
        return [tighter.then(either([*(operator.then(this) for operator in operators), EMPTY]))]
    row = tighter.then(Alternative((loop(operator.then(tighter) for operator in operators),)))
    return [with_plus(row) if draft.habits.has_plus else row]


def _as_one(operators: list[Alternative]) -> Alternative:
    """The spaces round them are written once."""
    if len({one.key[:1] for one in operators}) > 1 or not operators[0].items or not is_space(operators[0].items[0]):
        return either(operators)
    marks = either(one.without_first() for one in operators)
    return Alternative(operators[0].items[:1]).then(with_suffixes_once([marks], least_saved=1))


SPLIT_LEFT = Rewrite(
    "split-precedence", "Split ambiguous operators into left-associative levels", partial(_offer, right=False)
)
SPLIT_RIGHT = Rewrite(
    "split-precedence-right",
    "Split ambiguous operators into right-associative levels",
    partial(_offer, right=True),
)
