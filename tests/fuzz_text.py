"""Properties of tokens and parsers, each a function from a seed to what went wrong.

python -m tests.fuzz_text PROPERTY FIRST_SEED COUNT
"""

import itertools
import random
import re
import sys

import grammar_ls
from grammar_ls.checks.fixing import fix_all
from grammar_ls.lexical.writing import as_pattern, pattern_of_paths
from grammar_ls.parsing.taken import taken_by
from grammar_ls.parsing.trying import Trial, compiled_for, try_sentence
from grammar_ls.rewrites.actions import Target
from grammar_ls.rewrites.catalogue import REFACTORINGS
from grammar_ls.rewrites.performing import perform
from grammar_ls.runtime.automata import Automaton
from grammar_ls.runtime.patterns import read_pattern
from tests.fuzz_fixes import MEMORY_CAP
from tests.support import generated, oracle
from tests.support.front import accepts, module_of, read

ATOMS = ["a", "b", "[ab]", ".", "[^a]", r"(?a:\w)", r"\s", "(?i:A)"]
PROBES = ["(?!b)", "(?=a|b )", "(?<=a)", "(?<!ab)", r"\b", "$", "^"]
COUNTS = ["", "", "", "*", "+", "?", "*?", "+?", "??", "{1,2}", "{2}", "{0,2}?"]


def random_pattern(rng, has_probes, depth=0):
    def item():
        if has_probes and rng.random() < 0.12:
            return rng.choice(PROBES)
        if depth < 2 and rng.random() < 0.3:
            opening = rng.choice(["(", "(?:", *["(?>"] * has_probes])
            return opening + random_pattern(rng, has_probes, depth + 1) + ")" + rng.choice(COUNTS)
        return rng.choice(ATOMS) + rng.choice(COUNTS)

    options = ("".join(item() for _ in range(rng.randint(not depth, 3))) for _ in range(rng.choice([1, 1, 2])))
    return "|".join(options)


def automata_match_as_python_does(seed):
    """So does each pattern that is written from an automaton, also for the longest match of an exception."""
    rng = random.Random(seed)
    source, excluded = random_pattern(rng, has_probes=seed % 2), random_pattern(rng, False, 2).replace("?", "")
    automaton, texts = Automaton(read_pattern(source), {}), ["".join(rng.choices("aab ", k=6)) for _ in range(8)]

    def end(pattern, text):
        return match.end() if (match := re.match(pattern, text)) else -1

    for pattern in filter(None, (source, pattern_of_paths(automaton))):
        if wrong := [text for text in texts if automaton.longest(text, 0) != end(pattern, text)]:
            return source, pattern, wrong
    if "?" not in source.replace("(?:", "").replace("(?i", "") and not automaton.has_probes:
        less = Automaton(("minus", read_pattern(source)[1], read_pattern(excluded)[1]), {})
        written = as_pattern(less)
        for text in texts:
            ends = (n for n in range(7) if re.fullmatch(source, text[:n]) and not re.fullmatch(excluded, text[:n]))
            longest = max(ends, default=-1)
            if less.longest(text, 0) != longest or (written and end(written, text) != longest):
                return source, excluded, written, text
    return None


def with_tokens(seed):
    """Some of its terminals are spelled out."""
    text = generated.grammar(seed, extended=True, most_rules=3, terminals=["N", ".", "(", "N", "D"])
    text = text.replace('"N"', "name").replace('"D"', "number" if seed % 3 else "name")
    tokens = {"name": "name ::= [a-z]+\n", "number": "number ::= [0-9] | number [0-9]\n"}
    return text + "".join(rule for name, rule in tokens.items() if name in text)


def rewrites_keep_the_text(seed):
    rng, snapshot = random.Random(seed), read(with_tokens(seed), ".ebnf")
    if not snapshot.terminating[snapshot.start.rules[0]]:
        return None
    names = list(snapshot.document.rules)
    offers = [
        rewrite.offer(snapshot, Target(name))
        for rewrite in REFACTORINGS
        for name in names
        if "make" not in rewrite.name
    ]
    offers = [action for action in offers if action]
    results = [perform(snapshot, [action]).snapshot for action in rng.sample(offers, min(len(offers), 2))]
    results += [fix_all(snapshot).snapshot] * (seed % 4 == 0)
    words = ["a", "bc", "12", ".", "("]
    texts = [rng.choice(["", " ", " "]).join(rng.choices(words, k=rng.randint(1, 4))) for _ in range(6)]
    shortest = [
        {"name": "ab", "number": "12"}.get(word, word)
        for word in snapshot.labels(snapshot.shortest.sentence(snapshot.start.rules[:1]))
    ]
    texts += [" ".join(shortest), " ".join("".join(shortest))]

    def answers(one):
        return [try_sentence(one, text, one.start.rules[0], takes_names=False).is_accepted for text in texts]

    def tokens(one):
        return {name for name in one.document.rules if one.references.numbers[name] in one.tokens.rules}

    before = answers(snapshot)
    for after in (one for one in results if one is not snapshot):
        # A rule that only tokens still use has become a part of them.
        users = {name: after.references.users[after.references.numbers[name]] for name in after.document.rules}
        parts = {name for name, own in users.items() if own and after.tokens.rules.issuperset(own)}
        kept = {*names} & {*after.document.rules} - (parts - tokens(snapshot))
        if answers(after) != before or tokens(after) & kept != tokens(snapshot) & kept:
            return snapshot.document.text, after.document.text, texts
    return None


