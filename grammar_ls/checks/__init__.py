"""Findings, one code a file: its explanation, its detection and the fixes it offers."""
