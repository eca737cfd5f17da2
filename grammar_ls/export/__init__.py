"""A grammar in another notation, or as a parser."""
