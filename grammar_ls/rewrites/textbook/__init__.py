"""The algorithms as a compilers course has them, with their steps. They care for the start rule's language alone."""
