"""Naive algorithms that share no code with the product, with a reader for the two notations of `generated`."""

import re

END = "$end"


def parse(text):
    """Plain productions by name. A terminal keeps its quotes, and a helper's name starts with `#`."""
    rules = {}
    tokens = re.findall(r'"[^"]*"|::=|[\w-]+|[|()\[\]{}?*+]', re.sub(r"/\*.*?\*/", "", text.replace("ε", '""')))
    brackets = {"[": "(", "{": "(", "]": ")?", "}": ")*"}
    tokens = [part for token in tokens for part in brackets.get(token, [token])]
    tokens += ["", "::="]
    position = 0

    def helper(alternatives):
        name = f"#{len(rules)}"
        rules[name] = [tuple(name if item == "#" else item for item in option) for option in alternatives]
        return name

    def choice():
        nonlocal position
        alternatives = [[]]
        while tokens[position] != ")" and tokens[position + 1] != "::=":
            token, current = tokens[position], alternatives[-1]
            position += 1
            if token == "|":
                alternatives.append([])
            elif token == "(":
                current.append(helper(choice()))
                position += 1
            elif token in ("?", "*", "+"):
                item = current.pop()
                current.append(helper({"?": [[item], []], "*": [[item, "#"], []], "+": [[item, "#"], [item]]}[token]))
            else:
                current.append(helper([[]]) if token == '""' and tokens[position] in ("?", "*", "+") else token)
        return [tuple(item for item in option if item != '""') for option in alternatives]

    while tokens[position]:
        name = tokens[position]
        position += 2
        rules.setdefault(name, [])
        rules[name] = rules[name] + choice()
    return rules


def _settle(step):
    while step():
        pass


def sentences(rules, longest):
    found = {name: set() for name in rules}

    def step():
        before = sum(map(len, found.values()))
        for name, alternatives in rules.items():
            for alternative in alternatives:
                partial = {()}
                for item in alternative:
                    endings = found.get(item, {(item,)})
                    partial = {start + end for start in partial for end in endings if len(start) + len(end) <= longest}
                found[name] |= partial
        return sum(map(len, found.values())) > before

    _settle(step)
    return found


def terminating(rules, also=lambda item: True):
    """With `also` false for terminals, the nullable rules."""
    found = set()

    def step():
        fresh = {
            name
            for name, alternatives in rules.items()
            if any(all(item in found if item in rules else also(item) for item in option) for option in alternatives)
        }
        return fresh - found and not found.update(fresh)

    _settle(step)
    return found


def nullable(rules):
    return terminating(rules, lambda item: False)


def reachable(rules, start):
    found = [start]
    for name in found:
        found += {item for option in rules[name] for item in option if item in rules and item not in found}
    return set(found)


def is_reduced(rules):
    start = next(iter(rules))
    return terminating(rules) == set(rules) == reachable(rules, start)


def first_and_follow(rules):
    start, empty = next(iter(rules)), nullable(rules)
    first, follow = {name: set() for name in rules}, {name: set() for name in rules}
    follow[start].add(END)
    live = reachable(rules, start)

    def first_of(items):
        result = set()
        for item in items:
            result |= first.get(item, {item.strip('"')})
            if item not in empty:
                break
        return result

    def step():
        before = sum(map(len, (*first.values(), *follow.values())))
        for name, alternatives in rules.items():
            for option in alternatives:
                first[name] |= first_of(option)
                for index, item in enumerate(option):
                    if item in rules and (name in live or item not in live):
                        rest = option[index + 1 :]
                        follow[item] |= first_of(rest) | (follow[name] if empty.issuperset(rest) else set())
        return sum(map(len, (*first.values(), *follow.values()))) > before

    _settle(step)
    conflicts = {}
    for name, alternatives in rules.items():
        predicts = [first_of(option) | (follow[name] if empty.issuperset(option) else set()) for option in alternatives]
        conflicts[name] = {token for token in set().union(*predicts) if sum(token in one for one in predicts) > 1}
    return first, follow, conflicts


def left_recursive(rules, whole=False):
    """The user's rules that can start with themselves; with `whole`, that derive just themselves."""
    empty = nullable(rules)
    corners = {
        name: [
            (item,)
            for option in alternatives
            for index, item in enumerate(option)
            if empty.issuperset(option[:index] + option[index + 1 :] * whole)
        ]
        for name, alternatives in rules.items()
    }
    return {
        name
        for name in rules
        if name[0] != "#" and any((name,) in corners[other] for other in reachable(corners, name))
    }


def count_trees(rules, sentence, most=2):
    """How many parse trees a sentence has, up to `most`."""
    words = tuple(f'"{word}"' for word in sentence)
    counts = {}

    def ways(items, start, end):
        reached = {start: 1}
        for item in items:
            following = {}
            for position, count in reached.items():
                for stop in range(position, end + 1):
                    own = counts.get((item, position, stop), 0) if item in rules else words[position:stop] == (item,)
                    if own:
                        following[stop] = min(following.get(stop, 0) + count * own, most)
            reached = following
        return reached.get(end, 0)

    for width in range(len(words) + 1):
        for start in range(len(words) - width + 1):

            def step(start=start, end=start + width):
                changed = False
                for name, alternatives in rules.items():
                    total = min(sum(ways(option, start, end) for option in alternatives), most)
                    changed |= total != counts.get((name, start, end), 0)
                    counts[name, start, end] = total
                return changed

            _settle(step)
    return counts[next(iter(rules)), 0, len(words)]
