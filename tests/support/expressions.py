"""Seeded grammars of ambiguous operators, spread over named rules as authors spread them."""

import random

_FORMS = [
    'start "+" start',
    'start ("+" | "*") start',
    "start sign start",
    'start "=" start',
    'atom "=" start',
    'start "." start',
    'start "." atom',
    '"x" "+" start',
    'atom "!"',
    'start "." "x" "=" start',
    'start "?" start ":" start',
    'start "u" start "t" start',
    "start start",
    '"-" start',
    '"fn" start',
    'start "!"',
    'start "." "x"',
    'target "!"',
    'target "=" start',
    '(start "+")* atom',
    '"(" start ")"',
]
_TARGETS = ["atom | start", 'atom | start "." "x"', '"x" | start']


def grammar(seed):
    """`root` keeps some of the named rules in use."""
    rng = random.Random(seed)
    rules = {"start": ["atom"], "group": []}
    for number, form in enumerate(rng.sample(_FORMS, rng.randint(1, 4))):
        if rng.random() < 0.5:
            rules[f"form{number}"] = [form]
            form = f"form{number}"
        rules[rng.choice(["start", "start", "group"])].append(form)
    if rules["group"]:
        rules["start"].append("group")
    rng.shuffle(rules["start"])
    kept = [f'"k" {name}' for name, body in rules.items() if body and name != "start" and rng.random() < 0.25]
    helpers = {"atom": ['"x"', '"y"'], "sign": ['"+"', '"*"', '"<"'], "target": [rng.choice(_TARGETS)]}
    used = " ".join(form for body in rules.values() for form in body).split()
    rules = {"root": ['"r" start', *kept], **rules, **{name: body for name, body in helpers.items() if name in used}}
    return "".join(f"{name} ::= {' | '.join(body)}\n" for name, body in rules.items() if body)