KINDS = {
    "plain": lambda seed: (generated.grammar(seed, terminals="ab", most_rules=3), ".bnf", " "),
    "extended": lambda seed: (generated.grammar(seed, extended=True, terminals="ab", most_rules=3), ".ebnf", " "),
    "characters": lambda seed: (generated.grammar(seed, extended=True, terminals="ab", most_rules=3), ".gbnf", ""),
}


def parsers_agree(seed):
    """`parse`, the table, the interface and the generated parser, beside the oracle."""
    text, suffix, gap = list(KINDS.values())[seed % len(KINDS)](seed)
    if not oracle.is_reduced(rules := oracle.parse(text)):
        return None
    snapshot, grammar = read(text, suffix, start=("start",)), grammar_ls.loads(text, suffix, start="start")
    module, compiled = module_of(grammar.convert("python")), compiled_for(snapshot, 0)
    known = {tuple(word.strip('"') for word in sentence) for sentence in oracle.sentences(rules, 4)["start"]}
    for sentence in (one for length in range(5) for one in itertools.product("ab", repeat=length)):
        written, language = gap.join(sentence), compiled.language()
        general, table = try_sentence(snapshot, written, 0), Trial(compiled, language, written, *language.run(written))
        answers = {general.is_accepted, table.is_accepted, accepts(module.parse, written, module.ParseError)}
        if answers != {sentence in known} or (general.offset, general.expected) != (table.offset, table.expected):
            return text, written, "answers"
        if general.is_accepted and not general.is_ambiguous:
            if table.is_ambiguous or table.trees != general.trees or grammar.parse(written) != module.parse(written):
                return text, written, "trees"
            if not alternatives(general) <= alternatives(table):
                return text, written, "alternatives"
    return None


def alternatives(trial):
    return {node for node in taken_by(trial) if getattr(node, "items", ())}


def ordered_match(rules, items, text, at, depth=0):
    """A PEG by its definition."""
    for item in items:
        if item[0] == "!":
            at = at if ordered_match(rules, [item[1:]], text, at, depth) is None else None
        elif item[-1] == "*":
            while (end := ordered_match(rules, [item[:-1]], text, at, depth)) not in (None, at):
                at = end
        elif item[0] == '"':
            at = at + len(item) - 2 if text.startswith(item[1:-1], at) else None
        else:
            ends = (ordered_match(rules, option, text, at, depth + 1) for option in rules[item])
            at = next((end for end in ends if end is not None), None)
        if at is None:
            return None
    return at


def ordered_parsers_agree(seed):
    rng, names = random.Random(seed), ["start", "one", "two"]

    def option(number):
        first = rng.choice(['"a"', '"b"', '"ab"', *names[number + 1 :]])
        others = rng.choices(
            ['"a"', '"b"', '"b"*', '!"a"', *names, *(f"!{name}" for name in names)], k=rng.randint(0, 2)
        )
        return [first, *others]

    rules = {name: [option(n) for _ in range(rng.randint(0, 2))] + [['"b"']] for n, name in enumerate(names)}
    text = "".join(f"{name} = {' / '.join(map(' '.join, options))}\n" for name, options in rules.items())
    grammar = grammar_ls.loads(text, ".pegjs")
    module = module_of(grammar.convert("python"))
    for written in ("".join(one) for length in range(6) for one in itertools.product("ab", repeat=length)):
        answers = {
            accepts(grammar.parse, written, grammar_ls.ParseError),
            accepts(module.parse, written, module.ParseError),
        }
        if answers != {ordered_match(rules, ["start"], written, 0) == len(written)}:
            return text, written
    return None


def names_do_not_matter(seed):
    """`fix` does the same, whatever the rules are called."""
    rng, text = random.Random(seed), generated.grammar(seed, extended=seed % 2, terminals="ab+*")
    words = rng.sample(
        ["S", "A", "E", "ws", "power", "sum", "add_op", "a_rest", "a", "list", "term", "xor", "x_tail"], 4
    )
    renamed = re.sub("start|alpha|beta|gamma", lambda name: words["sabg".index(name[0][0])], text)

    def outline(grammar, first):
        snapshot = fix_all(read(grammar, start=(first,))).snapshot
        return [[[max(item, -1) for item in rhs] for rhs in rows] for rows in snapshot.afresh().grammar.productions]

    return None if outline(text, "start") == outline(renamed, words[0]) else (text, renamed)


#: Each with the number of seeds that the tests take.
PROPERTIES = {
    "automata": (automata_match_as_python_does, 300),
    "rewrites": (rewrites_keep_the_text, 80),
    "names": (names_do_not_matter, 30),
    "parsers": (parsers_agree, 60),
    "ordered": (ordered_parsers_agree, 10),
}

if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    name, first, count = sys.argv[1], *map(int, sys.argv[2:])
    problems = 0
    for seed in range(first, first + count):
        if problem := PROPERTIES[name][0](seed):
            problems += 1
            print(seed, *problem, sep="\n", flush=True)
    print(f"{problems} of {count} seeds failed")
