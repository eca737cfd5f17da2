"""Finds strings, comments and heads in a whole text, and cuts it into one piece for each rule."""
