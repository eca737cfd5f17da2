"""Text to rule trees, in any notation. Knows nothing of what a grammar means."""

import sys

MAX_BYTES = 8 * 1024 * 1024
MAX_NESTING = 200

# Walks over one rule's tree recurse, with several frames for each level of nesting.
sys.setrecursionlimit(max(sys.getrecursionlimit(), MAX_NESTING * 40))
