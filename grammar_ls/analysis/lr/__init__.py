"""The LR automaton, its conflicts, and the inputs that lead to them."""
