"""Splits ambiguous operators, as in `E → E + E | E * E | id`, into levels of precedence."""

from dataclasses import dataclass
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Atom, Group, atoms, either, loop
from grammar_ls.text.wording import quoted

#: The usual levels, loosest first, each with a word for its rule.
_LEVELS = {
    "sequence": "; ,",
    "assignment": "= := += -= *= /=",
    "conditional": "? -> => implies",
    "or": "|| or ∨",
    "and": "&& and ∧",
    "union": "| xor",
    "intersection": "&",
    "equality": "== != <> ===",
    "comparison": "< > <= >= in",
    "shift": "<< >>",
    "sum": "+ - plus minus",
    "term": "* / % div mod times × ÷",
    "power": "^ **",
}
_LEVEL_OF = {operator: level for level, operators in _LEVELS.items() for operator in operators.split()}
_RIGHT_BY_CUSTOM = ("assignment", "conditional", "power")


@dataclass
class _Level:
    word: str
    #: What stands between the two operands.
    operators: list[Alternative]
    groups_right: bool

    def __str__(self) -> str:
        marks = [next((atom.text for atom in atoms([operator])), "juxtaposition") for operator in self.operators]
        return " ".join(mark.strip("\"'") or mark for mark in marks) + " (right)" * self.groups_right


def _offer(snapshot: Snapshot, target: Target, right: bool) -> Action | None:
    number = snapshot.references.numbers[target.rule]
    if number not in snapshot.left_recursion.component_of or not snapshot.terminating[number]:
        return None
    trial = Draft(snapshot)
    alternatives = _operator_forms(trial, target.rule)
    levels = _levels(target.rule, alternatives, right)
    if not levels or not any(target.rule not in (option.first_rule, option.last_rule) for option in alternatives):
        return None
    order = ", then ".join(quoted(str(level).removesuffix(" (right)" if right else "")) for level in levels)
    side = "right" if right else "left"
    title = f"Split {quoted(target.rule)} into {side}-associative levels, loosest first: {order}"
    return Action(title, partial(_split, name=target.rule, right=right), (target.rule,), is_automatic=False)


def _operator_forms(draft: Draft, name: str) -> Alternatives:
    """The alternatives, with a rule such as `binary: expr op expr` written out, and `("+" | "*")` taken apart."""
    forms: list[Alternative] = []
    for alternative in draft.peek(name):
        inner = alternative.first_rule if len(alternative.items) == 1 else None
        is_operator_rule = (
            inner not in (None, name)
            and draft.can_open(inner or "")
            and all(name in (option.first_rule, option.last_rule) for option in draft.peek(inner or ""))
        )
        for form in draft.get(inner or "") if is_operator_rule else (alternative,):
            middle = form.items[1] if len(form.items) == 3 and form.first_rule == form.last_rule == name else None
            if isinstance(middle, Group) and middle.is_plain:
                forms += [form.holding((form.items[0], *option.items, form.items[2])) for option in middle.alternatives]
            else:
                forms.append(form)
    return tuple(form for form in forms if len(form.items) != 1 or form.first_rule != name)


def _levels(name: str, alternatives: Alternatives, right: bool) -> list[_Level]:
    """Known operators go by custom. Others bind tighter, each more than the one written before it."""
    known: dict[str, list[Alternative]] = {word: [] for word in _LEVELS}
    unknown: list[Alternative] = []
    for option in alternatives:
        if option.first_rule == option.last_rule == name:
            operator = option.holding(option.items[1:-1])
            first = operator.items[0] if operator.items else None
            word = _LEVEL_OF.get(first.rule or first.text.strip("\"'").lower()) if isinstance(first, Atom) else None
            (known[word] if word else unknown).append(operator)
    levels = [_Level(word, found, right or word in _RIGHT_BY_CUSTOM) for word, found in known.items() if found]
    return levels + [_Level("operand", [operator], right) for operator in unknown]


def _split(draft: Draft, name: str, right: bool) -> None:
    draft.get(name)
    alternatives = _operator_forms(draft, name)
    levels = _levels(name, alternatives, right)
    nullable = draft.is_nullable(draft.reference(name))
    prefixed = [option for option in alternatives if option.last_rule == name != option.first_rule]
    suffixed = [option for option in alternatives if option.first_rule == name != option.last_rule]
    operands = [option for option in alternatives if name not in (option.first_rule, option.last_rule)]
    words = [*(level.word for level in levels[1:]), *["unary"] * bool(prefixed)]
    rules = [draft.reference(name), *(draft.create(name, f"* {word}", nullable) for word in words)]
    # Where the one operand is a rule already, a new one would only be another name for it.
    own = operands[0].first_rule if len(operands) == len(operands[0].items) == 1 and not suffixed else None
    rules.append(draft.reference(own) if own else draft.create(name, "* primary", nullable))

    for level, this, tighter in zip(levels, rules, rules[1:], strict=False):
        draft.put(this.rule or "", _level_body(draft, level, Alternative((this,)), Alternative((tighter,))))
    primary = rules[-1]
    if prefixed:
        unary = rules[-2]
        draft.put(
            unary.rule or "",
            [*(option.holding((*option.items[:-1], unary)) for option in prefixed), Alternative((primary,))],
        )
    if suffixed and draft.is_extended:
        draft.put(
            primary.rule or "",
            [either(operands).then(Alternative((loop(option.without_first() for option in suffixed),)))],
        )
    elif not own:
        draft.put(
            primary.rule or "",
            [*(option.holding((primary, *option.items[1:])) for option in suffixed), *operands],
        )


def _level_body(draft: Draft, level: _Level, this: Alternative, tighter: Alternative) -> list[Alternative]:
    if not draft.is_extended:
        left, right = (tighter, this) if level.groups_right else (this, tighter)
        return [*(left.then(operator).then(right) for operator in level.operators), tighter]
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
