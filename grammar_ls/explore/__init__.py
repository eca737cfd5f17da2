"""Trying a grammar out and drawing it, for the command line and the editor alike."""
