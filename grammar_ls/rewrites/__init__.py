"""Changes to rules: drafted as terms, printed as edits, and verified. Knows nothing of findings."""
