"""A language server for BNF and EBNF. The public interfaces are the command line and the protocol."""

__version__ = "0.1.0"
