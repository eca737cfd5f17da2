"""Reads one piece into a rule tree: its tokens, what they mean, the slips in it and the doubts about it."""
