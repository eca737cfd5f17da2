"""Bytes, lines, spans and edits. Knows nothing of grammars."""
