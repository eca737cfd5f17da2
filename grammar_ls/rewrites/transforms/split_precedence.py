"""Splits ambiguous operators, as in `E → E + E | E * E | id`, into levels of precedence."""

from functools import partial
from itertools import pairwise

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.choices import as_rounds, with_operands_once, with_plus, with_suffixes_once
from grammar_ls.rewrites.algebra.heirs import add_heir, share_operands, share_suffix
from grammar_ls.rewrites.algebra.hidden_operands import without_added_groups
from grammar_ls.rewrites.algebra.operator_forms import holds_operator, is_operand, is_prefixed, operator_forms
from grammar_ls.rewrites.algebra.operators import DEEPEST_WRAPPER, LEVELS, level_of
from grammar_ls.rewrites.algebra.ranking import PrecedenceLevel, levels_of, marks_of
from grammar_ls.rewrites.algebra.spaces import is_space
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.levels import LOCAL
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    distinct,
    either,
    loop,
    rules_in,
    size,
    spliced,
)
from grammar_ls.text.wording import quoted

_MOST_COPIED_SIGNS = 6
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
    if not any(number in family for family in snapshot.right_recursive_families):
        # Then it has no operand at its end.
        return None
    trial = Draft(snapshot)
    alternatives = operator_forms(trial, target.rule, is_tight)
    levels = levels_of(trial, target.rule, alternatives, right)
    if not levels or not any(target.rule not in (option.first_rule, option.last_rule) for option in alternatives):
        return None
    if any(
        option.only_rule and holds_operator(trial, target.rule, option.only_rule, DEEPEST_WRAPPER, is_tight)
        for option in alternatives
    ):
        # An operator would stay behind, and be split off again and again.
        return None
    steps = [quoted(str(level).removesuffix(" (right)" if right else "")) for level in levels]
    if prefixed := [option for option in alternatives if is_prefixed(trial, target.rule, option, is_tight)]:
        looser = levels[:-1] if _member_as_suffix(trial, levels, prefixed, has_suffixes=False) else levels
        steps.insert(len(looser) - _has_power_before_sign(looser, prefixed), f"prefix {_signs_of(prefixed)}")
    if _level_of_suffixes(levels, suffixed := _suffixed(target.rule, alternatives)):
        steps.insert(len(levels), _signs_of([option.without_first() for option in suffixed]))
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
    return Action(title, run, rules, changes_names=True, level=LOCAL)


def _signs_of(operators: list[Alternative]) -> str:
    return quoted(" ".join(dict.fromkeys(map(marks_of, operators))))


def _suffixed(name: str, forms: Alternatives) -> list[Alternative]:
    return [form for form in forms if form.first_rule == name != form.last_rule]


def _has_power_before_sign(levels: list[PrecedenceLevel], prefixed: list[Alternative]) -> bool:
    """By custom, `-x ^ 2` is `-(x ^ 2)`."""
    return bool(prefixed) and levels[-1].word == "power"


def _member_as_suffix(
    draft: Draft, levels: list[PrecedenceLevel], prefixed: list[Alternative], has_suffixes: bool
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


def _split(draft: Draft, name: str, right: bool, is_tight: bool, trial: Draft) -> None:
    """`trial` has the operator forms written out already, and so knows which rules that opens."""
    draft.get(name)
    opened = trial.opened - {name, *trial.anchors}
    _share_with_other_users(draft, name, opened, is_tight)
    alternatives = operator_forms(draft, name, is_tight)
    levels = levels_of(draft, name, alternatives, right)
    nullable = draft.is_nullable(draft.reference(name))
    prefixed = [option for option in alternatives if is_prefixed(draft, name, option, is_tight)]
    suffixed = _suffixed(name, alternatives)
    operands = [option for option in alternatives if is_operand(draft, name, option, is_tight)]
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
        body = _with_named_operators(draft, name, level, opened, this, tighter)
        draft.put(this.only_rule or "", body or _level_body(draft, level, this, tighter))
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


def _with_named_operators(
    draft: Draft, name: str, level: PrecedenceLevel, opened: set[str], this: Alternative, tighter: Alternative
) -> list[Alternative]:
    """Several forms such as `e "?" e ":" e` are too long to share an operand, and their rules live on as rests."""
    if not draft.is_extended or len(level.operators) < 2 or not all(len(one.items) > 2 for one in level.operators):
        return []
    if any(is_space(one.items[0]) for one in level.operators):
        return []
    rests = {one.key: one.then(this if level.groups_right else tighter) for one in level.operators}
    for rule in draft.snapshot.document.rules:
        inside = [one.key[1:-1] for one in draft.peek(rule)] if rule in opened else []
        if inside and rests.keys() >= set(inside) and set(draft.users(rule)) <= opened | {name}:
            heir = add_heir(draft, rule, "rest", distinct(rests[key] for key in inside))
            rests |= dict.fromkeys(inside, Alternative((heir,)))
    more = either([*rests.values(), EMPTY]) if level.groups_right else Alternative((loop(rests.values()),))
    return [tighter.then(more)]


def _share_with_other_users(draft: Draft, name: str, opened: set[str], is_tight: bool) -> None:
    """An opened rule may stay for the sake of another user. The levels then refer to its parts, and copy none."""
    in_order = partial(sorted, key=draft.snapshot.references.numbers.__getitem__)
    used_outside = [rule for rule in in_order(opened) if not set(draft.users(rule)) <= opened | {name}]
    staying = list(used_outside)
    for rule in staying:
        staying += in_order(opened.intersection(rules_in(draft.peek(rule))).difference(staying))
    for rule in in_order(opened):
        if len(draft.users(rule)) > 1 or rule in staying:
            share_suffix(draft, rule, name, opened | {name})
        if rule in used_outside and holds_operator(draft, name, rule, DEEPEST_WRAPPER, is_tight):
            own = (one for one in spliced(draft.peek(rule)) if one.first_rule not in opened)
            share_operands(draft, rule, tuple(one for one in own if is_operand(draft, name, one, is_tight)))


def _level_of_suffixes(levels: list[PrecedenceLevel], suffixed: list[Alternative]) -> str:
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
    usual = [[f"* {one}" for one in (word, *_ADJECTIVES.get(word, ())[1:])] for word in words]
    return [next(filter(partial(draft.has_free_name, name), patterns), patterns[0]) for patterns in usual]


def _level_body(draft: Draft, level: PrecedenceLevel, this: Alternative, tighter: Alternative) -> list[Alternative]:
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
