"""Our productions in the notations of the tools that we are compared with."""

from grammar_ls.syntax.tree import Choice, Empty, Name, Repeat, Sequence


def _productions(snapshot):
    """The symbols that some sentence uses, start first, each with its alternatives."""
    productions = snapshot.grammar.productions
    order = list(snapshot.start.rules[:1])
    seen = set(order)
    for symbol in order:
        alternatives = list(filter(snapshot.terminates, productions[symbol]))
        fresh = [
            item
            for item in dict.fromkeys(item for rhs in alternatives for item in rhs)
            if item >= 0 and item not in seen
        ]
        seen.update(fresh)
        order += fresh
        yield symbol, alternatives


def as_bison(snapshot):
    def text(rhs):
        return " ".join(f"r{item}" if item >= 0 else f"T{~item}" for item in rhs)

    tokens = " ".join(f"T{number}" for number in range(len(snapshot.grammar.terminals)))
    rules = "".join(f"r{symbol}: {' | '.join(map(text, body))};\n" for symbol, body in _productions(snapshot))
    return f"%token {tokens}\n%%\n{rules}"


def _ebnf(snapshot, names, option, repetition, terminal):
    """Each rule as written, with its options and repetitions, under numbered names."""
    document, numbers, terminals = snapshot.document, snapshot.references.numbers, {}

    def text(node):
        if isinstance(node, Choice):
            return f"({' | '.join(map(text, node.alternatives))})"
        if isinstance(node, Sequence):
            return " ".join(map(text, node.items))
        if isinstance(node, Repeat):
            body = text(node.body)
            return option.format(body) if node.most == 1 else f"{body} " * node.least + repetition.format(body)
        if isinstance(node, Name) and (name := document.resolve(node)):
            return f"r{numbers[name]}"
        return "" if isinstance(node, Empty) else terminal.format(terminals.setdefault(node.shape(), len(terminals)))

    for name in names:
        yield f"r{numbers[name]}", " | ".join(text(definition.rule.body)[1:-1] for definition in document.rules[name])


def as_coco(snapshot):
    """Only what the start reaches, as Coco/R refuses a grammar with other rules."""
    size = len(snapshot.grammar.names)
    names = [snapshot.grammar.names[symbol] for symbol, _ in _productions(snapshot) if symbol < size]
    rules = "".join(f"{name} = {body}.\n" for name, body in _ebnf(snapshot, names, "[{}]", "{{{}}}", '"t{}"'))
    start = f"r{snapshot.start.rules[0]}"
    return f"COMPILER {start}\nPRODUCTIONS\n{rules}END {start}.\n"
