"""Splits ambiguous operators, as in `E → E + E | E * E | id`, into levels of precedence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.choices import as_rounds
from grammar_ls.rewrites.algebra.heirs import share_suffix, with_heirs
from grammar_ls.rewrites.algebra.hidden_operands import with_operand_in_front, without_last_group
from grammar_ls.rewrites.algebra.loops import one_round
from grammar_ls.rewrites.algebra.operators import LEVELS, RIGHT_BY_CUSTOM, level_of, level_of_class
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Term,
    atoms,
    distinct,
    either,
    loop,
    rule_of,
    rules_in,
    size,
    spliced,
)
from grammar_ls.text.wording import quoted

_DEEPEST_WRAPPER = 3
_MOST_UNKNOWN_LEVELS = 20
#: By custom, what follows one of these is a whole expression.
_OPENERS = frozenset({"return", "yield", "throw", "raise", "break", "print", "assert", "lambda", "fn", "fun", "do"})
#: Beside logical operators or shifts, these work on bits and not on sets.
_ON_BITS = {"union": "bit or", "intersection": "bit and"}


@dataclass
class _Level:
    word: str
    #: What stands between the two operands.
    operators: list[Alternative]
    groups_right: bool

    def __str__(self) -> str:
        return " ".join(dict.fromkeys(map(_marks, self.operators))) + " (right)" * self.groups_right


def _offer(snapshot: Snapshot, target: Target, right: bool, is_tight: bool = False) -> Action | None:
    """With `is_tight`, even `lambda x . e` becomes a prefix operator. That leaves no conflict, but few mean it so."""
    number = snapshot.references.numbers[target.rule]
    if number not in snapshot.left_recursion.component_of or not snapshot.terminating[number]:
        return None
    trial = Draft(snapshot)
    alternatives = _operator_forms(trial, target.rule, is_tight)
    levels = _levels(trial, target.rule, alternatives, right)
    if not levels or not any(target.rule not in (option.first_rule, option.last_rule) for option in alternatives):
        return None
    if any(
        option.only_rule and _holds_operator(trial, target.rule, option.only_rule, _DEEPEST_WRAPPER, is_tight)
        for option in alternatives
    ):
        # An operator would stay behind, and be split off again and again.
        return None
    order = ", then ".join(quoted(str(level).removesuffix(" (right)" if right else "")) for level in levels)
    if prefixed := [option for option in alternatives if _is_prefixed(trial, target.rule, option, is_tight)]:
        order += f", then prefix {quoted(' '.join(dict.fromkeys(map(_mark, prefixed))))}"
    side = "right" if right else "left"
    title = f"Split {quoted(target.rule)} into {side}-associative levels, loosest first: {order}"
    if not prefixed and not any(operator.items for level in levels for operator in level.operators):
        title = f"Split {quoted(target.rule)} into a {side}-associative list and its items"
    rules = (target.rule, *sorted(trial.opened - {target.rule, *trial.anchors}))
    return Action(title, partial(_split, name=target.rule, right=right, is_tight=is_tight), rules, changes_names=True)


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
    mark = _mark(Alternative((first,)))
    is_one_mark = all(isinstance(item, Group) and item.least == 0 for item in others) and mark.lower() not in _OPENERS
    # The head of a lambda is no operator, though it is one symbol.
    is_one_mark = is_one_mark and _is_a_mark(draft, first)
    is_cast = mark == "(" and _mark(Alternative(form.items[-2:-1])) == ")"
    return is_tight or is_one_mark or is_cast


def _is_a_mark(draft: Draft, term: Term, depth: int = _DEEPEST_WRAPPER) -> bool:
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
        for option in _written_out(draft, name, draft.peek(name), _DEEPEST_WRAPPER, is_tight)
        for form in _without_repetition(name, one_round(name, option))
        for single in _by_operator(draft, name, form)
        if single.only_rule != name
    )


def _without_repetition(name: str, form: Alternative) -> Alternatives:
    """In the rule `e`, `e ("+" e)*` adds just what `e "+" e` does."""
    last = form.items[-1] if len(form.items) == 2 and form.first_rule == name else None
    if not isinstance(last, Group) or last.least > 1 or last.most == 0:
        return (form,)
    is_operator = all(option.last_rule == name for option in last.alternatives)
    return tuple(form.holding(form.items[:1]).then(option) for option in last.alternatives) if is_operator else (form,)


def _by_operator(draft: Draft, name: str, form: Alternative) -> Alternatives:
    """Unknown operators that were written together stay together."""
    if len(form.items) != 3 or not form.first_rule == form.last_rule == name:
        return (form,)
    left, middle, right = form.items
    operators = _operators(draft, middle)
    known = [option for option in operators if option.items and _ranks(draft, option.items[0]) - {None}]
    if len(operators) == 1 or not known:
        return (form,)
    unknown = [option for option in operators if option not in known]
    return tuple(
        Alternative((left, *option.items, right), form.above + option.above, option.beside + form.beside)
        for option in (*known, *([either(unknown)] if unknown else []))
    )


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


def _operators(draft: Draft, term: Term, depth: int = _DEEPEST_WRAPPER) -> Alternatives:
    """A rule of operators stays whole unless they belong to different levels."""
    if level_of_class(rule_of(term) or "", _ranks(draft, term)):
        return (Alternative((term,)),)
    inner: Alternatives = ()
    if isinstance(term, Group):
        inner = term.alternatives if term.is_plain else ()
    elif term.rule and depth and draft.can_open(term.rule) and len(_ranks(draft, term, depth) - {None}) > 1:
        is_a_list = all(len(option.items) == 1 for option in draft.peek(term.rule))
        inner = draft.get(term.rule) if is_a_list or not draft.is_token(term.rule) else ()
    if not inner:
        return (Alternative((term,)),)
    return tuple(
        Alternative(new.items, old.above + new.above, new.beside + old.beside)
        for old in spliced(inner)
        for new in (_operators(draft, old.items[0], depth - 1) if len(old.items) == 1 and depth else (old,))
    )


def _ranks(draft: Draft, term: Term, depth: int = _DEEPEST_WRAPPER) -> set[str | None]:
    """The levels of the operators that a term can start with."""
    if isinstance(term, Atom) and (term.rule is None or not depth):
        return {level_of(term)}
    options = term.alternatives if isinstance(term, Group) else draft.peek(term.rule or "")
    ranks = {rank for option in options if option.items for rank in _ranks(draft, option.items[0], max(depth - 1, 0))}
    # `BitXor = "^"` and `ShiftLeftSaturating = "<<|"` say more by their names.
    return {named} if isinstance(term, Atom) and ranks <= {None, "power"} and (named := level_of(term)) else ranks


def _levels(draft: Draft, name: str, alternatives: Alternatives, right: bool) -> list[_Level]:
    """Known operators go by custom, and the others share a tighter level. With none known, the written order holds."""
    known: dict[str, list[Alternative]] = {word: [] for word in LEVELS}
    unknown: list[Alternative] = []
    written: list[tuple[str | None, Alternative]] = []
    for option in distinct(alternatives):
        if option.first_rule == option.last_rule == name:
            operator = option.holding(option.items[1:-1])
            ranks = _ranks(draft, operator.items[0]) if operator.items else set()
            own_class = level_of_class(operator.first_rule or "", ranks)
            word = own_class or next(filter(ranks.__contains__, LEVELS), None)
            # `e THEN e ELSE e` has three operands.
            word = word or ("conditional" if name in rules_in([operator]) and len(operator.items) == 3 else None)
            written.append((word, operator))
    for word, operator in _placed_by_neighbours(written):
        (known[word] if word else unknown).append(operator)
    marks = {_mark(operator) for found in known.values() for operator in found}

    def move(mark: str, old: str, new: str) -> None:
        known[new] += [one for one in known[old] if _mark(one) == mark]
        known[old] = [one for one in known[old] if _mark(one) != mark]

    if known["comparison"] and "==" not in marks:
        move("=", "assignment", "equality")
    if marks - {"-"} == {",", "|"}:
        # A grammar of grammars.
        move(",", "sequence", "concatenation")
    if "**" in marks or ({"&", "|"} <= marks and not known["bit xor"]):
        move("^", "power", "bit xor")
    if not known["union"] and not known["intersection"]:
        # With no operators on bits beside it, it joins strings.
        move("~", "bit xor", "sum")
    if known["union"] and known["intersection"] and not known["bit xor"]:
        known["bit xor"], known["xor"] = known["xor"], []
    levels = [_Level(word, found, right or word in RIGHT_BY_CUSTOM) for word, found in known.items() if found]
    groups = (
        [unknown]
        if (levels and unknown) or len(unknown) > _MOST_UNKNOWN_LEVELS
        else [[operator] for operator in unknown]
    )
    words = _ON_BITS if known["or"] or known["xor"] or known["and"] or known["shift"] else {"bit xor": "xor"}
    levels = [replace(level, word=words.get(level.word, level.word)) for level in levels]
    return levels + [_Level("operand" if size(group) else "application", group, right) for group in groups]


def _placed_by_neighbours(written: list[tuple[str | None, Alternative]]) -> Iterator[tuple[str | None, Alternative]]:
    """An unknown operator that stands between two of one level belongs to that level."""
    after: list[str | None] = [None]
    for word, _ in reversed(written):
        after.append(word or after[-1])
    before = None
    for word, operator in written:
        following = after.pop()
        yield word or (before if before == following and operator.items else None), operator
        before = word or before


def _mark(operator: Alternative) -> str:
    return next((atom.unquoted.strip() or atom.text for atom in atoms([operator])), "juxtaposition")


def _marks(operator: Alternative) -> str:
    """All of those that were written together."""
    group = operator.only_group
    return " ".join(map(_mark, group.alternatives)) if group else _mark(operator)


def _split(draft: Draft, name: str, right: bool, is_tight: bool) -> None:
    draft.get(name)
    _operator_forms(trial := Draft(draft.snapshot), name, is_tight)
    for rule in sorted(trial.opened - {name, *trial.anchors}):
        share_suffix(draft, rule, name, trial.opened | {name})
    alternatives = _operator_forms(draft, name, is_tight)
    levels = _levels(draft, name, alternatives, right)
    nullable = draft.is_nullable(draft.reference(name))
    prefixed = [option for option in alternatives if _is_prefixed(draft, name, option, is_tight)]
    suffixed = [option for option in alternatives if option.first_rule == name != option.last_rule]
    operands = [option for option in alternatives if _is_operand(draft, name, option, is_tight)]
    words = [*(level.word for level in levels[1:]), *["unary"] * bool(prefixed), *["postfix"] * bool(suffixed)]
    rules = [draft.reference(name), *(draft.create(name, f"* {word}", nullable) for word in words)]
    # Where the one operand is one symbol, a new rule would only be another name for it.
    only = operands[0].items[0] if len(operands) == len(operands[0].items) == 1 else None
    role = "item" if not words and levels[0].word in ("sequence", "application") else "primary"
    rules.append(only if isinstance(only, Atom) else draft.add(name, f"* {role}", tuple(operands)))

    steps = pairwise(Alternative((rule,)) for rule in rules)
    for level in levels:
        this, tighter = next(steps)
        draft.put(this.only_rule or "", _level_body(draft, level, this, tighter))
    if prefixed:
        this, tighter = next(steps)
        draft.put(this.only_rule or "", [*(one.holding(one.items[:-1] + this.items) for one in prefixed), tighter])
    if suffixed:
        this, tighter = next(steps)
        suffixes = tuple(without_last_group(option.without_first()) for option in suffixed)
        looped = [tighter.then(Alternative((loop(as_rounds(suffixes)),)))]
        draft.put(this.only_rule or "", looped if draft.is_extended else [*map(this.then, suffixes), tighter])


def _level_body(draft: Draft, level: _Level, this: Alternative, tighter: Alternative) -> list[Alternative]:
    if not draft.is_extended:
        left, right = (tighter, this) if level.groups_right else (this, tighter)
        return [*(left.then(operator).then(right) for operator in spliced(level.operators)), tighter]
    operator = either(level.operators)
    if level.groups_right:
        return [tighter.then(either([operator.then(this), EMPTY]))]
    return [tighter.then(Alternative((loop([operator.then(tighter)]),)))]


SPLIT_LEFT = Rewrite(
    "split-precedence", "Split ambiguous operators into left-associative levels", partial(_offer, right=False)
)
SPLIT_RIGHT = Rewrite(
    "split-precedence-right",
    "Split ambiguous operators into right-associative levels",
    partial(_offer, right=True),
)
