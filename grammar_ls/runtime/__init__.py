"""What runs a grammar on text. It imports only the standard library, since its source goes into generated parsers.

There the modules follow each other in one file, so no two may define the same name.
"""
