"""Text to rule trees, in any notation. Knows nothing of what a grammar means."""

MAX_BYTES = 8 * 1024 * 1024
MAX_NESTING = 200
