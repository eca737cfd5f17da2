"""Seeded random grammars, as text: plain BNF with angle brackets, or W3C-style EBNF."""

import random

from tests.support import oracle


def grammar(seed, extended=False, empties=0.15, most_rules=4, terminals="abc", comments=False):
    rng = random.Random(seed)
    names = ["start", "alpha", "beta", "gamma", "delta", "kappa", "sigma", "omega", "theta", "zeta"]
    names = names[: rng.randint(1, most_rules)]
    notes = iter(range(1000))

    def item(depth, is_first):
        if extended and depth < 2 and rng.random() < 0.2:
            return f"({choice(depth + 1, 2)})" + rng.choice(["", "?", "*", "+"])
        if rng.random() < (0.6 if is_first else 0.35):
            text = rng.choice(names) if extended else f"<{rng.choice(names)}>"
        else:
            text = f'"{rng.choice(terminals)}"'
        return text + (rng.choice("?*+") if extended and rng.random() < 0.15 else "")

    def alternative(depth):
        is_empty = rng.random() < empties
        text = (
            '""' if is_empty else " ".join(item(depth, not index) for index in range(rng.randint(1, 3 - bool(depth))))
        )
        return text + (f" /* note {next(notes)} */" if comments and rng.random() < 0.3 else "")

    def choice(depth, most):
        separator = "\n    | " if comments and rng.random() < 0.5 else " | "
        return separator.join(alternative(depth) for _ in range(rng.randint(1, most)))

    return "".join(f"{name if extended else f'<{name}>'} ::= {choice(0, 3)}\n" for name in names)


def grammars(count, keep=lambda rules: True, **options):
    """The first so many that pass the test."""
    seed = 0
    while count:
        seed += 1
        text = grammar(seed, **options)
        if keep(oracle.parse(text)):
            count -= 1
            yield text


def damaged(text, rng, edits=1):
    """After a few random insertions and deletions."""
    pieces = [*"\"'()[]{}<>|;,.=*?#\\ \n\n", "::=", "/*", "*/", "(*", "*)", "x", "\r\n", "\r", "\f", "\u2028", "𝒜", "é"]
    for _ in range(edits):
        start = rng.randint(0, len(text))
        text = text[:start] + rng.choice(["", rng.choice(pieces)]) + text[start + rng.choice([0, 0, 1, 1, 5]) :]
    return text


def chain(size):
    """Every rule has a conflict, and leads to the next."""
    rules = (f'<a{number}> ::= <a{number + 1}> "a" | <a{number + 1}> "b"\n' for number in range(1, size))
    return "".join(rules) + f'<a{size}> ::= "c"\n'


def tangle(size, keywords=None):
    """Random references, with conflicts and left recursion all over."""
    rng = random.Random(size)

    def rule(number):
        keyword, other, inner = rng.randrange(keywords or size // 4), rng.randrange(size), rng.randrange(size)
        onward = f" <r{number + 1}>" * (number + 1 < size)
        return f'<r{number}> ::= "k{keyword}"{onward} | <r{other}> "," | "(" <r{inner}> ")"\n'

    return "".join(map(rule, range(size)))


def _joined(separator, make, size):
    return separator.join(map(make, range(size)))


#: Grammars with one huge rule, in which nearly every part has a finding.
HUGE_RULES = {
    "options": lambda size: "a ::= " + '"x"? ' * size,
    "loops": lambda size: "a ::= " + '"x"+ ' * size,
    "hollow options": lambda size: "a ::= " + '("x"?)? ' * size,
    "optional rules": lambda size: (
        f"a ::= {_joined(' ', 'b{}'.format, size)}\n" + _joined("\n", 'b{} ::= "x"?'.format, size)
    ),
    "groups": lambda size: "a ::= " + '("x" | "x" "y") ' * size,
    "operators": lambda size: 'a ::= "n" | ' + _joined(" | ", 'a "y{}" a'.format, size),
    "elses": lambda size: 'a ::= "n" | ' + _joined(" | ", '"if{}" a ("else" a)?'.format, size),
    "classes": lambda size: "a ::= " + _joined(" | ", lambda n: f"[#x{256 + 2 * n:x}-#x{258 + 2 * n:x}] a?", size),
}


def ring(size):
    """Each rule starts with the next, and the last with the first."""
    return (
        "".join(f'<r{number}> ::= <r{number + 1}> "x"\n' for number in range(size)) + f'<r{size}> ::= <r0> "y" | "z"\n'
    )


def dangling_elses(size):
    """One statement has them all, each with a keyword of its own."""
    rules = (f'if{n} ::= "if{n}" s ("else" s)?\n' for n in range(size))
    return 's ::= "x" | ' + " | ".join(f"if{n}" for n in range(size)) + "\n" + "".join(rules)
