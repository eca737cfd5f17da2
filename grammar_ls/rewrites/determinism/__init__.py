"""Makes a rule deterministic: its clashing parts become an automaton, which is written back as rules."""
