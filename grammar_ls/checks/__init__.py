"""Findings: the checks are in `codes`, and what runs them and words them is here."""
