"""Steps on terms that keep their language, from which the transformations are built."""
