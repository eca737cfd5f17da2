"""Values as they are written in Python's source."""

_WIDTH = 100


def literal(text: str) -> str:
    """In double quotes where that needs no escape."""
    written = repr(text)
    return f'"{written[1:-1]}"' if written[0] == "'" and '"' not in text else written


def raw(pattern: str) -> str:
    quote = next((mark for mark in "\"'" if mark not in pattern), "")
    is_plain = quote and pattern.isprintable() and not pattern.endswith("\\")
    return f"r{quote}{pattern}{quote}" if is_plain else literal(pattern)


def wrapped(margin: str, opening: str, items: list[str], closing: str, used: int = 0) -> list[str]:
    line = margin + opening + ", ".join(items) + closing
    if len(line) + used <= _WIDTH:
        return [line]
    lines = [""]
    for item in items:
        lines += [""] * (len(margin) + len(lines[-1]) + len(item) + 6 > _WIDTH and bool(lines[-1]))
        lines[-1] += f" {item},"
    return [margin + opening, *(f"{margin}   {line}" for line in lines), margin + closing]
