"""Rules in one plain form, whatever their notation."""

from grammar_ls.syntax import tree


def plain(node, document):
    def each(nodes):
        return [plain(child, document) for child in nodes]

    match node:
        case tree.Name(name=name):
            return f"<{document.resolve(node)}>" if document.resolve(node) else name
        case tree.Literal(text=text):
            return repr(text)
        case tree.CharSet(ranges=ranges):
            return "[" + " ".join(f"{low:x}-{high:x}" for low, high in ranges) + "]"
        case tree.Sequence(items=items):
            return " ".join(each(items)) or "ε"
        case tree.Choice(alternatives=alternatives):
            return f"({' | '.join(each(alternatives))})" if len(alternatives) > 1 else each(alternatives)[0]
        case tree.Repeat(least=least, most=most):
            return f"{{{' % '.join(each(node.children()))}}}{least}..{'' if most is None else most}"
        case tree.Except():
            return f"(except {' '.join(each(node.children()))})"
        case tree.Lookahead(positive=positive):
            return "!&"[positive] + plain(node.body, document)
    return "ε" if isinstance(node, tree.Empty) else "?"


def plain_rules(document):
    return [f"{rule.name} = {plain(rule.rule.body, document)}" for rule in document.definitions]
