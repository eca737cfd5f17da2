"""Our productions in the notations of the tools that we are compared with."""


def _rules(snapshot, rule="r{}", terminal="T{}"):
    """The symbols that some sentence uses, start first, each with its alternatives."""
    productions = snapshot.grammar.productions
    order = list(snapshot.start.rules[:1])
    seen = set(order)
    for symbol in order:
        alternatives = list(filter(snapshot.terminates, productions[symbol]))
        fresh = [item for item in dict.fromkeys(item for rhs in alternatives for item in rhs) if item >= 0 and item not in seen]
        seen.update(fresh)
        order += fresh
        yield rule.format(symbol), [" ".join(rule.format(item) if item >= 0 else terminal.format(~item) for item in rhs) for rhs in alternatives]


def as_bison(snapshot):
    tokens = " ".join(f"T{number}" for number in range(len(snapshot.grammar.terminals)))
    return f"%token {tokens}\n%%\n" + "".join(f"{name}: {' | '.join(body)};\n" for name, body in _rules(snapshot))
