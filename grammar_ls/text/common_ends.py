"""How much two texts have in common at their ends."""


def shared_prefix(one: str, other: str) -> int:
    """Its length. A binary search leaves the comparing of characters to C."""
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if other.startswith(one[low:middle], low) else (low, middle - 1)
    return low


def shared_ends(one: str, other: str) -> tuple[int, int]:
    """The lengths of their common prefix, and of the common suffix of what is left."""
    prefix = shared_prefix(one, other)
    low, high = 0, min(len(one), len(other)) - prefix
    while low < high:
        middle = (low + high + 1) // 2
        is_shared = other.endswith(one[len(one) - middle : len(one) - low], 0, len(other) - low)
        low, high = (middle, high) if is_shared else (low, middle - 1)
    return prefix, low
