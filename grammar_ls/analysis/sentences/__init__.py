"""Sentences: the shortest, all of one length, their parse trees, and those that have two."""
