"""Keeps long computations in bounds: budgets, and points at which they can pause or stop."""
