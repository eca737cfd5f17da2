"""Random LL(1) grammars, and rewrites that keep their language and spoil that."""

import random

from tests.support import generated, oracle


def is_ll1(rules):
    return not oracle.left_recursive(rules) and not any(oracle.first_and_follow(rules)[2].values())


def _multiply_out(rules, name, rng):
    """`a B c` becomes one alternative for each of B's."""
    places = [
        (option, at) for option in rules[name] for at, item in enumerate(option) if item in rules and item != name
    ]
    if places:
        option, at = rng.choice(places)
        rules[name].remove(option)
        rules[name] += [option[:at] + inner + option[at + 1 :] for inner in rules[option[at]]]


def _hide_in_a_rule(rules, name, rng):
    """The start of an alternative moves to a rule of its own."""
    if option := rng.choice(rules[name]):
        length, new = rng.randint(1, len(option)), f"part{len(rules)}"
        rules[name][rules[name].index(option)] = (new, *option[length:])
        rules[new] = [option[:length]]


def _recurse_on_the_left(rules, name, _):
    """`A → x A | ε` becomes `A → A x | ε`."""
    if () in rules[name] and all(option[-1] == name for option in rules[name] if option):
        rules[name] = [option and (name, *option[:-1]) for option in rules[name]]


def _rotate(rules, name, _):
    """`x (y x)*` becomes `(x y)* x`."""
    for option in rules[name]:
        for at in range(1, len(option)):
            tail = rules.get(option[at], [])
            if len(tail) == 2 and () in tail and max(tail)[-2:] == option[at - 1 : at + 1]:
                new = f"turn{len(rules)}"
                rules[new] = [(option[at - 1], *max(tail)[:-2], new), ()]
                rules[name][rules[name].index(option)] = (*option[: at - 1], new, option[at - 1], *option[at + 1 :])
                return


def disguised(count):
    """Each is no longer LL(1)."""
    seed = 0
    while count:
        seed += 1
        rng = random.Random(seed)
        rules = oracle.parse(generated.grammar(seed, extended=True, terminals="abcdefghijklmnop"))
        if not oracle.is_reduced(rules) or not is_ll1(rules):
            continue
        for _ in range(rng.randint(2, 8)):
            disguise = rng.choice([_multiply_out, _multiply_out, _hide_in_a_rule, _recurse_on_the_left, _rotate])
            disguise(rules, rng.choice(list(rules)), rng)
        used = oracle.reachable(rules, "start")
        rules = {name: options for name, options in rules.items() if name in used}
        if not is_ll1(rules):
            count -= 1
            yield "".join(_line(name, options) for name, options in rules.items())


def _line(name, options):
    def spelled(item):
        return item if item[0] == '"' else f"<{item.replace('#', 'group')}>"

    return f"{spelled(name)} ::= " + " | ".join(" ".join(map(spelled, one)) or '""' for one in options) + "\n"
