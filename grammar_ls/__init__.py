"""A language server for BNF and EBNF. Of its Python names, only those in `__all__` are public."""

from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = ["Finding", "Grammar", "GrammarError", "Node", "ParseError", "Token", "Visitor", "load", "loads"]

if TYPE_CHECKING:
    from grammar_ls.api import Finding, Grammar, GrammarError, Node, ParseError, Token, Visitor, load, loads
else:

    def __getattr__(name: str) -> object:
        """A command loads only the modules that it needs."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from grammar_ls import api

        return getattr(api, name)
