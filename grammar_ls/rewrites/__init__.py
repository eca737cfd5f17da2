"""Transformations, one a file: rule trees in, text edits out. Knows nothing of findings."""
