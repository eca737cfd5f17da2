"""A form that is only a special case of an operator, as `name "=" e` is of `e "=" e` where a `name` is an `e`."""

from collections.abc import Hashable

from grammar_ls.rewrites.algebra.operators import DEEPEST_WRAPPER
from grammar_ls.rewrites.algebra.ranking import by_operator, is_assignment, levels_of, mark_of
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, rule_of, spliced

#: The rules that lead from the expression to one of its kinds.
_Path = tuple[str, ...]
_MOST_ALIKE = 20


class Coverage:
    """Beside the levels, such a form would be a second way to read the same text."""

    def __init__(self, draft: Draft, name: str) -> None:
        self.draft, self.name = draft, name
        self.kinds: dict[Hashable, _Path] = {}
        scratch, forms = Draft(draft.snapshot), list[Alternative]()
        paths: list[_Path] = [(name,)]
        for path in paths:
            for option in spliced(scratch.peek(path[-1])):
                if len(option.items) > 1 and option.first_rule == name:
                    forms += by_operator(scratch, name, option)
                elif len(option.items) == 1 and option.only_rule != name and option.key[0] not in self.kinds:
                    self.kinds[option.key[0]] = path
                    if (rule := option.only_rule) and len(path) <= DEEPEST_WRAPPER and scratch.can_open(rule):
                        paths.append((*path, rule))
        # An `=` that compares only happens to match an assignment.
        others = (level for level in levels_of(scratch, name, tuple(forms), right=False) if level.word != "assignment")
        by_chance = {one.key for level in others for one in level.operators if mark_of(one) == "="}
        self.operators: dict[Hashable, list[Alternative]] = {}
        for form in (form for form in forms if form.key[1:-1] not in by_chance):
            self.operators.setdefault(self._outline(form), []).append(form)

    def covers(self, form: Alternative) -> bool:
        """Also a rule of such forms. What shows it is opened in the draft."""
        rule = form.only_rule if form.only_rule != self.name else None
        options = self.draft.peek(rule) if rule and self.draft.can_open(rule) else (form,)
        proofs = [self._proof(option) for option in options]
        if not all(proofs):
            return False
        for name in (*filter(None, [rule]), *(name for proof in proofs for name in proof)):
            self.draft.get(name)
        return True

    def _outline(self, form: Alternative) -> Hashable:
        """Equal for an operator and its special cases."""
        return tuple(None if item.key in self.kinds or rule_of(item) == self.name else item.key for item in form.items)

    def _proof(self, form: Alternative) -> _Path:
        """The rules through which its operands are expressions. Empty if no operator covers it."""
        for general in self.operators.get(self._outline(form), ())[:_MOST_ALIKE]:
            pairs = [pair for pair in zip(form.items, general.items, strict=True) if pair[0].key != pair[1].key]
            is_special = pairs and all(rule_of(wide) == self.name for _, wide in pairs)
            if is_special and not self._means_something_else(form, general):
                return tuple(name for own, _ in pairs for name in self.kinds[own.key])
        return ()

    def _means_something_else(self, form: Alternative, general: Alternative) -> bool:
        """`NUMBER "/" NUMBER` is a fraction and `NAME "=>" e` a lambda, whatever operator happens to match them."""
        assigns = form.last_rule == self.name and is_assignment(self.draft, form.items[1])
        return general.last_rule == self.name and form.first_rule != self.name and not assigns
