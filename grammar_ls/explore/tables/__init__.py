"""Sets and parser tables as plain rows, for the terminal, a hand-in and the views."""
